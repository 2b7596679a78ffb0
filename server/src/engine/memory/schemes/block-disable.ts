import { anyFaultChance, cellsPerBlock } from "../fault-map";
import type { RepairScheme } from "../scheme";
import { repairedBySet, storageBySet, yieldBySet } from "../spare-sets";

export const BLOCK_DISABLE: RepairScheme = {
  name: "block-disable",
  summary: "Switches off each block that has a fault.",
  storage: (cache) => storageBySet(cache, { flags: 1 }),
  repair: (faults) => repairedBySet(faults.cache, faults.badBlocks()),
  closedForm: (cache, rate) => ({
    yield: yieldBySet(cache, anyFaultChance(rate, cellsPerBlock(cache)) ** cache.ways),
  }),
};
