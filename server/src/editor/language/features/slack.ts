/** Slacks as the editor shows them: against the constraints, the target period or the critical path. */
import { Memo } from "../../../base/memo";
import type { Slacks } from "../../../engine/cad/timing/slacks";
import { whyUntimed } from "../../../engine/cad/timing/why-untimed";
import { type LiveResults, slacksAgainst } from "../../../runtime/live/results";
import { ns, plain } from "../markdown";

const AGAINST_NEW_TARGET = new Memo<Slacks>();

/** The worker has them ready, unless the target has changed since the design was routed. */
function slacksIn(results: LiveResults): Slacks {
  const target = results.settings.targetPeriodNs;
  return results.slacks.targetNs === target
    ? results.slacks
    : AGAINST_NEW_TARGET.get(results.timing, target ?? "", () => slacksAgainst(results, target));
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
