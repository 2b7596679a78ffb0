/** The table of schemes, and what is worked out alike for each. */
import { sum } from "../../base/arrays";
import type { CacheDescription } from "../../formats/memory/cache-description";
import { cellsPerBlock } from "./fault-map";
import type { RepairedCache, RepairScheme } from "./scheme";
import { BIT_FIX } from "./schemes/bit-fix";
import { BLOCK_DISABLE } from "./schemes/block-disable";
import { FLIP } from "./schemes/flip";
import { FOOTPRINT } from "./schemes/footprint";
import { NONE } from "./schemes/none";
import { ONE_HOT } from "./schemes/one-hot";
import { PAD } from "./schemes/pad";
import { PAGE_COVER } from "./schemes/page-cover";
import { PERMUTE } from "./schemes/permute";
import { PERMUTE_SALVAGE } from "./schemes/permute-salvage";
import { SALVAGE } from "./schemes/salvage";
import { SALVAGE_OPTIMAL } from "./schemes/salvage-optimal";
import { SPARES } from "./schemes/spares";
import { SUBBLOCK_DISABLE } from "./schemes/subblock-disable";
import { WAY_DISABLE } from "./schemes/way-disable";
import { WORD_DISABLE } from "./schemes/word-disable";
import { BlockCache } from "./simulator/block-cache";
import type { CacheModel } from "./simulator/cache-model";
import { layoutArea } from "./subarrays";

export const REPAIR_SCHEMES: readonly RepairScheme[] = [
  NONE,
  BLOCK_DISABLE,
  WORD_DISABLE,
  BIT_FIX,
  SALVAGE,
  SALVAGE_OPTIMAL,
  SPARES,
  WAY_DISABLE,
  PAGE_COVER,
  PAD,
  SUBBLOCK_DISABLE,
  FLIP,
  FOOTPRINT,
  ONE_HOT,
  PERMUTE,
  PERMUTE_SALVAGE,
];

/** The valid and the dirty bit. */
const STATUS_BITS = 2;

export function overheadBits(scheme: RepairScheme, cache: CacheDescription): number {
  return sum(Object.values(scheme.storage(cache)));
}

/** Against the cells of the plain cache. */
export function relativeArea(scheme: RepairScheme, cache: CacheDescription): number {
  const plain = cache.sets * cache.ways * (cellsPerBlock(cache) + STATUS_BITS);
  const added = scheme.addedArea?.(cache) ?? overheadBits(scheme, cache);
  return (1 + added / plain) * layoutArea(cache, scheme.usesSpareLines ?? false);
}

export function emptyModel(cache: CacheDescription, repaired: RepairedCache): CacheModel {
  return repaired.model?.() ?? new BlockCache(cache, repaired.frameAt);
}
