/**
 * Schemes that mend what they can with spare rows and columns, and give up each granule that still
 * has a fault: a page cover, a group of ways, or the whole cache (Hsuing and others, Section IV).
 */
import { sum } from "../../base/arrays";
import type { CacheDescription } from "../../formats/memory/cache-description";
import type { FaultMap } from "./fault-map";
import { type ClosedForm, NO_FRAME, type RepairedCache, type StorageCost } from "./scheme";
import { mendWithSpareLines } from "./spare-lines";
import { spareCells, subarrayGrid } from "./subarrays";

export interface Granules {
  readonly count: number;
  /** Sub-arrays and granules fall into so many equal groups that share nothing, if they do. */
  readonly groups: number | undefined;
  of(set: number, way: number): number;
}

/** The closed form takes time with their square. */
const MOST_GRANULES = 4096;
const NEGLIGIBLE = 1e-13;

export function spareLineStorage(cache: CacheDescription): StorageCost {
  return { spareLines: cache.subarrays * spareCells(cache) };
}

export function repairedByGranule(
  faults: FaultMap,
  granules: Granules,
): Required<Omit<RepairedCache, "model">> {
  const { sets, ways } = faults.cache;
  const { badBlocks, cellOf } = mendWithSpareLines(faults);
  const lost = new Set<number>();
  for (const block of badBlocks) lost.add(granules.of(Math.floor(block / ways), block % ways));
  return {
    works: lost.size < granules.count,
    usableBlocks: ((sets * ways) / granules.count) * (granules.count - lost.size),
    lost: [...lost].sort((a, b) => a - b),
    frameAt: (set, way) => (lost.has(granules.of(set, way)) ? NO_FRAME : set * ways + way),
    cellOf,
  };
}

/** Each spare mends one fault, and each fault that is left falls on any granule of its group alike. */
export function closedFormByGranule(
  cache: CacheDescription,
  rate: number,
  { count, groups }: Granules,
): ClosedForm | undefined {
  if (groups === undefined || count > MOST_GRANULES) return undefined;
  const { rows, columns } = subarrayGrid(cache);
  const meanFaults = rate * (rows * columns + spareCells(cache));
  let inGroup: Float64Array = new Float64Array(count / groups + 1).fill(1, 0, 1);
  for (let done = 0; done < cache.subarrays / groups; done++)
    inGroup = afterSubarray(inGroup, meanFaults, cache.spareRows + cache.spareColumns);
  let grades = [1];
  for (let done = 0; done < groups; done++) grades = convolve(grades, inGroup);
  return {
    yield: Math.min(1, sum(grades.slice(0, -1))),
    capacity: sum(grades.map((chance, lost) => chance * (1 - lost / count))),
    grades,
  };
}

/** The chances of each number of lost granules, once one more sub-array has added its faults. */
function afterSubarray(before: Float64Array, meanFaults: number, spares: number): Float64Array {
  const granules = before.length - 1;
  const lost = before.slice();
  const after = new Float64Array(before.length);
  let rest = 1;
  for (let faults = 0, logChance = -meanFaults; ; logChance += Math.log(meanFaults / ++faults)) {
    if (faults > spares) addFault(lost);
    const isPastTail = faults >= meanFaults && Math.exp(logChance) < NEGLIGIBLE;
    const isLast = isPastTail || lost[granules] > 1 - NEGLIGIBLE * granules * 100;
    const chance = isLast ? Math.max(0, rest) : Math.exp(logChance);
    for (let some = 0; some <= granules; some++) after[some] += chance * lost[some];
    if (isLast) return after;
    rest -= chance;
  }
}

function addFault(lost: Float64Array): void {
  const granules = lost.length - 1;
  for (let some = granules; some > 0; some--)
    lost[some] = (lost[some] * some + lost[some - 1] * (granules - some + 1)) / granules;
  lost[0] = 0;
}

function convolve(a: readonly number[], b: Float64Array): number[] {
  const both = new Array<number>(a.length + b.length - 1).fill(0);
  a.forEach((first, i) => b.forEach((second, j) => (both[i + j] += first * second)));
  return both;
}
