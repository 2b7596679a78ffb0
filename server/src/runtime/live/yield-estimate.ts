import type { Bitstream } from "../../engine/cya/bitstream";
import { keyOf } from "../host/cache";
import type { Context } from "../host/context";
import { yieldStudy } from "../load/chips";
import type { DesignInput } from "../open/design-input";
import { pointReports, repairShares, tallyChips } from "../run/yield";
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
  const { chips } = input.settings;
  const study = yieldStudy(input.settings, [bitstream.limit]);
  const key = keyOf(study, chips);
  if (routed.estimate?.key === key) {
    emit({ type: "yield", estimate: routed.estimate });
    return routed.estimate;
  }
  const batches = [];
  for (let start = 0; ;) {
    const end = Math.min(chips, Math.max(FIRST_CHIPS, 3 * start));
    const whole = {
      ...context,
      progress: (_: unknown, fraction: number) =>
        context.progress("chips", (start + fraction * (end - start)) / chips),
    };
    batches.push(...(await tallyChips(bitstream, study, { start, end }, whole)));
    const shares = repairShares(bitstream, input.settings, end, {
      ...context,
      progress: () => whole.progress("chips", 1),
    });
    const estimate = { point: pointReports(bitstream, study, batches)[0], repairShares: shares };
    routed.estimate = { ...estimate, key: end === chips ? key : "" };
    emit({ type: "yield", estimate });
    if (end === chips) return estimate;
    start = end;
  }
}
