import { BaseTargets, brokenNets } from "../../analyses/yield/base-targets";
import { type Tally, type YieldConditions, yieldPoints } from "../../analyses/yield/simulator";
import { quantile } from "../../base/statistics";
import type { Bitstream } from "../../engine/cya/bitstream";
import { costInputsOf, cyaBits, loadSeconds } from "../../engine/cya/costs";
import { loadMilliseconds } from "../../engine/cya/units";
import type { Settings } from "../../formats/project/settings";
import type { SurvivalReport, YieldPointReport, YieldReport } from "../../protocol/reports";
import type { Context } from "../host/context";
import { batchesOf, runJob } from "../host/parallel";
import { defectModel } from "../load/chips";
import type { Batch } from "./jobs";

/** Chips in one batch, for a design with one connection. */
const BATCH_EFFORT = 400_000;

export function chipBatches({ connections }: Bitstream, chips: Batch, levels: number): Batch[] {
  const size = Math.ceil(BATCH_EFFORT / (levels * Math.max(1000, connections.net.length)));
  return batchesOf(chips.start, chips.end, size);
}

/** `onPartial` sees the tallies of the chips so far. */
export async function tallyChips(
  bitstream: Bitstream,
  study: YieldConditions,
  chips: Batch,
  context: Context,
  onPartial?: (batches: readonly Tally[][]) => void,
): Promise<Tally[][]> {
  const batches = chipBatches(bitstream, chips, study.levels.length);
  return runJob("yield", { bitstream, study }, batches, context, onPartial);
}

export async function runYield(
  bitstream: Bitstream,
  study: YieldConditions,
  chips: number,
  context: Context,
): Promise<YieldReport> {
  const batches = await tallyChips(bitstream, study, { start: 0, end: chips }, context);
  const resourcesInUse = new BaseTargets(bitstream, study.kinds, study.levels[0]).count;
  return { resourcesInUse, points: pointReports(bitstream, study, batches) };
}

export function pointReports(
  bitstream: Bitstream,
  study: YieldConditions,
  batches: readonly Tally[][],
): YieldPointReport[] {
  const costs = costInputsOf(bitstream);
  return yieldPoints(study, batches).map(({ extraPaths, extraLength, ...point }) => {
    const meanEffort = {
      pathsTried: costs.connections + extraPaths / point.loaded,
      lengthTried: costs.pathLength + extraLength / point.loaded,
    };
    return {
      ...point,
      bits: cyaBits(costs, point.alternatives),
      loadMs: point.loaded > 0 ? loadMilliseconds(loadSeconds(costs, meanEffort)) : null,
    };
  });
}

/** By net: the share of the first chips on which it needs repair. */
export function repairShares(
  bitstream: Bitstream,
  settings: Settings,
  chips: number,
  context: Context,
): number[] {
  const model = defectModel(settings);
  const targets = new BaseTargets(bitstream, model.kinds, model.level);
  const counts = new Int32Array(bitstream.connections.driver.length);
  for (let chip = 0; chip < chips; chip++) {
    context.progress("chips", chip / chips);
    for (const net of brokenNets(targets.hitsOn(model.seed, chip), model.level)) counts[net]++;
  }
  return Array.from(counts, (count) => count / chips);
}

export async function runSurvival(
  bitstream: Bitstream,
  study: YieldConditions,
  chips: number,
  context: Context,
): Promise<SurvivalReport> {
  const batches = batchesOf(0, chips, 2);
  const parts = await runJob("survival", { bitstream, study }, batches, context);
  const byChip = parts.flat();
  const [lowest, lowerQuartile, median, upperQuartile, highest] = [0, 0.25, 0.5, 0.75, 1].map(
    (share) => quantile(byChip, share),
  );
  return {
    unit: "rate" in study.levels[0] ? "rate" : "density",
    lowest,
    lowerQuartile,
    median,
    upperQuartile,
    highest,
    byChip,
  };
}
