/** How the cells lie on the chip. A row of a sub-array is one set's blocks in that sub-array's ways. */
import type { CacheDescription } from "../../formats/memory/cache-description";
import { cellsPerBlock } from "./fault-map";

/** Sub-arrays are numbered across the ways first, and then down the sets. */
export interface SubarrayGrid {
  readonly across: number;
  readonly down: number;
  readonly rows: number;
  readonly columns: number;
}

export function subarrayGrid(cache: CacheDescription): SubarrayGrid {
  const across = cache.ways / cache.subarrayWays;
  const down = cache.subarrays / across;
  const columns = cache.subarrayWays * cellsPerBlock(cache);
  return { across, down, rows: cache.sets / down, columns };
}

/** Of one sub-array's spare rows and columns. */
export function spareCells(cache: CacheDescription): number {
  const { rows, columns } = subarrayGrid(cache);
  return cache.spareRows * columns + cache.spareColumns * rows;
}

type LayoutCosts = Required<Omit<CacheDescription["layout"], "preset">>;

const LAYOUT_PRESETS: Record<CacheDescription["layout"]["preset"], LayoutCosts> = {
  ideal: { wireYield: 1, areaPerSubarray: 0, areaPerSpare: 0 },
  // Fitted to Tables I and II of Hsuing and others, who publish neither their wires nor their areas.
  "hsuing-fitted": {
    wireYield: { 12: 0.88, 48: 0.8, 96: 0.61 },
    areaPerSubarray: 0.001,
    areaPerSpare: 0.3,
  },
};

function layoutCosts({ layout }: CacheDescription): LayoutCosts {
  return { ...LAYOUT_PRESETS[layout.preset], ...layout };
}

/** Geometric between the given counts and past the last. Below the first, it stays at the first's. */
export function wireYield(cache: CacheDescription): number {
  const given = layoutCosts(cache).wireYield;
  if (typeof given === "number") return given;
  const points = Object.entries(given).map(([count, share]) => ({ count: Number(count), share }));
  const above = points.findIndex(({ count }) => count >= cache.subarrays);
  if (above === 0 || points.length < 2) return points.at(0)?.share ?? 1;
  const [from, to] = above < 0 ? points.slice(-2) : points.slice(above - 1);
  const along = (cache.subarrays - from.count) / (to.count - from.count);
  return Math.min(1, from.share ** (1 - along) * to.share ** along || 0);
}

/** The factor by which wires and steering logic enlarge the array. */
export function layoutArea(cache: CacheDescription, usesSpareLines: boolean): number {
  const { areaPerSubarray, areaPerSpare } = layoutCosts(cache);
  const further = Math.max(0, cache.spareRows - 1) + Math.max(0, cache.spareColumns - 1);
  const steering = usesSpareLines ? (1 + areaPerSpare) ** further : 1;
  return (1 + areaPerSubarray * cache.subarrays) * steering;
}
