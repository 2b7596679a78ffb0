import { trimAlternatives } from "../../analyses/yield/trim";
import { rowCount } from "../../base/rows";
import type { Settings } from "../../formats/project/settings";
import type { TargetYieldReport } from "../../protocol/reports";
import type { Context } from "../host/context";
import { runJob } from "../host/parallel";
import { yieldStudy } from "../load/chips";
import { chipBatches, runYield } from "../run/yield";
import type { Build } from "./build";

/** So many chips are simulated that about this many fail at the target. */
const FAILURES_SAMPLED = 100;
const [FEWEST_CHIPS, MOST_CHIPS] = [2000, 200_000];

/** Drops the alternatives that `target` does not need, and tries the rest on chips that had no say. */
export async function trimToYield(
  built: Build,
  settings: Settings,
  target: number,
  context: Context,
): Promise<{ built: Build; report: TargetYieldReport }> {
  const whole = built.bitstream;
  const study = yieldStudy(settings, [whole.limit]);
  const chips = Math.min(
    MOST_CHIPS,
    Math.max(FEWEST_CHIPS, Math.round(FAILURES_SAMPLED / (1 - target))),
  );
  // Another seed, so that every chip which the user simulates later is a new one.
  const choosing = { ...study, seed: ~study.seed >>> 0 };
  const batches = chipBatches(whole, { start: 0, end: chips }, 1);
  const sample = await runJob("needs", { bitstream: whole, study: choosing }, batches, context);
  const bitstream = { ...whole, alternatives: trimAlternatives(whole, sample.flat(), target) };
  const [validation] = (await runYield(bitstream, study, chips, context)).points;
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
