import { clopperPearson } from "../../base/statistics";
import { percent } from "../../base/wording";
import type { NanoYield } from "../../protocol/nano-reports";

export function nanoYieldOf(working: number, chips: number): NanoYield {
  return { chips, working, yield: working / chips, ...clopperPearson(working, chips) };
}

export function yieldText({ yield: share, low, high }: NanoYield): string {
  return `${percent(share)} (${percent(low)} to ${percent(high)})`;
}
