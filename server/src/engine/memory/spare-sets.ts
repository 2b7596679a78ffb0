/** What the schemes share that repair each set by itself, and so can use spare sets. */
import { range } from "../../base/arrays";
import { shortfallChance } from "../../base/spares";
import type { CacheDescription } from "../../formats/memory/cache-description";
import { allBlocks, cellsPerBlock } from "./fault-map";
import { NO_FRAME, type RepairedCache, type StorageCost } from "./scheme";

/** The row of the array that serves each set. The best spares replace the worst sets, if better. */
export function chooseRows({ sets, spareSets }: CacheDescription, worth: Int32Array): Int32Array {
  const rows = new Int32Array(sets).map((_, set) => set);
  if (spareSets === 0) return rows;
  const worst = rows.toSorted((a, b) => worth[a] - worth[b]);
  const spares = range(sets, sets + spareSets).sort((a, b) => worth[b] - worth[a]);
  for (let at = 0; at < Math.min(sets, spareSets) && worth[spares[at]] > worth[worst[at]]; at++)
    rows[worst[at]] = spares[at];
  return rows;
}

export function ownCells(cache: CacheDescription): RepairedCache["cellOf"] {
  const cells = cellsPerBlock(cache);
  return (frame, cell) => frame * cells + cell;
}

/** `unusable` has a 1 for each block that is no frame. */
export function repairedBySet(
  cache: CacheDescription,
  unusable: Uint8Array,
  cellOf = ownCells(cache),
): RepairedCache {
  const { sets, spareSets, ways } = cache;
  const frames = new Int32Array(sets + spareSets);
  for (let row = 0, block = 0; row < frames.length; row++) {
    let usable = ways;
    for (const end = block + ways; block < end; block++) usable -= unusable[block];
    frames[row] = usable;
  }
  const rows = chooseRows(cache, frames);
  return {
    works: rows.every((row) => frames[row] > 0),
    usableBlocks: rows.reduce((total, row) => total + frames[row], 0),
    frameAt: (set, way) => (unusable[rows[set] * ways + way] ? NO_FRAME : rows[set] * ways + way),
    cellOf,
  };
}

/** `perBlock` is paid in the spare sets too. */
export function storageBySet(cache: CacheDescription, perBlock: StorageCost): StorageCost {
  const parts = Object.entries(perBlock).map(([part, bits]) => [part, bits * allBlocks(cache)]);
  const spare = cache.spareSets * cache.ways * cellsPerBlock(cache);
  return { ...Object.fromEntries(parts), ...(spare > 0 && { spareSets: spare }) };
}

export function yieldBySet({ sets, spareSets }: CacheDescription, setFailure: number): number {
  return 1 - shortfallChance(sets, sets + spareSets, setFailure);
}
