import type { Rows } from "../../../base/rows";
import type { RoutedDesign } from "../design";
import { connectionDelays } from "./elmore";
import { analyseTiming, type Timing } from "./static-timing";

export interface RoutedTiming extends Timing {
  /** By connection. */
  readonly delays: Float64Array;
}

/** The timing of a design on its base paths, or on others. */
export function routedTiming(design: RoutedDesign, paths: Rows = design.paths): RoutedTiming {
  const delays = connectionDelays(design.graph, design.connections, paths);
  return { ...analyseTiming(design.timingGraph, delays), delays };
}
