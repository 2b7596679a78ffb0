import {
  ChipSimulator,
  chipsPerBatch,
  type YieldConditions,
  yieldConditions,
} from "../../analyses/yield/simulator";
import { type ChipNeeds, needsOf, trimAlternatives } from "../../analyses/yield/trim";
import { range } from "../../base/arrays";
import { batchesOf } from "../../base/batches";
import { rowCount } from "../../base/rows";
import type { Bitstream } from "../../engine/cya/bitstream";
import type { Settings } from "../../formats/project/settings";
import type { TargetYieldReport } from "../../protocol/reports";
import type { Build } from "../build/build";
import type { Context } from "../host/context";
import { type Job, runJob } from "../host/parallel";
import { designYield } from "./design-yield";

/** So many chips are simulated that about this many fail at the target. */
const FAILURES_SAMPLED = 100;
const [FEWEST_CHIPS, MOST_CHIPS] = [2000, 200_000];

export const NEEDS_JOB: Job<
  { readonly bitstream: Bitstream; readonly conditions: YieldConditions },
  ChipNeeds[]
> = {
  name: "needs",
  stage: "chips",
  start({ bitstream, conditions }) {
    const simulator = new ChipSimulator(bitstream, conditions);
    return ({ start, end }) =>
      range(start, end).map((chip) => needsOf(simulator.load(chip, conditions.levels[0])));
  },
};

/** Drops the alternatives that `target` does not need, and tries the rest on chips that had no say. */
export async function trimToYield(
  built: Build,
  settings: Settings,
  target: number,
  context: Context,
): Promise<{ built: Build; report: TargetYieldReport }> {
  const whole = built.bitstream;
  const conditions = yieldConditions(settings, [whole.limit]);
  const chips = Math.min(
    MOST_CHIPS,
    Math.max(FEWEST_CHIPS, Math.round(FAILURES_SAMPLED / (1 - target))),
  );
  // Another seed, so that every chip which the user simulates later is a new one.
  const input = { bitstream: whole, conditions: { ...conditions, seed: ~conditions.seed >>> 0 } };
  const batches = batchesOf(0, chips, chipsPerBatch(whole, 1));
  const sample = await runJob(NEEDS_JOB, input, batches, context);
  const bitstream = { ...whole, alternatives: trimAlternatives(whole, sample.flat(), target) };
  const validation = await designYield(
    { ...built, bitstream, settings: { ...settings, chips } },
    context,
  );
  return {
    built: { ...built, bitstream },
    report: {
      target,
      storedBefore: rowCount(whole.alternatives.paths),
      met: validation.yield >= target,
      validation,
    },
  };
}
