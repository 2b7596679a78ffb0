/** From tallies of chips to the points of a yield curve. */
import type { Bitstream } from "../../engine/cya/bitstream";
import { costInputsOf, cyaBits, loadSeconds } from "../../engine/cya/costs";
import { loadMilliseconds } from "../../engine/cya/units";
import type { YieldPointReport } from "../../protocol/reports";
import { type Tally, type YieldConditions, yieldPoints } from "./simulator";

export function pointReports(
  bitstream: Bitstream,
  conditions: YieldConditions,
  batches: readonly Tally[][],
): YieldPointReport[] {
  const costs = costInputsOf(bitstream);
  return yieldPoints(conditions, batches).map(({ extraPaths, extraLength, ...point }) => {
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
