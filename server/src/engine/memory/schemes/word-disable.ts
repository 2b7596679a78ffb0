/** Wilkerson's word disabling, as Koh and others describe it: two blocks make one of their good words. */
import { range } from "../../../base/arrays";
import { shortfallChance } from "../../../base/spares";
import type { CacheDescription } from "../../../formats/memory/cache-description";
import { allBlocks, anyFaultChance, cellsPerBlock, dataBits } from "../fault-map";
import type { RepairScheme } from "../scheme";
import { repairedBySet, storageBySet, yieldBySet } from "../spare-sets";

const WORD_BITS = 32;

function wordsOf(cache: CacheDescription): number {
  return dataBits(cache) / WORD_BITS;
}

export const WORD_DISABLE: RepairScheme = {
  name: "word-disable",
  summary: "Joins the good words of two blocks into one.",
  hitCycles: 1,
  hasSoundTags: true,
  obstacle({ ways, blockBytes }) {
    if (ways % 2 !== 0) return "It pairs the blocks of a set, and so needs an even number of ways.";
    return blockBytes < 16 || blockBytes > 128 ? "It needs blocks of 16 to 128 bytes." : undefined;
  },
  storage: (cache) => storageBySet(cache, { flags: wordsOf(cache) }),

  /** Each of a pair's four half blocks gives a quarter of the words. A sound chip pairs nothing. */
  repair(faults) {
    const { cache } = faults;
    const words = wordsOf(cache);
    const [half, quarter] = [words / 2, words / 4];
    const bad = faults.badParts(words);
    const unusable = new Uint8Array(allBlocks(cache));
    if (!bad.subarray(0, cache.sets * cache.ways).some(Boolean))
      return repairedBySet(cache, unusable.fill(1, cache.sets * cache.ways));

    const goodWords = (block: number, first: number): number[] =>
      range(first, first + half).filter((word) => !((bad[block] >>> word) & 1));
    const isShort = (block: number): boolean =>
      bitsSet(bad[block] >>> half) > quarter || bitsSet(bad[block] & ((1 << half) - 1)) > quarter;
    for (let block = 0; block < unusable.length; block += 2) {
      const hasFaults = (bad[block] | bad[block + 1]) !== 0;
      if (hasFaults && (isShort(block) || isShort(block + 1))) unusable[block] = 1;
      unusable[block + 1] = 1;
    }
    return repairedBySet(cache, unusable, (frame, cell) => {
      const word = Math.floor(cell / WORD_BITS);
      if (word >= words) return frame * cellsPerBlock(cache) + cell;
      const block = word < half ? frame : frame + 1;
      const held = goodWords(block, word % half < quarter ? 0 : half)[word % quarter];
      return block * cellsPerBlock(cache) + held * WORD_BITS + (cell % WORD_BITS);
    });
  },

  closedForm(cache, rate) {
    const words = wordsOf(cache);
    const halfIsShort = shortfallChance(words / 4, words / 2, anyFaultChance(rate, WORD_BITS));
    return { yield: yieldBySet(cache, anyFaultChance(halfIsShort, 4) ** (cache.ways / 2)) };
  },
};

function bitsSet(mask: number): number {
  let bits = 0;
  for (; mask !== 0; mask &= mask - 1) bits++;
  return bits;
}
