import type { RingArchitecture } from "./architecture";

/** The core runs from (1, 1) to (width, height). A rim of one tile, most often of pads, surrounds it. */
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
export function clusterColumns({ layout }: RingArchitecture, { width }: Grid): number[] {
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
