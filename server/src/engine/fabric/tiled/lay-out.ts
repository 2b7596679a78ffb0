/** Applies the rules of a layout to a grid of one size. */
import { valueOf } from "../../../formats/arch-xml/formula";
import { NONE } from "../graph";
import type { Grid, Tile } from "../grid";
import type { Region, Stretch, TileShape, Tiling } from "./tiling";

type Size = Pick<TileShape, "width" | "height">;

export const ONE_PLACE: Size = { width: 1, height: 1 };

/** At its lowest, leftmost place. */
export interface PlacedTile extends Tile {
  readonly type: number;
}

export function variablesOf(grid: Grid, size: Size): Record<string, number> {
  return { W: grid.width + 2, H: grid.height + 2, w: size.width, h: size.height };
}

/** The columns and the rows at which a tile of this size starts. */
export function startsIn({ x, y }: Region, grid: Grid, size: Size): [number[], number[]] {
  const values = variablesOf(grid, size);
  const along = (stretch: Stretch, length: number, extent: number): number[] => {
    const [start, end] = [valueOf(stretch.start, values), valueOf(stretch.end, values)];
    const step = Math.max(length, valueOf(stretch.step, values));
    const period = Math.max(0, valueOf(stretch.repeat, values)) || Infinity;
    const starts = new Set<number>();
    for (let shift = 0; start >= 0 && start + shift < extent; shift += period) {
      const last = Math.min(end + shift, extent - 1) - length + 1;
      for (let at = start + shift; at <= last; at += step) starts.add(at);
    }
    return [...starts];
  };
  return [along(x, size.width, values.W), along(y, size.height, values.H)];
}

/**
 * By column, and then by row. A tile is put down unless a place of it has a higher priority, and
 * what is left of the tiles that it overlaps goes. As in VPR, a tile that is put exactly onto one
 * of its own type goes with it, and leaves its places empty and open to any later rule.
 */
export function layOut({ types, rules }: Tiling, grid: Grid): PlacedTile[] {
  const rows = grid.height + 2;
  const tileAt = new Array<PlacedTile | undefined>((grid.width + 2) * rows).fill(undefined);
  const priorityAt = new Float64Array(tileAt.length).fill(-Infinity);
  const placesOf = ({ x, y, type }: PlacedTile): number[] => {
    const { width, height } = types[type] ?? ONE_PLACE;
    const places: number[] = [];
    for (let column = x; column < x + width; column++)
      for (let row = y; row < y + height; row++) places.push(column * rows + row);
    return places;
  };
  const cover = (tile: PlacedTile, by: PlacedTile | undefined, priority: number): void => {
    for (const place of placesOf(tile)) [tileAt[place], priorityAt[place]] = [by, priority];
  };
  const put = (tile: PlacedTile, priority: number): void => {
    const places = placesOf(tile);
    if (places.some((place) => priorityAt[place] > priority)) return;
    const old = tileAt[places[0]];
    const isTwin = old?.type === tile.type && old.x === tile.x && old.y === tile.y;
    for (const place of places) {
      const overlapped = tileAt[place];
      if (overlapped) cover(overlapped, undefined, -Infinity);
    }
    if (!isTwin) cover(tile, tile.type === NONE ? undefined : tile, priority);
  };

  for (const rule of rules) {
    const [xs, ys] = startsIn(rule, grid, types[rule.type] ?? ONE_PLACE);
    for (const x of xs) for (const y of ys) put({ x, y, type: rule.type }, rule.priority);
  }
  return tileAt.filter(
    (tile, place): tile is PlacedTile => tile !== undefined && tile.x * rows + tile.y === place,
  );
}
