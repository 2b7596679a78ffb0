import { anyFaultChance, cellsPerBlock } from "../fault-map";
import { NO_FRAME, type RepairScheme } from "../scheme";
import { ownCells } from "../spare-sets";

export const NONE: RepairScheme = {
  name: "none",
  summary: "No repair: one fault loses the cache.",
  storage: () => ({}),
  repair({ cache, blocks }) {
    const { sets, ways } = cache;
    const works = blocks.length === 0 || blocks[0] >= sets * ways;
    return {
      works,
      usableBlocks: works ? sets * ways : 0,
      frameAt: (set, way) => (works ? set * ways + way : NO_FRAME),
      cellOf: ownCells(cache),
    };
  },
  closedForm: (cache, rate) => ({
    yield: 1 - anyFaultChance(rate, cache.sets * cache.ways * cellsPerBlock(cache)),
  }),
};
