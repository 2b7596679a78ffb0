import type { RepairScheme } from "../scheme";
import { storageBySet } from "../spare-sets";
import { repairedAfterPermuting } from "../xor-registers";
import { latinPermutation, PERMUTE, registerStorage } from "./permute";
import { SALVAGE } from "./salvage";

export const PERMUTE_SALVAGE: RepairScheme = {
  name: "permute+salvage",
  summary: "Permute, then salvage the blocks that are still faulty.",
  hitCycles: SALVAGE.hitCycles,
  obstacle: (cache) => PERMUTE.obstacle(cache) ?? SALVAGE.obstacle(cache),
  storage(cache) {
    // The finer of the two kinds of flags serves both.
    const flags = Math.max(cache.schemes.permute.subblocks, cache.schemes.salvage.divisions) + 1;
    return {
      ...SALVAGE.storage(cache),
      ...storageBySet(cache, { flags }),
      ...registerStorage(cache),
    };
  },
  repair: (faults) => repairedAfterPermuting(faults, latinPermutation(faults), SALVAGE),
};
