/** Checks a predicted risk on whole simulated chips, which the design's own timing judges. */
import { mean } from "d3-array";
import { largest, range } from "../../../base/arrays";
import { clopperPearson } from "../../../base/statistics";
import { longestArrivals } from "../../../engine/cad/timing/longest-paths";
import { nanoseconds } from "../../../engine/cya/units";
import type { Mapping, VariedDesign } from "../../../engine/cya/variation/varied-design";
import type { Instrument } from "../../../engine/measure/instrument/instrument";
import { PathTimer, totalPs } from "../../../engine/measure/instrument/path-timer";
import {
  arcTermsOf,
  type SignalGraph,
  type SignalPath,
} from "../../../engine/measure/paths/signal-graph";
import { picoseconds } from "../chip-under-test";
import type { CalibrationTrials } from "./report";

/** Of the longest path between registers, whatever the constraints. */
export function truePeriodPs(design: VariedDesign, mapping: Mapping): number {
  const { timingGraph, delays } = design.delaysOf(mapping);
  return 1e12 * longestArrivals(timingGraph, delays).criticalPath;
}

/** Far above rounding, and far below any clock's step. */
const SAME_PS = 1e-4;

export function calibrateChips(
  { signals, mapping, paths }: { signals: SignalGraph; mapping: Mapping; paths: SignalPath[] },
  instrument: Instrument,
  chips: number,
  designOn: (chip: number) => VariedDesign,
): CalibrationTrials {
  const arcs = [...new Set(paths.flat())];
  const delays = new Float64Array(signals.hops.length);
  const outcomes = range(0, chips).map((chip) => {
    const design = designOn(chip);
    const timer = new PathTimer(design);
    for (const arc of arcs) delays[arc] = totalPs(arcTermsOf(signals, timer, arc));
    const tested = largest(paths.map((path) => path.reduce((ps, arc) => ps + delays[arc], 0)));
    return { tested, measured: instrument.read(tested), period: truePeriodPs(design, mapping) };
  });
  const optimism = outcomes.map(({ period, measured }) => period - measured);
  const optimistic = optimism.filter((ps) => ps > SAME_PS).length;
  return {
    chips,
    missed: outcomes.filter(({ period, tested }) => period > tested + SAME_PS).length,
    optimistic,
    optimisticInterval: clopperPearson(optimistic, chips),
    worstOptimismPs: picoseconds(largest(optimism)),
    meanMeasuredNs: nanoseconds((mean(outcomes, ({ measured }) => measured) ?? 0) / 1e12),
  };
}
