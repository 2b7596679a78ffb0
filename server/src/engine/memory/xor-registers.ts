/**
 * Registers that are XORed into the index of a column of the array (Filippou and others, Section IV).
 * Places are counted within a group of sets, whose size is a power of two.
 */
import { range } from "../../base/arrays";
import { MEMORY_LIMITS } from "../../formats/memory/limits";
import { cellsPerBlock, dataBits, type FaultMap, FaultMapBuilder, WHOLE_BLOCK } from "./fault-map";
import type { RepairedCache, RepairScheme } from "./scheme";

/** Chooses registers for groups of one size. `meetings` is all zero between calls. */
export class RegisterSearch {
  private readonly meetings: Int32Array;
  private readonly left: Int32Array;

  constructor(private readonly size: number) {
    this.meetings = new Int32Array(size);
    this.left = new Int32Array(size);
  }

  /** The commonest XORs of a place and a target, in rising order. None, if either list is empty. */
  stacking(places: readonly number[], targets: readonly number[]): number[] {
    const { meetings } = this;
    let most = 0;
    const best: number[] = [];
    for (const place of places) {
      for (const target of targets) {
        const met = ++meetings[place ^ target];
        if (met < most) continue;
        if (met > most) best.length = 0;
        most = met;
        best.push(place ^ target);
      }
    }
    meetings.fill(0);
    return best.sort((a, b) => a - b);
  }

  /** The first candidate that puts the fewest places on the worst sets, then on the next worst. */
  spreading(
    candidates: ArrayLike<number>,
    places: readonly number[],
    badInSet: Uint8Array,
  ): number {
    const { meetings, left, size } = this;
    let count = places.length > 0 ? candidates.length : 1;
    const setsWith = new Int32Array(MEMORY_LIMITS.ways + 1);
    for (let set = 0; set < size; set++) setsWith[badInSet[set]]++;
    left.set(candidates);
    for (let bad = MEMORY_LIMITS.ways; bad > 0 && count > 1; bad--) {
      if (setsWith[bad] === 0) continue;
      // Once few candidates are left, asking each is quicker than forming every XOR.
      if (count < setsWith[bad]) {
        for (let at = 0; at < count; at++)
          for (const place of places) if (badInSet[place ^ left[at]] === bad) meetings[left[at]]++;
      } else {
        for (let set = badInSet.indexOf(bad); set >= 0; set = badInSet.indexOf(bad, set + 1))
          for (let at = 0; at < places.length; at++) meetings[places[at] ^ set]++;
      }
      let least = size;
      let kept = 0;
      for (let at = 0; at < count; at++) {
        const met = meetings[left[at]];
        if (met > least) continue;
        if (met < least) kept = 0;
        least = met;
        left[kept++] = left[at];
      }
      count = kept;
      meetings.fill(0);
    }
    return left[0];
  }
}

/** A register for each way in turn, which spreads its bad blocks over the sets of one group. */
export function spreadWayByWay(
  badPlaces: readonly (readonly number[])[],
  candidates: readonly number[],
  size: number,
): number[] {
  const badInSet = new Uint8Array(size);
  const search = new RegisterSearch(size);
  return badPlaces.map((inWay) => {
    const register = search.spreading(candidates, inWay, badInSet);
    for (const place of inWay) badInSet[place ^ register]++;
    return register;
  });
}

/** For each way, the sets in which its block has a fault. */
export function badSetsByWay({ cache: { sets, ways }, blocks }: FaultMap): number[][] {
  const badSets = range(0, ways).map((): number[] => []);
  for (let at = 0; at < blocks.length && blocks[at] < sets * ways; at++)
    if (blocks[at] !== blocks[at - 1])
      badSets[blocks[at] % ways].push(Math.floor(blocks[at] / ways));
  return badSets;
}

export interface Permutation {
  /** The columns that a block's data is cut into. The tag is one more, after them. */
  readonly parts: number;
  /** What is XORed into this set's index. It never leads out of the group that it belongs to. */
  registerAt(set: number, way: number, part: number): number;
}

/** `inner` repairs the faults as they lie once the registers have moved them. */
export function repairedAfterPermuting(
  faults: FaultMap,
  { parts, registerAt }: Permutation,
  inner: RepairScheme,
): RepairedCache {
  const { cache, blocks, cells } = faults;
  const { sets, ways } = cache;
  const partBits = dataBits(cache) / parts;
  // XOR undoes itself, so this leads from frames to blocks and from blocks to frames.
  const moved = (block: number, cell: number): number => {
    const set = Math.floor(block / ways);
    const way = block % ways;
    const part = Math.min(parts, Math.floor(cell / partBits));
    return set < sets ? (set ^ registerAt(set, way, part)) * ways + way : block;
  };

  const builder = new FaultMapBuilder(cache);
  const firstCells = range(0, cache.tagBits > 0 ? parts + 1 : parts).map((part) => part * partBits);
  blocks.forEach((block, at) => {
    if (cells[at] !== WHOLE_BLOCK) return builder.add(moved(block, cells[at]), cells[at]);
    if (firstCells.every((cell) => moved(block, cell) === moved(block, 0)))
      return builder.add(moved(block, 0), WHOLE_BLOCK);
    for (let cell = 0; cell < cellsPerBlock(cache); cell++) builder.add(moved(block, cell), cell);
  });
  const repaired = inner.repair(builder.build());
  return {
    ...repaired,
    cellOf(frame, cell) {
      const block = Math.floor(repaired.cellOf(frame, cell) / cellsPerBlock(cache));
      return moved(block, cell) * cellsPerBlock(cache) + cell;
    },
  };
}
