import { groupByKey, type Rows } from "../../../base/rows";
import type { BlockId } from "../connections";
import type { PackedDesign } from "../design";
import type { SlowTiles } from "../slow-tiles";
import { arrivals, pathShares } from "../timing/static-timing";
import { isDirectLink } from "./chains";

/** The delay between two tiles in seconds, indexed by `dy * stride + dx`. */
export interface TileDelays {
  readonly stride: number;
  readonly seconds: Float64Array;
  /** Of a measured chip. */
  readonly slow?: SlowTiles;
}

/** A connection with less weight cannot sway a move, and is left out to save time. */
const LEAST_WEIGHT = 0.001;
const MEMORY = 0.85;

/** The sum of connection delays, each weighted by how critical it is, and what a move would change. */
export class TimingCost {
  /** By connection. */
  private readonly weight: Float64Array;
  private readonly isLink: Uint8Array;
  /** By block: its weighty connections, as the block at the other end and the weight. */
  private partners: Rows = groupByKey([], 0);
  private partnerWeight = new Float64Array(0);

  constructor(
    private readonly design: PackedDesign,
    private readonly tileDelays: TileDelays,
    private readonly x: Int32Array,
    private readonly y: Int32Array,
  ) {
    this.weight = new Float64Array(design.connections.net.length);
    this.isLink = Uint8Array.from(this.weight, (_, at) => Number(isDirectLink(design, at)));
  }

  /** Analyses the placement as it is, and returns its cost under the new weights. */
  reweigh(softness: number): number {
    const { driver, net, sink } = this.design.connections;
    const delays = this.weight.map((_, at) =>
      this.isLink[at]
        ? 0
        : this.delayTo(sink[at], this.x[driver[net[at]]], this.y[driver[net[at]]]),
    );
    const { criticalPath } = arrivals(this.design.timingGraph, delays);

    const ends: BlockId[] = [];
    const weights: number[] = [];
    let total = 0;
    const shares = pathShares(this.design.timingGraph, delays, softness * criticalPath || 1);
    shares.forEach((share, at) => {
      // Remembering earlier weights stops two paths from taking turns to be the critical one.
      const weight = MEMORY * this.weight[at] + (1 - MEMORY) * share;
      this.weight[at] = weight;
      total += weight * delays[at];
      if (weight < LEAST_WEIGHT || this.isLink[at] || driver[net[at]] === sink[at]) return;
      ends.push(driver[net[at]], sink[at]);
      weights.push(weight);
    });
    const { starts, items } = groupByKey(ends, this.x.length);
    this.partners = { starts, items: items.map((end) => ends[end ^ 1]) };
    this.partnerWeight = new Float64Array(items.length).map((_, at) => weights[items[at] >> 1]);
    return total;
  }

  /** The change in cost now that the block has left (oldX, oldY), swapping with `other` if any. */
  propose(block: BlockId, oldX: number, oldY: number, other: BlockId): number {
    const { starts, items } = this.partners;
    const x = this.x[block];
    const y = this.y[block];
    let change = 0;
    for (let at = starts[block]; at < starts[block + 1]; at++) {
      const partner = items[at];
      if (partner === other) continue;
      change +=
        this.partnerWeight[at] * (this.delayTo(partner, x, y) - this.delayTo(partner, oldX, oldY));
    }
    return change;
  }

  private delayTo(block: BlockId, x: number, y: number): number {
    const { stride, seconds, slow } = this.tileDelays;
    const usual = seconds[Math.abs(this.y[block] - y) * stride + Math.abs(this.x[block] - x)];
    return slow ? slow.stretched(usual, x, y, this.x[block], this.y[block]) : usual;
  }
}
