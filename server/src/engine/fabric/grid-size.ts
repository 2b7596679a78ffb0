/** How much room a grid has, and which grid a design gets. */
import { largest, range } from "../../base/arrays";
import type { Architecture, RingArchitecture, TiledArchitecture } from "./architecture";
import { Floorplan, type Spot } from "./floorplan";
import { clusterColumns, type Grid } from "./grid";
import type { SpotKind } from "./tiled/tiling";

/** A spot may hold either kind of pad, so `pads` can be less than the sum of the two. */
export interface GridCapacity {
  readonly clusters: number;
  readonly pads: number;
  readonly inputs: number;
  readonly outputs: number;
  /** By index into `Tiling.blocks`. */
  readonly blocks?: readonly number[];
}

/** A number is a type of block. */
export type Lack = (typeof KINDS)[number] | number;

const KINDS = ["clusters", "pads", "inputs", "outputs"] as const;
/** What has not grown from one of these widths to the next is taken never to grow. */
const GROWTH_CHECKS = [48, 96, 192];

export function amountOf(capacity: GridCapacity, kind: Lack): number {
  return typeof kind === "number" ? (capacity.blocks?.[kind] ?? 0) : capacity[kind];
}

/** The first of which there is too little, if any. */
export function lackOf(room: GridCapacity, needed: GridCapacity): Lack | undefined {
  return [...(needed.blocks?.keys() ?? []), ...KINDS].find(
    (kind) => amountOf(room, kind) < amountOf(needed, kind),
  );
}

export function roomIn(spots: readonly Spot[]): GridCapacity {
  const count = (...kinds: SpotKind[]): number =>
    spots.filter(({ holds }) => holds.some((kind) => kinds.includes(kind))).length;
  const blocks: number[] = [];
  for (const { holds } of spots)
    for (const kind of holds) if (typeof kind === "number") blocks[kind] = (blocks[kind] ?? 0) + 1;
  return {
    blocks,
    clusters: count("cluster"),
    pads: count("input", "output"),
    inputs: count("input"),
    outputs: count("output"),
  };
}

export function capacityOf(architecture: Architecture, grid: Grid): GridCapacity {
  if (architecture.tiling)
    return roomIn(
      new Floorplan(architecture, grid).spotsFor(
        "input",
        "output",
        ...architecture.tiling.blocks.keys(),
      ),
    );
  const clusters = clusterColumns(architecture, grid).length * grid.height;
  const pads = 2 * (grid.width + grid.height) * architecture.pads.perTile;
  return { clusters, pads, inputs: pads, outputs: pads };
}

/** The smallest grid of the architecture's shape that has the room and `suits`, or else its largest. */
export function gridFor(
  architecture: Architecture,
  needed: GridCapacity,
  longestSide: number,
  suits: (grid: Grid) => boolean = () => true,
): Grid {
  if (architecture.layout.fixed) return architecture.layout.fixed;
  return architecture.tiling
    ? tiledGridFor(architecture, needed, longestSide, suits)
    : ringGridFor(architecture, needed, longestSide);
}

function ringGridFor(
  architecture: RingArchitecture,
  needed: GridCapacity,
  longestSide: number,
): Grid {
  const { aspectRatio } = architecture.layout;
  const shorter = Math.min(aspectRatio, 1 / aspectRatio);
  for (let side = 1; ; side++) {
    const other = Math.max(1, Math.round(side * shorter));
    const grid = aspectRatio >= 1 ? { width: side, height: other } : { width: other, height: side };
    if (!lackOf(capacityOf(architecture, grid), needed) || side === longestSide) return grid;
  }
}

/** As in VPR, the width grows by one, and the aspect ratio counts the rim. */
function tiledGridFor(
  architecture: TiledArchitecture,
  needed: GridCapacity,
  longestSide: number,
  suits: (grid: Grid) => boolean,
): Grid {
  const { layout, tiling } = architecture;
  const heightAt = (width: number): number =>
    Math.min(longestSide, Math.round((width + 2) / layout.aspectRatio) - 2);
  const clustersPerTile = largest(
    tiling.types.map(({ slots }) => slots.filter(({ holds }) => holds.includes("cluster")).length),
  );
  let earlier: GridCapacity | undefined;
  for (const width of range(1, longestSide)) {
    const grid = { width, height: heightAt(width) };
    if (grid.height < 1 || (width + 2) * (grid.height + 2) * clustersPerTile < needed.clusters)
      continue;
    const room = capacityOf(architecture, grid);
    const lacking = lackOf(room, needed);
    if (lacking === undefined && suits(grid)) return grid;
    if (!GROWTH_CHECKS.includes(width)) continue;
    if (earlier && (lacking === undefined || amountOf(room, lacking) <= amountOf(earlier, lacking)))
      return grid;
    earlier = room;
  }
  return { width: longestSide, height: Math.max(1, heightAt(longestSide)) };
}
