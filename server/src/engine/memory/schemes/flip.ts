import type { RepairScheme } from "../scheme";
import { storageBySet, yieldBySet } from "../spare-sets";
import { chanceOfNoHalf, repairedByHalves } from "./subblock-disable";

export const FLIP: RepairScheme = {
  name: "flip",
  summary: "Lets a frame's good half hold either half of a block.",
  storage: (cache) => storageBySet(cache, { flags: 2, flipBits: 1 }),
  repair: (faults) => repairedByHalves(faults, true),
  closedForm: (cache, rate) => ({ yield: yieldBySet(cache, chanceOfNoHalf(cache, rate, 2)) }),
};
