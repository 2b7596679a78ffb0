import { repairShares } from "../../analyses/yield/repair-shares";
import type { Progress } from "../../base/progress";
import type { Bitstream } from "../../engine/cya/bitstream";
import { keyOf } from "../host/cache";
import type { Context } from "../host/context";
import type { DesignInput } from "../open/design-input";
import { ownYieldQuestion, YIELD_ANALYSIS, yieldPointOf } from "../run/design-yield";
import { quietFrontEnd } from "../run/front-end";
import { answerFrom, sampleChips } from "../run/sample";
import type { LiveEvent, YieldEstimate } from "./results";
import type { Routed } from "./routed";

const FIRST_CHIPS = 100;

/** Reports after ever more chips, so that an estimate comes at once and then narrows. */
export async function estimateYield(
  input: DesignInput,
  routed: Routed,
  bitstream: Bitstream,
  context: Context,
  emit: (event: LiveEvent) => void,
): Promise<YieldEstimate> {
  const { settings } = input;
  const { chips } = settings;
  const { fabric, minWidth } = routed;
  const question = ownYieldQuestion({ bitstream, fabric, minWidth, settings });
  const key = keyOf(question.options);
  if (routed.estimate?.key === key) {
    emit({ type: "yield", estimate: routed.estimate });
    return routed.estimate;
  }
  const samples: unknown[] = [];
  for (let start = 0; ;) {
    const end = Math.min(chips, Math.max(FIRST_CHIPS, 3 * start));
    const progress: Progress = (fraction) =>
      context.progress("chips", (start + fraction * (end - start)) / chips);
    const frontEnd = quietFrontEnd({ ...context, progress: (_, fraction) => progress(fraction) });
    for (const sample of await sampleChips(YIELD_ANALYSIS, question, { start, end }, frontEnd))
      samples.push(sample);
    const estimate = {
      point: yieldPointOf(await answerFrom(YIELD_ANALYSIS, question, samples, frontEnd)),
      repairShares: repairShares(bitstream, settings, end, () => progress(1)),
    };
    routed.estimate = { ...estimate, key: end === chips ? key : "" };
    emit({ type: "yield", estimate });
    if (end === chips) return estimate;
    start = end;
  }
}
