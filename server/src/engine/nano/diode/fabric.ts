/**
 * A diode fabric as a graph. A node is a bundle: all rows, or all columns, of one nanoblock.
 *
 * Three edges leave a bundle, and each costs one device: a diode turns a signal onto the other
 * bundle of its nanoblock, and a switch passes it to one of the two nanoblocks diagonally ahead.
 * A bundle's wires run on into the switch blocks, so its capacity is theirs too.
 */
import { range, sum } from "../../../base/arrays";
import {
  type FabricSize,
  headingOf,
  isNanoblock,
  nanoWire,
  ROW,
} from "../../../formats/nano/wires";
import { reachableFrom } from "../reachable";
import type { NanoChip } from "./chip";

/** Twice its block, plus its axis. A block is y × side + x. */
export type Bundle = number;

export const NO_BUNDLE: Bundle = -1;
export const EDGES_PER_BUNDLE = 3;

export interface DiodeFabric extends FabricSize {
  /** Three for each bundle, the turn first. */
  readonly next: Int32Array;
  /** By bundle: its sound wires, and the switch block into which they lead. */
  readonly capacity: Int32Array;
  readonly exit: Int32Array;
}

export function diodeFabricOf(size: FabricSize, chip: NanoChip): DiodeFabric {
  const { side, rows, columns } = size;
  const next = new Int32Array(EDGES_PER_BUNDLE * 2 * side * side).fill(NO_BUNDLE);
  const capacity = new Int32Array(2 * side * side);
  const exit = new Int32Array(capacity.length);
  const isLive = (x: number, y: number): boolean =>
    x >= 0 && y >= 0 && x < side && y < side && !chip.isDead(x, y);
  for (let bundle = 0; bundle < capacity.length; bundle++) {
    const [x, y, axis] = [(bundle >> 1) % side, Math.floor((bundle >> 1) / side), bundle & 1];
    if (!isNanoblock(x, y) || !isLive(x, y)) continue;
    const wires = axis === ROW ? rows : columns;
    capacity[bundle] = wires;
    for (let index = 0; chip.isBroken && index < wires; index++)
      if (chip.isBroken(nanoWire(x, y, axis, index))) capacity[bundle]--;
    next[EDGES_PER_BUNDLE * bundle] = bundle ^ 1;
    const [aheadX, aheadY] = axis === ROW ? [x + headingOf(x, y), y] : [x, y + headingOf(x, y)];
    exit[bundle] = aheadY * side + aheadX;
    if (!isLive(aheadX, aheadY)) continue;
    [-1, 1].forEach((aside, at) => {
      const [toX, toY] = axis === ROW ? [aheadX, y + aside] : [x + aside, aheadY];
      if (isLive(toX, toY))
        next[EDGES_PER_BUNDLE * bundle + 1 + at] = 2 * (toY * side + toX) + (axis ^ 1);
    });
  }
  // Nothing can pass through a bundle whose wires are all broken.
  next.forEach((to, edge) => {
    if (to !== NO_BUNDLE && capacity[to] === 0) next[edge] = NO_BUNDLE;
  });
  return { side, rows, columns, next, capacity, exit };
}

export function hasEdge({ next }: DiodeFabric, from: Bundle, to: Bundle): boolean {
  const first = EDGES_PER_BUNDLE * from;
  return next[first] === to || next[first + 1] === to || next[first + 2] === to;
}

/** By block: whether it can send to the largest part in which all reach all, and receive from it. */
export interface Connectivity {
  readonly sends: Uint8Array;
  readonly receives: Uint8Array;
}

const PARTS_TRIED = 16;

/** Some corners lack inputs or outputs, and dead blocks cut off more. */
export function connectivityOf({ next, capacity }: DiodeFabric): Connectivity {
  const blocks = capacity.length / 2;
  const isWhole = (block: number): boolean =>
    capacity[2 * block] > 0 && capacity[2 * block + 1] > 0;
  const [after, before] = [0, 1].map(() => range(0, blocks).map((): number[] => []));
  next.forEach((to, edge) => {
    const from = Math.floor(edge / EDGES_PER_BUNDLE) >> 1;
    if (to === NO_BUNDLE || !isWhole(from) || !isWhole(to >> 1)) return;
    after[from].push(to >> 1);
    before[to >> 1].push(from);
  });

  const whole = range(0, blocks).filter(isWhole);
  let best = { sends: new Uint8Array(blocks), receives: new Uint8Array(blocks) } as Connectivity;
  let mostJoined = 0;
  const starts = Math.min(PARTS_TRIED, whole.length);
  for (let tried = 0; tried < starts && 2 * mostJoined <= whole.length; tried++) {
    const start = whole[Math.floor(((tried + 0.5) * whole.length) / starts)];
    const [sends, receives] = [before, after].map((edges) =>
      reachableFrom(start, blocks, (block) => edges[block]),
    );
    const joined = sum(sends.map((isSender, block) => isSender & receives[block]));
    if (joined > mostJoined) [best, mostJoined] = [{ sends, receives }, joined];
  }
  return best;
}
