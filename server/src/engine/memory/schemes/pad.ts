/**
 * The PADded cache (Shirvani and McCluskey): in the last levels of a decoder's tree, a subtree that is
 * wholly bad sends its accesses to its sibling. Each such level costs a tag bit, taken to be sound.
 */
import type { CacheDescription } from "../../../formats/memory/cache-description";
import { anyFaultChance, cellsPerBlock } from "../fault-map";
import { NO_FRAME, type RepairScheme } from "../scheme";
import { reversedIndex } from "../simulated-faults";
import { BlockCache } from "../simulator/block-cache";
import { ownCells } from "../spare-sets";

const QUAD = 4;
const NO_LEAF = -1;

function decoderShape({ sets, ways, schemes: { pad } }: CacheDescription): {
  levels: number;
  decoders: number;
  /** The levels that have gates and tag bits. Flags for pairs leave the last one plain. */
  programmed: number;
  flags: number;
} {
  const { levels = Math.log2(sets), decoders = ways, pairFlags } = pad;
  const programmed = pairFlags ? Math.max(0, levels - 1) : levels;
  return { levels, decoders, programmed, flags: pairFlags ? sets / 2 : sets };
}

/** Figure 3.6: a good leaf among three bad ones is given up, unless nothing better is in reach. */
function dropLoneSurvivors(bad: Uint8Array, reach: number): void {
  const goodIn = (quad: number): number =>
    QUAD - bad[quad] - bad[quad + 1] - bad[quad + 2] - bad[quad + 3];
  for (let first = 0; reach > QUAD && first < bad.length; first += reach) {
    const quads = Array.from({ length: reach / QUAD }, (_, nth) => first + QUAD * nth);
    if (!quads.some((quad) => goodIn(quad) > 1)) continue;
    for (const quad of quads) if (goodIn(quad) === 1) bad.fill(1, quad, quad + QUAD);
  }
}

/** A heap: node 1 is the root, and the leaves are the second half. 1 marks what is wholly bad. */
function completeTree(tree: Uint8Array): void {
  for (let node = tree.length / 2 - 1; node > 0; node--)
    tree[node] = tree[2 * node] & tree[2 * node + 1];
}

function leafReached(tree: Uint8Array, leaf: number, levels: number): number {
  const leaves = tree.length / 2;
  let node = (leaves + leaf) >> levels;
  if (tree[node]) return NO_LEAF;
  for (let level = levels - 1; level >= 0; level--) {
    node = 2 * node + ((leaf >> level) & 1);
    node ^= tree[node];
  }
  return node - leaves;
}

export const PAD: RepairScheme = {
  name: "pad",
  summary: "Programs the decoder to send a faulty block's accesses to a good one.",
  obstacle(cache) {
    const { sets, ways, schemes } = cache;
    const { levels, decoders } = decoderShape(cache);
    if (2 ** levels > sets) return `The decoder has only ${Math.log2(sets)} levels, not ${levels}.`;
    if (ways % decoders !== 0) return `${decoders} decoders cannot share ${ways} ways equally.`;
    return schemes.pad.pairFlags && sets < 2 ? "Flags for pairs need two sets or more." : undefined;
  },

  storage(cache) {
    const { decoders, programmed, flags } = decoderShape(cache);
    return { flags: decoders * flags, tags: programmed * cache.sets * cache.ways };
  },

  /** Section 5. The wider comparator is left out, as there. */
  addedArea(cache) {
    const { flagGateArea, selectGateArea, flagArea } = cache.schemes.pad;
    const { decoders, programmed, flags } = decoderShape(cache);
    const selectGates = 2 * flags * (1 - 2 ** -programmed);
    const gates = (selectGates / 2) * flagGateArea + selectGates * selectGateArea;
    return decoders * (gates + flags * flagArea) + programmed * cache.sets * cache.ways;
  },

  repair({ cache, blocks }) {
    const { sets, ways } = cache;
    const options = cache.schemes.pad;
    const { levels, decoders } = decoderShape(cache);
    const sharing = ways / decoders;
    // Reversal is its own inverse, so this also leads from a leaf to its set.
    const leafOf = (set: number): number =>
      options.order === "reverse" ? reversedIndex(set, sets) : set;

    const trees = Array.from({ length: decoders }, () => new Uint8Array(2 * sets));
    for (const block of blocks) {
      if (block >= sets * ways) break;
      const tree = trees[Math.floor((block % ways) / sharing)];
      const leaf = sets + leafOf(Math.floor(block / ways));
      tree[leaf] = 1;
      if (options.pairFlags) tree[leaf ^ 1] = 1;
    }
    let usableBlocks = sets * ways;
    for (const tree of trees) {
      if (options.dropLoneSurvivors) dropLoneSurvivors(tree.subarray(sets), 2 ** levels);
      for (let leaf = sets; leaf < 2 * sets; leaf++) usableBlocks -= tree[leaf] * sharing;
      completeTree(tree);
    }

    const frameAt = (set: number, way: number): number => {
      const leaf = leafReached(trees[Math.floor(way / sharing)], leafOf(set), levels);
      return leaf === NO_LEAF ? NO_FRAME : leafOf(leaf) * ways + way;
    };
    const tops = sets >> levels;
    const { replacement = cache.replacement } = options;
    return {
      works: trees[0]
        .subarray(tops, 2 * tops)
        .every((_, top) => trees.some((tree) => !tree[tops + top])),
      usableBlocks,
      frameAt,
      cellOf: ownCells(cache),
      model: () => new BlockCache({ sets, ways, replacement }, frameAt),
    };
  },

  closedForm(cache, rate) {
    const { levels, decoders } = decoderShape(cache);
    const leavesPerFlag = cache.schemes.pad.pairFlags ? 2 : 1;
    const reach = Math.max(2 ** levels, leavesPerFlag);
    const flagCells = leavesPerFlag * (cache.ways / decoders) * cellsPerBlock(cache);
    const allBad = anyFaultChance(rate, flagCells) ** ((decoders * reach) / leavesPerFlag);
    return { yield: 1 - anyFaultChance(allBad, cache.sets / reach) };
  },
};
