/**
 * The fewest devices between two bundles of a fabric without borders or defects. The fabric repeats,
 * so four tables serve every pair, and no real route is shorter.
 */
import { headingOf, isNanoblock } from "../../../formats/nano/wires";
import { PERFECT_CHIP } from "./chip";
import { type Bundle, diodeFabricOf, EDGES_PER_BUNDLE, NO_BUNDLE } from "./fabric";

export class DeviceDistances {
  private static latest?: DeviceDistances;

  /** Devices from a to b are `table[from[a] + to[b]]`. */
  readonly table: Uint16Array;
  readonly from: Int32Array;
  readonly to: Int32Array;

  static forSide(side: number): DeviceDistances {
    if (this.latest?.side !== side) this.latest = new DeviceDistances(side);
    return this.latest;
  }

  private constructor(private readonly side: number) {
    const wide = 2 * side + 3;
    const bundles = 2 * wide * wide;
    const { next } = diodeFabricOf({ side: wide, rows: 1, columns: 1 }, PERFECT_CHIP);
    // One start for each axis of the two kinds of nanoblock, near the middle.
    const middle = 2 * (side * wide + side);
    const starts = [middle, middle + 1, middle + 4, middle + 5];
    this.table = new Uint16Array(starts.length * bundles);
    starts.forEach((start, kind) =>
      measureFrom(start, next, this.table.subarray(kind * bundles, (kind + 1) * bundles)),
    );

    this.from = new Int32Array(2 * side * side);
    this.to = new Int32Array(this.from.length);
    for (let bundle = 0; bundle < this.from.length; bundle++) {
      const [x, y, axis] = [(bundle >> 1) % side, Math.floor((bundle >> 1) / side), bundle & 1];
      if (!isNanoblock(x, y)) continue;
      const kind = (headingOf(x, y) > 0 ? 0 : 2) + axis;
      const offset = 2 * (y * wide + x);
      this.from[bundle] = kind * bundles + (starts[kind] & ~1) - offset;
      this.to[bundle] = offset + axis;
    }
  }
}

function measureFrom(start: Bundle, next: Int32Array, devices: Uint16Array): void {
  const queue = new Int32Array(devices.length);
  queue[0] = start;
  for (let head = 0, tail = 1; head < tail; head++) {
    const bundle = queue[head];
    for (let edge = EDGES_PER_BUNDLE * bundle; edge < EDGES_PER_BUNDLE * (bundle + 1); edge++) {
      const to = next[edge];
      if (to === NO_BUNDLE || to === start || devices[to] > 0) continue;
      devices[to] = devices[bundle] + 1;
      queue[tail++] = to;
    }
  }
}
