import type { Architecture } from "./architecture";

/** Logic tiles run from (1, 1) to (width, height). A ring of pad tiles without corners surrounds them. */
export interface Grid {
  readonly width: number;
  readonly height: number;
}

export interface Tile {
  readonly x: number;
  readonly y: number;
}

export function isLogicTile({ width, height }: Grid, x: number, y: number): boolean {
  return x >= 1 && x <= width && y >= 1 && y <= height;
}

/** The columns that hold clusters rather than hard blocks. */
export function clusterColumns({ layout }: Architecture, { width }: Grid): number[] {
  const columns: number[] = [];
  for (let x = 1; x <= width; x++) {
    const isHard = layout.hardColumns.some(({ first, repeat }) =>
      repeat > 0 ? x >= first && (x - first) % repeat === 0 : x === first,
    );
    if (!isHard) columns.push(x);
  }
  return columns;
}

/** In order around the die, so that neighbours in the list are neighbours on it. */
export function padTiles({ width, height }: Grid): Tile[] {
  const tiles: Tile[] = [];
  for (let x = 1; x <= width; x++) tiles.push({ x, y: 0 });
  for (let y = 1; y <= height; y++) tiles.push({ x: width + 1, y });
  for (let x = width; x >= 1; x--) tiles.push({ x, y: height + 1 });
  for (let y = height; y >= 1; y--) tiles.push({ x: 0, y });
  return tiles;
}

export interface GridCapacity {
  readonly clusters: number;
  readonly pads: number;
}

export function capacityOf(architecture: Architecture, grid: Grid): GridCapacity {
  return {
    clusters: clusterColumns(architecture, grid).length * grid.height,
    pads: 2 * (grid.width + grid.height) * architecture.pads.perTile,
  };
}

/** The smallest grid of the architecture's shape that has the room, or else its largest. */
export function gridFor(
  architecture: Architecture,
  needed: GridCapacity,
  longestSide: number,
): Grid {
  const { fixed, aspectRatio } = architecture.layout;
  if (fixed) return fixed;
  const shorter = Math.min(aspectRatio, 1 / aspectRatio);
  for (let side = 1; ; side++) {
    const other = Math.max(1, Math.round(side * shorter));
    const grid = aspectRatio >= 1 ? { width: side, height: other } : { width: other, height: side };
    const { clusters, pads } = capacityOf(architecture, grid);
    if ((clusters >= needed.clusters && pads >= needed.pads) || side === longestSide) return grid;
  }
}
