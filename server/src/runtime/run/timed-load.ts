/** Loads one chip for an analysis, which then times it. */
import type { BuiltDesign, TimedLoad } from "../../analyses/analysis";
import type { Source } from "../../base/source";
import { routedTiming } from "../../engine/cad/timing/routed-timing";
import { loadChosenChip } from "../load/chip-view";
import type { FrontEnd } from "./front-end";

export function loadForTiming(
  { bitstream: stored, settings }: BuiltDesign,
  chip: number | Source,
  frontEnd: FrontEnd,
): TimedLoad {
  const { files } = frontEnd;
  const { report, bitstream, configuration, varied } = loadChosenChip(
    stored,
    settings,
    chip,
    { files },
    (warnings) => frontEnd.warn(warnings),
  );
  if (report.criticalPathNs === null) return { report };
  const design = { ...bitstream, timingGraph: varied?.timingGraph ?? bitstream.timingGraph };
  return {
    report,
    timed: {
      design,
      delays: varied?.delays ?? routedTiming(bitstream, configuration.paths()).delays,
    },
  };
}
