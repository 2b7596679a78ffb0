/** Orders in which a scan visits tiles (Zhang, 2011). */
import { least } from "d3-array";
import type { Grid, Tile } from "../../fabric/grid";

/** A corner, and a unit step along each side. A curve leaves it at the far end of `along`. */
interface CurveBlock {
  readonly corner: Tile;
  readonly along: BlockSide;
  readonly across: BlockSide;
}

interface BlockSide extends Tile {
  readonly length: number;
}

interface Rectangle extends Tile, Grid {}

const moved = (tile: Tile, side: BlockSide, steps: number): Tile => ({
  x: tile.x + side.x * steps,
  y: tile.y + side.y * steps,
});
const cut = (side: BlockSide, length: number): BlockSide => ({ ...side, length });
const reversed = ({ x, y, length }: BlockSide): BlockSide => ({ x: -x, y: -y, length });
const evenHalf = ({ length }: BlockSide): number => 2 * Math.round(length / 4);

/** Every tile of a rectangle once, by unit steps from (0, 0). A long one is taken square by square. */
export function pseudoHilbert(width: number, height: number): Tile[] {
  const sides = [
    { x: 1, y: 0, length: width },
    { x: 0, y: 1, length: height },
  ];
  const [long, short] = width >= height ? sides : sides.reverse();
  const depth = Math.max(0, Math.floor(Math.log2(short.length / 2)));
  const stride = short.length + (short.length % 2);
  const tiles: Tile[] = [];
  let [corner, left] = [{ x: 0, y: 0 }, long.length];
  for (; left >= 2 * stride; left -= stride) {
    fill(tiles, { corner, along: cut(long, stride), across: short }, depth);
    corner = moved(corner, long, stride);
  }
  // By parity, no curve joins the ends of an odd side while the other side is even.
  const rest = cut(long, left);
  const [along, across] = left % 2 === 1 && short.length % 2 === 0 ? [short, rest] : [rest, short];
  fill(tiles, { corner, along, across }, depth);
  return tiles;
}

/** Hilbert's four quarters. The first cut of each side is even, so every quarter keeps the parity. */
function fill(tiles: Tile[], { corner, along, across }: CurveBlock, depth: number): void {
  if (depth === 0) return zigzag(tiles, { corner, along, across });
  const [near, low] = [cut(along, evenHalf(along)), cut(across, evenHalf(across))];
  const far = cut(along, along.length - near.length);
  const high = cut(across, across.length - low.length);
  const above = moved(corner, across, low.length);
  const last = moved(moved(above, across, -1), along, along.length - 1);
  const quarters = [
    { corner, along: low, across: near },
    { corner: above, along: near, across: high },
    { corner: moved(above, along, near.length), along: far, across: high },
    { corner: last, along: reversed(low), across: reversed(far) },
  ];
  for (const quarter of quarters) fill(tiles, quarter, depth - 1);
}

/** Up and down. Of an odd number of columns, the last two are descended together. */
function zigzag(tiles: Tile[], { corner, along, across }: CurveBlock): void {
  const visit = (column: number, row: number): unknown =>
    tiles.push(moved(moved(corner, along, column), across, row));
  const top = across.length - 1;
  const single = along.length % 2 === 1 && along.length > 1 ? along.length - 2 : along.length;
  for (let column = 0; column < single; column++)
    for (let row = 0; row <= top; row++) visit(column, column % 2 === 0 ? row : top - row);
  if (single === along.length) return;
  for (let row = top; row >= 0; row--)
    for (const offset of row % 2 === 0 ? [0, 1] : [1, 0]) visit(single + offset, row);
}

/**
 * Around hard blocks: a curve through each free rectangle. Wires can cross a hard block, so any
 * rectangle may follow any other, and the next is the one with the nearest corner.
 */
export function hilbertOrder(free: readonly Tile[]): Tile[] {
  const left = new Set(rectanglesOf(free));
  let order: Tile[] = [];
  while (left.size > 0) {
    const from = order.at(-1) ?? { x: 0, y: 0 };
    const entries = [...left].flatMap((rectangle) => {
      const { x, y, width, height } = rectangle;
      return [1, -1].flatMap((dx) =>
        [1, -1].map((dy) => ({
          ...{ rectangle, dx, dy },
          ...{ x: dx > 0 ? x : x + width - 1, y: dy > 0 ? y : y + height - 1 },
        })),
      );
    });
    const { rectangle, x, y, dx, dy } =
      least(entries, (entry) => Math.abs(entry.x - from.x) + Math.abs(entry.y - from.y)) ??
      entries[0];
    left.delete(rectangle);
    const curve = pseudoHilbert(rectangle.width, rectangle.height);
    order = order.concat(curve.map((tile) => ({ x: x + dx * tile.x, y: y + dy * tile.y })));
  }
  return order;
}

/** The baseline: row after row, turning at each end. */
export function snakeOrder(free: readonly Tile[]): Tile[] {
  return free
    .map(({ x, y }) => ({ x, y }))
    .sort((a, b) => a.y - b.y || (a.y % 2 === 1 ? a.x - b.x : b.x - a.x));
}

/** Runs of free tiles in each column, joined where the column before has the same. */
function rectanglesOf(free: readonly Tile[]): Rectangle[] {
  const runs: Rectangle[] = [];
  for (const { x, y } of free.toSorted((a, b) => a.x - b.x || a.y - b.y)) {
    const last = runs.at(-1);
    if (last?.x === x && last.y + last.height === y)
      runs[runs.length - 1] = { ...last, height: last.height + 1 };
    else runs.push({ x, y, width: 1, height: 1 });
  }
  const byRightEdge = new Map<string, Rectangle>();
  for (const run of runs) {
    const keyAt = (x: number): string => `${x} ${run.y} ${run.height}`;
    const before = byRightEdge.get(keyAt(run.x));
    byRightEdge.delete(keyAt(run.x));
    byRightEdge.set(keyAt(run.x + 1), before ? { ...before, width: before.width + 1 } : run);
  }
  return [...byRightEdge.values()];
}
