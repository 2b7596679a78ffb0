/** How much spare capacity a design gets, and how likely it then fails (Section 4 of He and Jacome). */
import { sum } from "../../../base/arrays";
import { shortfallChance } from "../../../base/spares";
import { MAX_FLOW_SIZE } from "../../../formats/nano/limits";

const MAX_REGIONS = 9;

/** By flow size from 1: the chance that a region cannot hold such a flow. It never falls. */
export type RegionFailures = readonly number[];

export interface Allocation {
  readonly maxFlowSize: number;
  readonly flowsPerUnit: number;
  readonly units: number;
  readonly regionsPerUnit: number;
}

/** Figure 3: more regions first, then smaller flows, then more units. Its divisions round up. */
export function* allocationsFor(operations: number): Generator<Allocation> {
  const fewest = Math.ceil(operations / (MAX_REGIONS * MAX_FLOW_SIZE));
  for (let units = fewest; units <= operations; units++) {
    for (let maxFlowSize = MAX_FLOW_SIZE; maxFlowSize >= 1; maxFlowSize--) {
      const flowsPerUnit = Math.ceil(operations / (units * maxFlowSize));
      for (let regionsPerUnit = flowsPerUnit; regionsPerUnit <= MAX_REGIONS; regionsPerUnit++)
        yield { maxFlowSize, flowsPerUnit, units, regionsPerUnit };
    }
  }
}

/** Equations 1 and 2, which take every unit to be full of the largest flows. */
export function estimatedFailure(allocation: Allocation, failures: RegionFailures): number {
  const { maxFlowSize, flowsPerUnit, units, regionsPerUnit } = allocation;
  const unit = shortfallChance(flowsPerUnit, regionsPerUnit, failures[maxFlowSize - 1]);
  return -Math.expm1(units * Math.log1p(-unit));
}

/** The exact chance that a chip cannot be configured. `sizes` lists the flows of each unit. */
export function designFailure(
  sizes: readonly (readonly number[])[],
  regions: number,
  failures: RegionFailures,
): number {
  return -Math.expm1(sum(sizes.map((unit) => Math.log1p(-unitFailure(unit, regions, failures)))));
}

/**
 * A region that holds a flow holds any smaller one. So the flows fit exactly when, for every k,
 * at least k regions hold the k-th largest.
 */
export function unitFailure(
  sizes: readonly number[],
  regions: number,
  failures: RegionFailures,
): number {
  /** By the number of regions that are too poor for the flow before: the chance, with all placed so far. */
  let chances = Float64Array.from({ length: regions + 1 }, (_, poor) => +(poor === regions));
  let failure = 0;
  let before = 1;
  for (const [placed, size] of sizes.toSorted((a, b) => b - a).entries()) {
    const staysPoor = before === 0 ? 0 : failures[size - 1] / before;
    const next = new Float64Array(regions + 1);
    chances.forEach((chance, poor) => {
      for (let left = 0, ways = 1; left <= poor; ways *= (poor - left) / ++left) {
        const share = chance * ways * staysPoor ** left * (1 - staysPoor) ** (poor - left);
        if (regions - left > placed) next[left] += share;
        else failure += share;
      }
    });
    [chances, before] = [next, failures[size - 1]];
  }
  return Math.min(1, failure);
}
