/** Which wires meet where channels cross. The box at (x, y) is at the top right corner of that tile. */
import { Part } from "../../../formats/resource-name";
import type { Routing } from "../architecture";
import { type Channels, hasSwitchBox, type Wire } from "./channels";

const [LEFT, RIGHT, BOTTOM, TOP] = [0, 1, 2, 3];
export const BOX_SIDES = [LEFT, RIGHT, BOTTOM, TOP];

/** For each pair of sides, lower first: the track on the second that track t of w meets. */
type Permutation = (track: number, width: number) => number;
const same: Permutation = (t) => t;
const mirrored: Permutation = (t, w) => w - 1 - t;
const PATTERNS: Record<Routing["switchBox"], Permutation[]> = {
  subset: [same, same, same, same, same, same],
  universal: [same, same, mirrored, mirrored, same, same],
  wilton: [
    same,
    (t, w) => (w + t - 1) % w,
    (t, w) => (w - t) % w,
    (t, w) => (2 * w - 2 - t) % w,
    (t, w) => (w + t - 1) % w,
    same,
  ],
};
const PAIRS = BOX_SIDES.flatMap((a) => BOX_SIDES.filter((b) => b > a).map((b) => [a, b]));

/** By side: the wire on each track, and how far along those wires the box is. */
export interface Crossing {
  readonly wires: readonly (readonly Wire[])[];
  readonly positions: readonly number[];
}

/** Takes one switch of a pattern. The same two wires may come more than once. */
export type LinkVisitor = (from: Wire, to: Wire, fromSide: number, toSide: number) => void;

export function crossingAt(channels: Channels, x: number, y: number): Crossing {
  return {
    wires: [
      channels.at(Part.horizontal, y, x),
      channels.at(Part.horizontal, y, x + 1),
      channels.at(Part.vertical, x, y),
      channels.at(Part.vertical, x, y + 1),
    ],
    positions: [x, x, y, y],
  };
}

export const isLowSide = (side: number): boolean => side === LEFT || side === BOTTOM;
export const isHorizontalSide = (side: number): boolean => side === LEFT || side === RIGHT;
export const isStraight = (from: number, to: number): boolean =>
  isHorizontalSide(from) === isHorizontalSide(to);

export function endsAt({ positions }: Crossing, wire: Wire, side: number): boolean {
  return isLowSide(side) ? wire.high === positions[side] : wire.low === positions[side] + 1;
}

/** The single-driver wires that start on one side. */
export function drivenOn(crossing: Crossing, side: number): Wire[] {
  return crossing.wires[side].filter(
    (wire) => wire.decreasing === isLowSide(side) && endsAt(crossing, wire, side),
  );
}

export function linkBidirectional(
  pattern: Routing["switchBox"],
  { wires, positions }: Crossing,
  link: LinkVisitor,
): void {
  PAIRS.forEach(([sideA, sideB], pair) => {
    const width = Math.min(wires[sideA].length, wires[sideB].length);
    for (let track = 0; track < width; track++) {
      const a = wires[sideA][track];
      const b = wires[sideB][PATTERNS[pattern][pair](track, width)];
      if (a === b || !hasSwitchBox(a, positions[sideA]) || !hasSwitchBox(b, positions[sideB]))
        continue;
      link(a, b, sideA, sideB);
      link(b, a, sideB, sideA);
    }
  });
}

/**
 * Each wire that arrives feeds one multiplexer on either side of it, and one straight ahead if it
 * ends here. The wires that end are spread by the pattern, and those that pass take turns after them.
 */
export function linkMultiplexers(
  pattern: Routing["switchBox"],
  crossing: Crossing,
  to: number,
  link: LinkVisitor,
): void {
  const { wires, positions } = crossing;
  const driven = drivenOn(crossing, to);
  if (driven.length === 0) return;
  let turn = positions[LEFT] + positions[BOTTOM];
  for (const from of BOX_SIDES) {
    if (from === to) continue;
    const pair = PAIRS.findIndex((sides) => sides.includes(from) && sides.includes(to));
    const permute = PATTERNS[pattern][pair];
    let ended = 0;
    for (const wire of wires[from]) {
      if (wire.decreasing === isLowSide(from) || !hasSwitchBox(wire, positions[from])) continue;
      const ends = endsAt(crossing, wire, from);
      if (isStraight(from, to) && !ends) continue;
      const next = ends ? permute(ended++ % driven.length, driven.length) : turn++ % driven.length;
      link(wire, driven[next], from, to);
    }
  }
}
