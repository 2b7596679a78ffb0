import { groupByKey, type Rows } from "../../../base/rows";
import type { BlockId } from "../connections";
import type { PackedDesign, Placement } from "../design";
import { SlowTiles } from "../slow-tiles";
import { arrivals, pathShares } from "../timing/static-timing";
import type { ConnectionHops } from "./connection-hops";
import type { HopTables } from "./hop-tables";

/** A connection with less weight cannot sway a move, and is left out to save time. */
const LEAST_WEIGHT = 0.001;
const MEMORY = 0.85;

/** The sum of connection delays, each weighted by how critical it is, and what a move would change. */
export class TimingCost {
  private readonly x: Int32Array;
  private readonly y: Int32Array;
  private readonly tables: HopTables;
  /** Of a measured chip. */
  private readonly slow?: SlowTiles;
  /** By connection. */
  private readonly driver: Int32Array;
  private readonly baseHop: Int32Array;
  private readonly isLink: Uint8Array;
  private readonly weight: Float64Array;
  private mostWeight = Infinity;
  /** By block: its weighty connections. */
  private weighty: Rows = groupByKey([], 0);

  /** `exitPins` are by net, and `NONE` where that is still open. */
  constructor(
    private readonly design: PackedDesign,
    hops: ConnectionHops,
    exitPins: Int32Array,
    { grid, x, y }: Omit<Placement, "slot">,
  ) {
    const { architecture, connections, tileFactors } = design;
    const { clusterInputToLut, lut, lutToClusterOutput } = architecture.delays;
    [this.x, this.y, this.tables, this.isLink] = [x, y, hops.tables, hops.isLink];
    this.slow =
      tileFactors && new SlowTiles(grid, tileFactors, clusterInputToLut + lut + lutToClusterOutput);
    this.driver = connections.net.map((net) => connections.driver[net]);
    this.baseHop = connections.net.map((net, at) => hops.baseOf(at, exitPins[net]));
    this.weight = new Float64Array(connections.net.length);
  }

  /** Analyses the placement as it is, and returns its cost under the new weights. */
  reweigh(softness: number): number {
    const { driver, weight, isLink, x, y } = this;
    const { timingGraph, connections } = this.design;
    const { sink } = connections;
    const delays = new Float64Array(weight.length);
    for (let at = 0; at < delays.length; at++)
      if (!isLink[at])
        delays[at] = this.delayOf(at, x[driver[at]], y[driver[at]], x[sink[at]], y[sink[at]]);
    const { criticalPath } = arrivals(timingGraph, delays);
    const shares = pathShares(timingGraph, delays, softness * criticalPath || 1);

    const ends: BlockId[] = [];
    const listed: number[] = [];
    let total = 0;
    for (let at = 0; at < delays.length; at++) {
      // Remembering earlier weights stops two paths from taking turns to be the critical one.
      weight[at] = MEMORY * weight[at] + (1 - MEMORY) * shares[at];
      total += weight[at] * delays[at];
      if (weight[at] < LEAST_WEIGHT || isLink[at] || driver[at] === sink[at]) continue;
      ends.push(driver[at], sink[at]);
      listed.push(at);
    }
    const { starts, items } = groupByKey(ends, x.length);
    for (let at = 0; at < items.length; at++) items[at] = listed[items[at] >> 1];
    this.weighty = { starts, items };
    return total;
  }

  /** Sets the most that one wire of delay on one connection changes the cost by. */
  limitPull(cost: number): void {
    this.mostWeight = cost / this.tables.unit;
  }

  /** The change in cost now that the block has left (oldX, oldY), swapping with `other` if any. */
  propose(block: BlockId, oldX: number, oldY: number, other: BlockId): number {
    const { starts, items } = this.weighty;
    const { sink } = this.design.connections;
    const x = this.x[block];
    const y = this.y[block];
    let change = 0;
    for (let at = starts[block]; at < starts[block + 1]; at++) {
      const connection = items[at];
      const drives = sink[connection] !== block;
      const partner = drives ? sink[connection] : this.driver[connection];
      // A connection between the two counts once, with its driver.
      if (partner === other && !drives) continue;
      const itsX = this.x[partner];
      const itsY = this.y[partner];
      const gain = drives
        ? this.delayOf(
            connection,
            oldX,
            oldY,
            partner === other ? x : itsX,
            partner === other ? y : itsY,
          ) - this.delayOf(connection, x, y, itsX, itsY)
        : this.delayOf(connection, itsX, itsY, oldX, oldY) -
          this.delayOf(connection, itsX, itsY, x, y);
      change -= Math.min(this.weight[connection], this.mostWeight) * gain;
    }
    return change;
  }

  private delayOf(
    connection: number,
    fromX: number,
    fromY: number,
    toX: number,
    toY: number,
  ): number {
    const { tables, slow } = this;
    const usual = tables.seconds[this.baseHop[connection] + tables.step(toX - fromX, toY - fromY)];
    return slow ? slow.stretched(usual, fromX, fromY, toX, toY) : usual;
  }
}
