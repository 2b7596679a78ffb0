/**
 * The blocks and wires of a diode fabric, and their names. y grows southward.
 *
 * Every wire belongs to a nanoblock, and runs on into the switch blocks at both its ends. So a
 * crosspoint always joins a row and a column: of one nanoblock (a diode), or of two (a switch).
 */

export const ROW = 0;
export const COLUMN = 1;
export type WireAxis = typeof ROW | typeof COLUMN;

export function across(axis: number): WireAxis {
  return axis === ROW ? COLUMN : ROW;
}

/** By (x − y) mod 4. */
const BLOCK_KINDS = [
  "nanoblock with outputs south and east",
  "switch block with outputs north and south",
  "nanoblock with outputs north and west",
  "switch block with outputs west and east",
];

export function blockKind(x: number, y: number): string {
  return BLOCK_KINDS[(x - y) & 3];
}

export function isNanoblock(x: number, y: number): boolean {
  return ((x - y) & 1) === 0;
}

/** Which way a nanoblock's signals run: 1 for south and east, -1 for north and west. */
export function headingOf(x: number, y: number): number {
  return ((x - y) & 3) === 0 ? 1 : -1;
}

export function isOnBorder(x: number, y: number, side: number): boolean {
  return x === 0 || y === 0 || x === side - 1 || y === side - 1;
}

/** One row or column: 10 bits of y, 10 of x, the axis, and 10 bits for its number. */
export type NanoWire = number;

export function nanoWire(x: number, y: number, axis: number, index: number): NanoWire {
  return (y << 21) | (x << 11) | (axis << 10) | index;
}

export interface BlockPlace {
  readonly x: number;
  readonly y: number;
}

export interface WirePlace extends BlockPlace {
  readonly axis: WireAxis;
  readonly index: number;
}

export function placeOfWire(wire: NanoWire): WirePlace {
  const axis = (wire >> 10) & 1 ? COLUMN : ROW;
  return { x: (wire >> 11) & 1023, y: wire >> 21, axis, index: wire & 1023 };
}

export function isSameBlock(a: NanoWire, b: NanoWire): boolean {
  return a >> 11 === b >> 11;
}

export function blockName({ x, y }: BlockPlace): string {
  return `x${x}y${y}`;
}

export function wireName(wire: NanoWire): string {
  const place = placeOfWire(wire);
  return `${blockName(place)}.${place.axis === ROW ? "r" : "c"}${place.index}`;
}

const WIRE_NAME = /^x(\d{1,3})y(\d{1,3})\.([rc])(\d{1,3})$/i;

export function parseWire(text: string): NanoWire | undefined {
  const [, x, y, axis, index] = WIRE_NAME.exec(text) ?? [];
  return axis ? nanoWire(+x, +y, /r/i.test(axis) ? ROW : COLUMN, +index) : undefined;
}

/** The block in which a signal can pass from one wire to the other, if there is one. */
export function crossingOf(from: NanoWire, to: NanoWire): BlockPlace | undefined {
  const [source, target] = [placeOfWire(from), placeOfWire(to)];
  const { x, y, axis } = source;
  if (axis === target.axis) return undefined;
  if (isSameBlock(from, to)) return { x, y };
  const [dx, dy] = [target.x - x, target.y - y];
  const [ahead, aside] = axis === ROW ? [dx, dy] : [dy, dx];
  if (ahead !== headingOf(x, y) || Math.abs(aside) !== 1) return undefined;
  return axis === ROW ? { x: target.x, y } : { x, y: target.y };
}

export interface FabricSize {
  /** Blocks along each edge. */
  readonly side: number;
  /** Of each nanoblock. */
  readonly rows: number;
  readonly columns: number;
}

/** Why a fabric of this size has no such block, if so. */
export function blockProblem(block: BlockPlace, { side }: FabricSize): string | undefined {
  if (block.x < side && block.y < side) return undefined;
  return `${blockName(block)} lies outside the grid of ${side} by ${side} blocks.`;
}

export function wireProblem(wire: NanoWire, size: FabricSize): string | undefined {
  const place = placeOfWire(wire);
  if (!isNanoblock(place.x, place.y))
    return `${blockName(place)} is a switch block. Wires are named after nanoblocks.`;
  const [wires, noun] = place.axis === ROW ? [size.rows, "rows"] : [size.columns, "columns"];
  if (place.index >= wires) return `A nanoblock's ${noun} are numbered 0 to ${wires - 1}.`;
  return blockProblem(place, size);
}
