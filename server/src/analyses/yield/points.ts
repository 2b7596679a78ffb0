/** From tallies of chips to the points of a yield curve. */
import { largest } from "../../base/arrays";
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

/** The yield by which DeHon and Mehta call a rate tolerable. */
export const TOLERABLE_YIELD = 0.9;

export function toleratedRate(points: readonly YieldPointReport[]): number | null {
  const rates = points.flatMap((point) =>
    point.yield >= TOLERABLE_YIELD ? (point.rate ?? []) : [],
  );
  return rates.length > 0 ? largest(rates) : null;
}
