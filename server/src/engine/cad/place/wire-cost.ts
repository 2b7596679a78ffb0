import { range } from "../../../base/arrays";
import { positive } from "../../../base/integers";
import type { Random } from "../../../base/random";
import { groupByKey, type Rows, rowsOf } from "../../../base/rows";
import { NONE } from "../../fabric/graph";
import type { Tile } from "../../fabric/grid";
import type { BlockId, Connections } from "../connections";
import type { Placement } from "../design";

/** The expected Steiner tree of n random points over their half perimeter (Chung and Hwang). */
export function steinerFactor(points: number): number {
  return Math.max(1, 0.38 * Math.sqrt(points) + 0.355);
}

/** Of the nets that join several, the largest first. */
export function blocksByNet({ first, driver, sink }: Connections): BlockId[][] {
  return range(0, driver.length)
    .filter((net) => first[net + 1] > first[net])
    .map((net) => [...new Set([driver[net], ...sink.subarray(first[net], first[net + 1])])])
    .filter((blocks) => blocks.length > 1)
    .sort((a, b) => b.length - a.length);
}

/** As many blocks as `measure` looks at. A net with more keeps a count per row and column instead. */
const SMALL_NET = 5;
const NETS_ASKED = 6;

/** Estimates wirelength from the bounding box of each net, and what a move would change. */
export class WireCost {
  private readonly x: Int32Array;
  private readonly y: Int32Array;
  /** By net, the large ones first: its blocks. By block: its nets. */
  private readonly blocks: Rows;
  private readonly nets: Rows;
  private readonly weight: Float32Array;
  private readonly largeNets: number;
  /** By small net: its half perimeter, and the one that the proposed move gives it. */
  private readonly span: Int32Array;
  private readonly proposedSpan: Int32Array;
  /** By axis of a large net (x, then y): the blocks at each coordinate, the lowest and the highest. */
  private readonly counts: Int32Array;
  private readonly low: Int32Array;
  private readonly high: Int32Array;
  private readonly extent: number;
  /** By net: the last move that changed it twice, which leaves its box as it was. */
  private readonly touched: Int32Array;
  private move = 0;
  private readonly centre = { x: 0, y: 0 };

  /** `lists` are those of `blocksByNet`. */
  constructor(lists: readonly (readonly BlockId[])[], { grid, x, y }: Omit<Placement, "slot">) {
    this.x = x;
    this.y = y;
    this.blocks = rowsOf(lists);
    const netOfEnd = lists.flatMap((blocks, net) => blocks.map(() => net));
    const ends = groupByKey(this.blocks.items, x.length);
    this.nets = { starts: ends.starts, items: ends.items.map((end) => netOfEnd[end]) };
    this.weight = Float32Array.from(lists, (blocks) => steinerFactor(blocks.length));
    this.largeNets = lists.filter((blocks) => blocks.length > SMALL_NET).length;
    this.span = Int32Array.from(lists, (_, net) => this.measure(net));
    this.proposedSpan = new Int32Array(lists.length);
    this.touched = new Int32Array(lists.length);

    this.extent = Math.max(grid.width, grid.height) + 2;
    this.counts = new Int32Array(2 * this.largeNets * this.extent);
    this.low = new Int32Array(2 * this.largeNets).fill(this.extent);
    this.high = new Int32Array(2 * this.largeNets);
    for (let axis = 0; axis < 2 * this.largeNets; axis++) {
      for (const block of lists[axis >> 1]) this.enter(axis, (axis & 1 ? y : x)[block]);
    }
  }

  get netCount(): number {
    return this.weight.length;
  }

  total(): number {
    const { low, high } = this;
    return this.weight.reduce((total, weight, net) => {
      const span =
        net < this.largeNets
          ? high[2 * net] - low[2 * net] + high[2 * net + 1] - low[2 * net + 1]
          : this.span[net];
      return total + weight * (span + 1);
    }, 0);
  }

  /** The change in cost now that the block has left (oldX, oldY), swapping with `other` if any. */
  propose(block: BlockId, oldX: number, oldY: number, other: BlockId): number {
    const { starts, items } = this.nets;
    const { touched } = this;
    this.move += 2;
    if (other === NONE) return this.proposeOne(block, oldX, oldY);
    for (let at = starts[other]; at < starts[other + 1]; at++) touched[items[at]] = this.move - 1;
    for (let at = starts[block]; at < starts[block + 1]; at++) {
      if (touched[items[at]] === this.move - 1) touched[items[at]] = this.move;
    }
    return (
      this.proposeOne(block, oldX, oldY) + this.proposeOne(other, this.x[block], this.y[block])
    );
  }

  /** Accepts the last proposal, given the same arguments. */
  commit(block: BlockId, oldX: number, oldY: number, other: BlockId): void {
    this.commitOne(block, oldX, oldY);
    if (other !== NONE) this.commitOne(other, this.x[block], this.y[block]);
  }

  /** About where its nets pull a block, from one other block on each of a few of them. Valid until the next call. */
  centreOfNeighbours(block: BlockId, random: Random): Readonly<Tile> {
    const { nets, blocks, centre } = this;
    const count = nets.starts[block + 1] - nets.starts[block];
    let x = 0;
    let y = 0;
    let total = 0;
    for (let nth = 0; nth < Math.min(count, NETS_ASKED); nth++) {
      const net =
        nets.items[nets.starts[block] + (count <= NETS_ASKED ? nth : random.below(count))];
      const others = blocks.starts[net + 1] - blocks.starts[net] - 1;
      const drawn = blocks.items[blocks.starts[net] + random.below(others)];
      const other = drawn === block ? blocks.items[blocks.starts[net] + others] : drawn;
      x += this.x[other] / others;
      y += this.y[other] / others;
      total += 1 / others;
    }
    centre.x = count > 0 ? Math.round(x / total) : this.x[block];
    centre.y = count > 0 ? Math.round(y / total) : this.y[block];
    return centre;
  }

  private proposeOne(block: BlockId, oldX: number, oldY: number): number {
    const { starts, items } = this.nets;
    const x = this.x[block];
    const y = this.y[block];
    let change = 0;
    for (let at = starts[block]; at < starts[block + 1]; at++) {
      const net = items[at];
      if (this.touched[net] === this.move) continue;
      let growth;
      if (net < this.largeNets)
        growth = this.growth(2 * net, oldX, x) + this.growth(2 * net + 1, oldY, y);
      else growth = (this.proposedSpan[net] = this.measure(net)) - this.span[net];
      change += this.weight[net] * growth;
    }
    return change;
  }

  private commitOne(block: BlockId, oldX: number, oldY: number): void {
    const { starts, items } = this.nets;
    for (let at = starts[block]; at < starts[block + 1]; at++) {
      const net = items[at];
      if (this.touched[net] === this.move) continue;
      if (net >= this.largeNets) this.span[net] = this.proposedSpan[net];
      else {
        this.shift(2 * net, oldX, this.x[block]);
        this.shift(2 * net + 1, oldY, this.y[block]);
      }
    }
  }

  /** How much longer a large net gets along one axis if one of its blocks moves. */
  private growth(axis: number, from: number, to: number): number {
    const { counts } = this;
    const row = axis * this.extent;
    const low = this.low[axis];
    const high = this.high[axis];
    let growth = positive(low - to) + positive(to - high);
    if ((from === low || from === high) && counts[row + from] === 1) {
      const inward = from === low ? 1 : -1;
      for (
        let edge = from;
        (to - edge) * inward > 0 && (edge === from || counts[row + edge] === 0);
        edge += inward
      )
        growth--;
    }
    return growth;
  }

  private enter(axis: number, coordinate: number): void {
    this.counts[axis * this.extent + coordinate]++;
    this.low[axis] = Math.min(this.low[axis], coordinate);
    this.high[axis] = Math.max(this.high[axis], coordinate);
  }

  private shift(axis: number, from: number, to: number): void {
    const { counts, low, high } = this;
    const row = axis * this.extent;
    this.enter(axis, to);
    counts[row + from]--;
    while (counts[row + low[axis]] === 0) low[axis]++;
    while (counts[row + high[axis]] === 0) high[axis]--;
  }

  private measure(net: number): number {
    const { starts, items } = this.blocks;
    const { x, y } = this;
    const first = starts[net];
    const last = starts[net + 1] - 1;
    const a = items[first];
    const b = items[first + 1];
    const c = items[last];
    // Most nets have two or three blocks, and a loop over so few is hard for a processor to predict.
    if (last - first <= 2) return spanOf(x[a], x[b], x[c]) + spanOf(y[a], y[b], y[c]);
    const d = items[first + 2];
    const e = items[last - 1];
    return spanOfFive(x[a], x[b], x[c], x[d], x[e]) + spanOfFive(y[a], y[b], y[c], y[d], y[e]);
  }
}

function spanOf(a: number, b: number, c: number): number {
  return (Math.abs(a - b) + Math.abs(b - c) + Math.abs(c - a)) >> 1;
}

function spanOfFive(a: number, b: number, c: number, d: number, e: number): number {
  const ab = positive(a - b);
  const cd = positive(c - d);
  let low = a - ab;
  let high = b + ab;
  low -= positive(low - (c - cd));
  high += positive(d + cd - high);
  return high - low + positive(low - e) + positive(e - high);
}
