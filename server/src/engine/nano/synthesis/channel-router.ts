/**
 * PathFinder on the channels around a square of regions. Any track of a channel can stand in for
 * any other, so a channel is one node with a capacity.
 */
import { largest } from "../../../base/arrays";
import { MinHeap } from "../../../base/heap";

const PASSES = 30;
const FIRST_PRESSURE = 0.5;
const PRESSURE_GROWTH = 1.3;
const HISTORY_GAIN = 0.5;
/** Steps of all searches. Past these, the channels stay as wide as they last were. */
const BUDGET = 3e7;
const START = -1;

/** The regions that one value joins, with its source first. They are numbered row by row. */
export type Transfer = readonly number[];

/** The narrowest channels in which these transfers were routed, on `side` by `side` regions. */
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

/** Places are counted in half regions: a region's x and y are both odd, and of a channel's just one is. */
class ChannelRouter {
  private readonly width: number;
  /** By channel. */
  private readonly adjacent: number[][] = [];
  private readonly users: Int32Array;
  private readonly history: Float32Array;
  private readonly spent: Float32Array;
  private readonly previous: Int32Array;
  /** By transfer. */
  private readonly trees: number[][];
  private readonly heap = new MinHeap();
  private capacity = Infinity;
  private pressure = 0;
  private steps = 0;

  constructor(
    private readonly side: number,
    private readonly transfers: readonly Transfer[],
    private readonly onNet: () => void,
  ) {
    const width = (this.width = 2 * side + 1);
    for (let y = 0; y < width; y += 2) {
      for (let x = 0; x < width; x += 2) {
        const meeting = this.channelsAround(x, y);
        for (const channel of meeting)
          (this.adjacent[channel] ??= []).push(...meeting.filter((other) => other !== channel));
      }
    }
    this.users = new Int32Array(width * width);
    this.history = new Float32Array(width * width).fill(1);
    this.spent = new Float32Array(width * width);
    this.previous = new Int32Array(width * width);
    this.trees = transfers.map(() => []);
  }

  /** Returns the tracks that shortest routes take. */
  routeFreely(): number {
    for (const net of this.transfers.keys()) this.reroute(net);
    return largest(this.users);
  }

  narrowTo(capacity: number): boolean {
    const isOverused = (channel: number): boolean => this.users[channel] > capacity;
    this.capacity = capacity;
    this.pressure = FIRST_PRESSURE;
    for (let pass = 0; pass < PASSES && this.steps < BUDGET; pass++) {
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
    const [source, ...sinks] = this.transfers[net].map((region) => [
      2 * (region % this.side) + 1,
      2 * Math.floor(region / this.side) + 1,
    ]);
    const exits = this.channelsAround(source[0], source[1]);
    const tree: number[] = [];
    for (const [x, y] of sinks) this.branch(tree, exits, x, y);
    for (const channel of tree) this.users[channel]++;
    this.trees[net] = tree;
  }

  /** Adds the cheapest channels from the tree, or from an exit of the source, to a side of the sink. */
  private branch(tree: number[], exits: readonly number[], x: number, y: number): void {
    const { heap, spent, previous, width } = this;
    const stepsLeft = (channel: number): number =>
      (Math.abs((channel % width) - x) + Math.abs(((channel / width) | 0) - y) - 1) / 2;
    const reach = (channel: number, cost: number, from: number): void => {
      this.steps++;
      if (Math.fround(cost) >= spent[channel]) return;
      spent[channel] = cost;
      previous[channel] = from;
      heap.push(channel, cost + stepsLeft(channel));
    };
    heap.size = 0;
    spent.fill(Infinity);
    for (const channel of tree) reach(channel, 0, START);
    for (const channel of exits) reach(channel, this.price(channel), START);
    let last = heap.pop();
    for (; stepsLeft(last) > 0; last = heap.pop())
      for (const next of this.adjacent[last]) reach(next, spent[last] + this.price(next), last);
    for (; last !== START && spent[last] > 0; last = previous[last]) tree.push(last);
  }

  private price(channel: number): number {
    const excess = Math.max(0, this.users[channel] + 1 - this.capacity);
    return this.history[channel] * (1 + this.pressure * excess);
  }

  /** Of a region, or of a corner between regions. */
  private channelsAround(x: number, y: number): number[] {
    const { width } = this;
    return [
      [x, y - 1],
      [x, y + 1],
      [x - 1, y],
      [x + 1, y],
    ]
      .filter((place) => place.every((at) => at >= 0 && at < width))
      .map(([column, row]) => row * width + column);
  }
}
