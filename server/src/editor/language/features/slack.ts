/** Slacks as the editor shows them: against the constraints, the target period or the critical path. */
import { type Slacks, slacksOf } from "../../../engine/cad/timing/slacks";
import { whyUntimed } from "../../../engine/cad/timing/why-untimed";
import type { LiveResults } from "../../../runtime/live/results";
import { ns, plain } from "../markdown";

const known = new WeakMap<LiveResults["timing"], Slacks & { readonly targetNs?: number }>();

function slacksIn({ design, timing, settings: { targetPeriodNs: targetNs } }: LiveResults): Slacks {
  let slacks = known.get(timing);
  if (!slacks || slacks.targetNs !== targetNs) {
    slacks = { ...slacksOf(design, timing.delays, targetNs && targetNs * 1e-9), targetNs };
    known.set(timing, slacks);
  }
  return slacks;
}

/** Infinite if no timed path uses the connection. */
export function slackNs(results: LiveResults, connection: number): number {
  return slacksIn(results).connections[connection] * 1e9;
}

/** Of the worst path through a net, whether that is routed or stays inside its block. */
export function worstSlackNs(results: LiveResults, net: number): number | undefined {
  const slack = slacksIn(results).nets[net];
  return slack < Infinity ? slack * 1e9 : undefined;
}

export function describeSlack(nanoseconds: number): string {
  return nanoseconds < Infinity ? `slack ${ns(nanoseconds)}` : "not timed";
}

export function describeWorstSlack(results: LiveResults, net: number): string {
  const worst = worstSlackNs(results, net);
  return worst === undefined
    ? `no slack, since ${plain(whyUntimed(results.design, net))}`
    : `worst slack **${ns(worst)}**`;
}
