/** The baseline of Filippou and others: each way has one register, with at most one bit set. */
import { range } from "../../../base/arrays";
import type { RepairScheme } from "../scheme";
import { storageBySet } from "../spare-sets";
import { badSetsByWay, repairedAfterPermuting, spreadWayByWay } from "../xor-registers";
import { BLOCK_DISABLE } from "./block-disable";

/** Combinations times sets, up to which every combination is tried. */
const EXHAUSTIVE_STEPS = 2 ** 21;

/** The combination with the fewest dead sets, then the fewest with one good block, and so on. */
function bestOfAll(badSets: readonly number[][], values: number[], sets: number): number[] {
  const ways = badSets.length;
  const badInSet = new Uint8Array(sets);
  const setsByGood = new Int32Array(ways + 1).fill(sets, ways);
  const lay = (way: number, register: number, change: number): void => {
    for (const set of badSets[way]) {
      setsByGood[ways - badInSet[set ^ register]]--;
      setsByGood[ways - (badInSet[set ^ register] += change)]++;
    }
  };
  const registers: number[] = [];
  let best = { registers, setsByGood: new Int32Array(ways + 1).fill(sets + 1) };
  const tryFrom = (way: number): void => {
    if (way === ways) {
      const first = setsByGood.findIndex((some, good) => some !== best.setsByGood[good]);
      if (setsByGood[first] < best.setsByGood[first])
        best = { registers: [...registers], setsByGood: setsByGood.slice() };
      return;
    }
    for (const register of badSets[way].length > 0 ? values : [0]) {
      lay(way, (registers[way] = register), 1);
      tryFrom(way + 1);
      lay(way, register, -1);
    }
  };
  tryFrom(0);
  return best.registers;
}

export const ONE_HOT: RepairScheme = {
  name: "one-hot",
  summary: "Moves faulty blocks into different sets, by flipping one index bit in each way.",
  storage: (cache) => ({
    ...storageBySet(cache, { flags: 1 }),
    registers: cache.ways * Math.log2(cache.sets),
  }),
  repair(faults) {
    const { sets, ways } = faults.cache;
    const values = [0, ...range(0, Math.log2(sets)).map((bit) => 1 << bit)];
    const search = values.length ** ways * sets <= EXHAUSTIVE_STEPS ? bestOfAll : spreadWayByWay;
    const registers = search(badSetsByWay(faults), values, sets);
    const permutation = { parts: 1, registerAt: (_: number, way: number) => registers[way] };
    return repairedAfterPermuting(faults, permutation, BLOCK_DISABLE);
  },
};
