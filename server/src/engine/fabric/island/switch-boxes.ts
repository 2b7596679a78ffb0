/** Joins wires where channels cross. The box at (x, y) is at the top right corner of that tile. */
import { Part } from "../../../formats/resource-name";
import type { Routing } from "../architecture";
import type { GraphBuilder } from "../graph-builder";
import { type Channels, hasSwitchBox, type Wire } from "./channels";

const [LEFT, RIGHT, BOTTOM, TOP] = [0, 1, 2, 3];
const SIDES = [LEFT, RIGHT, BOTTOM, TOP];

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
const PAIRS = SIDES.flatMap((a) => SIDES.filter((b) => b > a).map((b) => [a, b]));

export function addSwitchBox(
  builder: GraphBuilder,
  routing: Routing,
  channels: Channels,
  x: number,
  y: number,
): void {
  const box: Box = {
    builder,
    routing,
    wires: [
      channels.at(Part.horizontal, y, x),
      channels.at(Part.horizontal, y, x + 1),
      channels.at(Part.vertical, x, y),
      channels.at(Part.vertical, x, y + 1),
    ],
    positions: [x, x, y, y],
  };
  if (routing.wires === "singleDriver") addMultiplexers(box);
  else addBidirectionalSwitches(box);
}

interface Box {
  readonly builder: GraphBuilder;
  readonly routing: Routing;
  /** By side: the wire on each track, and how far along those wires the box is. */
  readonly wires: readonly (readonly Wire[])[];
  readonly positions: readonly number[];
}

function addBidirectionalSwitches({ builder, routing, wires, positions }: Box): void {
  // A wire that passes through is on two sides, so the same two wires can meet more than once.
  const partners = new Map<Wire, Wire[]>();
  const connect = (from: Wire, to: Wire, type: number): void => {
    const { buffered, inputCapacitance, outputCapacitance } = routing.switches[type];
    const earlier = partners.get(from);
    if (earlier?.includes(to)) return;
    if (earlier) earlier.push(to);
    else partners.set(from, [to]);
    builder.addEdge(from.node, to.node, type);
    builder.addCapacitance(to.node, outputCapacitance);
    // The buffers that one wire feeds in one box share their first stage.
    if (buffered && !earlier) builder.addCapacitance(from.node, inputCapacitance);
  };

  PAIRS.forEach(([sideA, sideB], pair) => {
    const width = Math.min(wires[sideA].length, wires[sideB].length);
    for (let track = 0; track < width; track++) {
      const a = wires[sideA][track];
      const b = wires[sideB][PATTERNS[routing.switchBox][pair](track, width)];
      if (a === b || !hasSwitchBox(a, positions[sideA]) || !hasSwitchBox(b, positions[sideB]))
        continue;
      connect(a, b, b.segment.wireSwitch);
      connect(b, a, a.segment.wireSwitch);
    }
  });
}

/**
 * Each wire that arrives feeds one multiplexer on either side of it, and one straight ahead if it
 * ends here. The wires that end are spread by the pattern, and those that pass take turns after them.
 */
function addMultiplexers({ builder, routing, wires, positions }: Box): void {
  const isLowSide = (side: number): boolean => side === LEFT || side === BOTTOM;
  const endsHere = (wire: Wire, side: number): boolean =>
    isLowSide(side) ? wire.high === positions[side] : wire.low === positions[side] + 1;

  for (const to of SIDES) {
    const driven = wires[to].filter(
      (wire) => wire.decreasing === isLowSide(to) && endsHere(wire, to),
    );
    if (driven.length === 0) continue;
    for (const { node, segment } of driven) {
      builder.addCapacitance(node, routing.switches[segment.wireSwitch].outputCapacitance);
    }
    let turn = positions[LEFT] + positions[BOTTOM];
    for (const from of SIDES) {
      if (from === to) continue;
      const pair = PAIRS.findIndex((sides) => sides.includes(from) && sides.includes(to));
      const isStraight = from >> 1 === to >> 1;
      let ended = 0;
      for (const wire of wires[from]) {
        if (wire.decreasing === isLowSide(from) || !hasSwitchBox(wire, positions[from])) continue;
        const ends = endsHere(wire, from);
        if (isStraight && !ends) continue;
        const pattern = PATTERNS[routing.switchBox][pair];
        const next =
          driven[ends ? pattern(ended++ % driven.length, driven.length) : turn++ % driven.length];
        builder.addEdge(wire.node, next.node, next.segment.wireSwitch);
        builder.addCapacitance(
          wire.node,
          routing.switches[next.segment.wireSwitch].inputCapacitance,
        );
      }
    }
  }
}
