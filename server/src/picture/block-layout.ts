/**
 * Lays out a part of a block: its children in columns, and its wires in the gutters between those.
 * A wire that skips a column, or runs back, passes below them all on a row of its own.
 *
 * Invariant: inputs lie on whole multiples of `PITCH` and outputs halfway between, so the level
 * pieces of two wires never run into each other.
 */
import { largest, range } from "../base/arrays";
import { groupBy } from "../base/group";
import type { BlockPart, PartLink, PartPin } from "../protocol/block-diagram";
import { type Point, shortened } from "./shapes";

export const PITCH = 12;
/** The width of a character of a title, and of a pin's name. */
export const TITLE_CHARACTER = 6.6;
const SMALL_CHARACTER = 5.6;

const LANE = 5;
const GUTTER_EDGE = 8;

export interface LaidWire {
  readonly net?: string;
  /** x1, y1, x2, y2 each. */
  readonly pieces: readonly (readonly number[])[];
  readonly joints: readonly Point[];
}

/** All in pixels from its own top left corner. */
export interface LaidPart {
  readonly part: BlockPart;
  readonly width: number;
  readonly height: number;
  readonly pinY: ReadonlyMap<string, number>;
  readonly children: readonly { readonly at: Point; readonly laid: LaidPart }[];
  readonly wires: readonly LaidWire[];
  /** From where to where its first gutter runs. */
  readonly crossbar?: readonly [left: number, right: number];
}

export function widthOfNames(names: readonly string[]): number {
  return SMALL_CHARACTER * largest(names.map((name) => shortened(name).length));
}

const marginFor = (pins: readonly PartPin[]): number =>
  widthOfNames(pins.map(({ name }) => name)) + 4;

export function layOutPart(part: BlockPart): LaidPart {
  return part.inner ? layOutOpen(part, part.inner) : layOutClosed(part);
}

function layOutClosed(part: BlockPart): LaidPart {
  const { name, note, inputs, outputs } = part;
  const first = note === undefined ? 2 : 3;
  return {
    part,
    width:
      10 +
      Math.max(
        marginFor(inputs) + marginFor(outputs),
        TITLE_CHARACTER * name.length,
        widthOfNames([note ?? ""]),
      ),
    height: PITCH * (first + Math.max(inputs.length, outputs.length && outputs.length + 1)),
    pinY: new Map([
      ...inputs.map(({ id }, at) => [id, PITCH * (first + at)] as const),
      ...outputs.map(({ id }, at) => [id, PITCH * (first + at + 0.5)] as const),
    ]),
    children: [],
    wires: [],
  };
}

/** By child: the longest way to it, without the links that close a loop. */
function columnsOf(children: readonly BlockPart[], links: readonly PartLink[]): number[] {
  const typeOfPin = new Map(
    children.flatMap(({ type, inputs, outputs }) =>
      [...inputs, ...outputs].map(({ id }) => [id, type] as const),
    ),
  );
  const leaving = groupBy(links, ([from]) => typeOfPin.get(from));
  const after = (type: string): string[] =>
    (leaving.get(type) ?? []).flatMap(([, to]) => typeOfPin.get(to) ?? []);
  const [order, met] = [[] as string[], new Set<string>()];
  const visit = (type: string): void => {
    if (met.has(type)) return;
    met.add(type);
    after(type).forEach(visit);
    order.unshift(type);
  };
  for (const { type } of children) visit(type);
  const column = new Map(order.map((type) => [type, 0]));
  order.forEach((type, rank) => {
    for (const next of after(type).filter((other) => order.indexOf(other) > rank))
      column.set(next, Math.max(column.get(next) ?? 0, (column.get(type) ?? 0) + 1));
  });
  return children.map(({ type }) => column.get(type) ?? 0);
}

/** Where a wire starts or ends. The part's own pins have no child. */
interface Tap {
  readonly gutter: number;
  readonly child?: number;
  y?: number;
}

/** The upright piece of one wire in one gutter. */
interface Riser {
  readonly gutter: number;
  readonly ends: readonly Tap[];
  readonly top: number;
  readonly bottom: number;
  lane: number;
}

interface WirePlan {
  readonly from: string;
  readonly source: Tap;
  readonly risers: readonly Riser[];
  /** The y at which it passes from one gutter to another. */
  readonly row?: number;
}

/** Gives every tap of the part's own its y: level with the other end if it can be, or on a new row. */
function planWires(
  links: readonly PartLink[],
  taps: ReadonlyMap<string, Tap>,
  newRow: () => number,
): WirePlan[] {
  const levelInputs = new Set<number | undefined>();
  return Array.from(groupBy(links, ([from]) => from)).flatMap(([from, own]) => {
    const source = taps.get(from);
    const ends = [...new Set(own.flatMap(([, to]) => taps.get(to) ?? []))];
    if (!source) return [];
    let row: number | undefined;
    if (source.y === undefined) {
      const level = ends.find(
        ({ gutter, child, y }) => gutter === 0 && child !== undefined && !levelInputs.has(y),
      );
      source.y = level?.y ?? (row = newRow());
      levelInputs.add(source.y);
    }
    if (ends.some(({ gutter }) => gutter !== source.gutter)) row ??= newRow() + PITCH / 2;
    ends
      .filter(({ y }) => y === undefined)
      .forEach((output, rank) => {
        const level = output.gutter === source.gutter ? source.y : row;
        const isUsable = rank === 0 && level !== undefined && level % PITCH !== 0;
        output.y = isUsable ? level : newRow() + PITCH / 2;
      });
    const risers = Array.from(
      groupBy([source, ...ends], ({ gutter }) => gutter),
      ([gutter, here]) => {
        const ys = [...here.map(({ y }) => y ?? 0), ...(row === undefined ? [] : [row])];
        return { gutter, ends: here, top: Math.min(...ys), bottom: Math.max(...ys), lane: 0 };
      },
    );
    return { from, source, risers, row };
  });
}

/** Risers that do not meet share a lane. Returns how many lanes there are. */
function assignLanes(risers: readonly Riser[]): number {
  const busyUntil: number[] = [];
  for (const riser of risers.toSorted((a, b) => a.top - b.top)) {
    if (riser.top === riser.bottom) continue;
    const free = busyUntil.findIndex((bottom) => bottom < riser.top);
    riser.lane = free < 0 ? busyUntil.length : free;
    busyUntil[riser.lane] = riser.bottom;
  }
  return busyUntil.length;
}

function layOutOpen(
  part: BlockPart,
  { children, links, crossbar }: NonNullable<BlockPart["inner"]>,
): LaidPart {
  const laid = children.map(layOutPart);
  const columns = columnsOf(children, links);
  const lastGutter = largest(columns, -1) + 1;
  const taps = new Map<string, Tap>([
    ...part.inputs.map(({ id }): [string, Tap] => [id, { gutter: 0 }]),
    ...part.outputs.map(({ id }): [string, Tap] => [id, { gutter: lastGutter }]),
  ]);
  const filled = range(0, lastGutter).map(() => 2 * PITCH);
  const tops = laid.map(({ part: { inputs, outputs }, height, pinY }, child) => {
    const [column, top] = [columns[child], filled[columns[child]]];
    filled[column] += height + PITCH;
    [inputs, outputs].forEach((pins, side) => {
      for (const { id } of pins)
        taps.set(id, { gutter: column + side, child, y: top + (pinY.get(id) ?? 0) });
    });
    return top;
  });
  let nextRow = largest(filled, 3 * PITCH);
  const newRow = (): number => (nextRow += PITCH) - PITCH;
  const plans = planWires(links, taps, newRow);
  const pinY = new Map([
    ...part.inputs.map(({ id }) => [id, taps.get(id)?.y ?? newRow()] as const),
    ...part.outputs.map(({ id }) => [id, taps.get(id)?.y ?? newRow() + PITCH / 2] as const),
  ]);

  const byGutter = groupBy(
    plans.flatMap(({ risers }) => risers),
    ({ gutter }) => gutter,
  );
  let x = marginFor(part.inputs);
  const gutters = range(0, lastGutter + 1).map((gutter) => {
    const left = x;
    const room = LANE * assignLanes(byGutter.get(gutter) ?? []) + 2 * GUTTER_EDGE;
    const right = left + Math.max(room, gutter === 0 ? widthOfNames([crossbar ?? ""]) + 12 : 0);
    x = right + largest(laid.map(({ width }, child) => (columns[child] === gutter ? width : 0)));
    return [left, right] as const;
  });
  const heading = TITLE_CHARACTER * part.name.length + widthOfNames([part.note ?? ""]) + 24;
  const width = Math.max(x + marginFor(part.outputs), heading);
  const leftOf = (child: number): number => gutters[columns[child]][1];
  const netOfPin = new Map(
    [part.inputs, ...children.map(({ outputs }) => outputs)].flat().map(({ id, net }) => [id, net]),
  );

  const wires = plans.map(({ from, source, risers, row }): LaidWire => {
    const laneX = ({ gutter, lane }: Riser): number =>
      gutters[gutter][0] + GUTTER_EDGE + LANE * lane;
    const edgeX = (tap: Tap): number =>
      tap.child === undefined
        ? tap === source
          ? 0
          : width
        : leftOf(tap.child) + (tap === source ? laid[tap.child].width : 0);
    const lanes = risers.map(laneX);
    return {
      net: netOfPin.get(from),
      pieces: [
        ...risers.flatMap((riser) => [
          [laneX(riser), riser.top, laneX(riser), riser.bottom],
          ...riser.ends.map((tap) => [edgeX(tap), tap.y ?? 0, laneX(riser), tap.y ?? 0]),
        ]),
        ...(row === undefined ? [] : [[Math.min(...lanes), row, Math.max(...lanes), row]]),
      ],
      joints: risers.flatMap((riser) =>
        riser.top < riser.bottom ? riser.ends.map(({ y = 0 }): Point => [laneX(riser), y]) : [],
      ),
    };
  });
  return {
    part,
    width,
    height: nextRow,
    pinY,
    children: laid.map((one, child) => ({ at: [leftOf(child), tops[child]], laid: one })),
    wires,
    crossbar: crossbar === undefined ? undefined : gutters[0],
  };
}
