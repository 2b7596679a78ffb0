/**
 * How many tracks the channels between regions need (Section 6 of He and Jacome). Which region
 * holds which flow differs from chip to chip, so several placements are routed.
 *
 * Any track of a channel can stand in for any other, so a channel is one node with a capacity.
 */
import { range } from "../../../base/arrays";
import { MinHeap } from "../../../base/heap";
import type { Progress } from "../../../base/progress";
import { Random } from "../../../base/random";
import type { DataFlow } from "./data-flow";
import type { NanoDesign } from "./synthesise";

const UNIT_SIDE = 3;
/** The regions of a unit, numbered row by row: from one corner outward, and farthest apart first. */
const COMPACT = [0, 1, 3, 4, 2, 6, 5, 7, 8];
const SPREAD = [0, 8, 2, 6, 4, 1, 7, 3, 5];
const RANDOM_PLACEMENTS = 6;

const PASSES = 30;
const FIRST_PRESSURE = 0.5;
const PRESSURE_GROWTH = 1.3;
const HISTORY_GAIN = 0.5;

export interface TrackNeed {
  readonly placement: string;
  readonly tracks: number;
}

/** The regions that one value joins, with its source first. */
export type Transfer = readonly number[];

export function tracksNeeded(
  graph: DataFlow,
  design: NanoDesign,
  seed: number,
  progress: Progress,
): TrackNeed[] {
  const random = new Random(seed);
  const built = COMPACT.slice(0, design.regionsPerUnit);
  const placements: [string, () => number[]][] = [
    ["compact", () => built],
    ["spread", () => SPREAD.filter((region) => built.includes(region))],
    ...range(1, RANDOM_PLACEMENTS + 1).map((at): [string, () => number[]] => [
      `random ${at}`,
      () => random.shuffle([...built]),
    ]),
  ];
  const side = UNIT_SIDE * Math.ceil(Math.sqrt(design.units));
  return placements.map(([placement, regionOrder], at) => {
    const regionOf = placeFlows(design, side, range(0, design.units).map(regionOrder));
    const transfers = graph.successors
      .map((after, operation) => [...new Set([operation, ...after].map((end) => regionOf[end]))])
      .filter((regions) => regions.length > 1);
    return {
      placement,
      tracks: leastTracks(side, transfers, () => progress(at / placements.length)),
    };
  });
}

/** By operation: its region in a square of `side` by `side`. Units follow a winding line. */
function placeFlows({ flows }: NanoDesign, side: number, free: readonly number[][]): number[] {
  const across = side / UNIT_SIDE;
  const taken = free.map(() => 0);
  const regionOf: number[] = [];
  for (const { unit, operations } of flows) {
    const row = Math.floor(unit / across);
    const column = row % 2 === 0 ? unit % across : across - 1 - (unit % across);
    const region = free[unit][taken[unit]++];
    const x = UNIT_SIDE * column + (region % UNIT_SIDE);
    const y = UNIT_SIDE * row + Math.floor(region / UNIT_SIDE);
    for (const operation of operations) regionOf[operation] = y * side + x;
  }
  return regionOf;
}

/** The narrowest channels in which PathFinder routes these transfers, on a square of regions. */
export function leastTracks(
  side: number,
  transfers: readonly Transfer[],
  onNet: () => void,
): number {
  const router = new ChannelRouter(side, transfers, onNet);
  let tracks = router.routeFreely();
  while (tracks > 1 && router.narrowTo(tracks - 1)) tracks--;
  return tracks;
}

/** A channel is one side of a region. Those above each region come first, then those to the left. */
class ChannelRouter {
  private readonly adjacent: number[][];
  private readonly users: Int32Array;
  private readonly history: Float64Array;
  private readonly trees: number[][];
  private readonly heap = new MinHeap();
  private capacity = Infinity;
  private pressure = 0;

  constructor(
    private readonly side: number,
    private readonly transfers: readonly Transfer[],
    private readonly onNet: () => void,
  ) {
    this.adjacent = range(0, 2 * side * (side + 1)).map(() => []);
    for (let y = 0; y <= side; y++) {
      for (let x = 0; x <= side; x++) {
        const meeting = [
          ...[x - 1, x].filter((at) => at >= 0 && at < side).map((at) => this.above(at, y)),
          ...[y - 1, y].filter((at) => at >= 0 && at < side).map((at) => this.leftOf(x, at)),
        ];
        for (const channel of meeting)
          this.adjacent[channel].push(...meeting.filter((other) => other !== channel));
      }
    }
    this.users = new Int32Array(this.adjacent.length);
    this.history = new Float64Array(this.adjacent.length).fill(1);
    this.trees = transfers.map(() => []);
  }

  /** Returns the tracks that shortest routes take. */
  routeFreely(): number {
    for (const net of this.transfers.keys()) this.reroute(net);
    return this.users.reduce((most, users) => Math.max(most, users));
  }

  narrowTo(capacity: number): boolean {
    const isOverused = (channel: number): boolean => this.users[channel] > capacity;
    this.capacity = capacity;
    this.pressure = FIRST_PRESSURE;
    for (let pass = 0; pass < PASSES; pass++) {
      this.trees.forEach((tree, net) => tree.some(isOverused) && this.reroute(net));
      const overused = [...this.users.keys()].filter(isOverused);
      if (overused.length === 0) return true;
      for (const channel of overused) this.history[channel] += HISTORY_GAIN;
      this.pressure *= PRESSURE_GROWTH;
    }
    return false;
  }

  private reroute(net: number): void {
    this.onNet();
    for (const channel of this.trees[net]) this.users[channel]--;
    const [source, ...sinks] = this.transfers[net];
    const tree: number[] = [];
    for (const sink of sinks) tree.push(...this.branch(tree, source, sink));
    for (const channel of tree) this.users[channel]++;
    this.trees[net] = tree;
  }

  /** The cheapest channels from the tree, or from any side of the source, to a side of the sink. */
  private branch(tree: readonly number[], source: number, sink: number): number[] {
    const { heap } = this;
    const goals = this.around(sink);
    const reached = new Map<number, { readonly cost: number; readonly from: number }>();
    // A node's price is the same from every side, so the first way to it is the cheapest.
    const reach = (channel: number, cost: number, from: number): void => {
      if (reached.has(channel)) return;
      reached.set(channel, { cost, from });
      heap.push(channel, cost);
    };
    heap.size = 0;
    for (const channel of tree) reach(channel, 0, -1);
    for (const channel of this.around(source)) reach(channel, this.price(channel), -1);
    let last = heap.pop();
    for (; !goals.includes(last); last = heap.pop()) {
      const cost = reached.get(last)?.cost ?? 0;
      for (const next of this.adjacent[last]) reach(next, cost + this.price(next), last);
    }
    const path: number[] = [];
    for (let at = last; at >= 0 && !tree.includes(at); at = reached.get(at)?.from ?? -1)
      path.push(at);
    return path;
  }

  private price(channel: number): number {
    const excess = Math.max(0, this.users[channel] + 1 - this.capacity);
    return this.history[channel] * (1 + this.pressure * excess);
  }

  private around(region: number): number[] {
    const [x, y] = [region % this.side, Math.floor(region / this.side)];
    return [this.above(x, y), this.above(x, y + 1), this.leftOf(x, y), this.leftOf(x + 1, y)];
  }

  private above(x: number, y: number): number {
    return y * this.side + x;
  }

  private leftOf(x: number, y: number): number {
    return (this.side + 1 + x) * this.side + y;
  }
}
