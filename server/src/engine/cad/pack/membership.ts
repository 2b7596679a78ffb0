import { range } from "../../../base/arrays";
import { type Rows, rowsOf } from "../../../base/rows";
import { NONE } from "../../fabric/graph";
import type { Capacity } from "./capacity";
import type { Items } from "./clustering";

/** The wire for one more sink falls as a net grows, towards this share of that for its first. */
const LEAST_SINK_WIRE = 0.15;

/** How often each number has been counted, and how many of them have at all. */
class Tally {
  readonly times: Int32Array;
  distinct = 0;

  constructor(size: number) {
    this.times = new Int32Array(size);
  }

  count(item: number, change: number): void {
    const before = this.times[item];
    this.times[item] = before + change;
    this.distinct += Number(before + change > 0) - Number(before > 0);
  }
}

/** What the members of one cluster are connected to. */
interface Census {
  cluster: number;
  members: number;
  readonly nets: Tally;
  readonly clocks: Tally;
}

/**
 * Which element sits where, and what a trade between two clusters does to their nets. In a trade, an
 * element of the home cluster crosses first. Then one of the other takes its seat, or it crosses back.
 */
export class Membership {
  /** The elements of each cluster in turn, and `NONE` where there is room. */
  readonly seats: Int32Array;
  readonly seatsPerCluster: number;
  /** By element. */
  readonly clusterOf: Int32Array;
  private readonly nets: Rows;
  /** By net: the clusters and pads on it. */
  private readonly blocks: Int32Array;
  /** By the blocks of a net: the wire that it takes for one more. */
  private readonly sinkWire: Float32Array;
  private readonly home: Census;
  private readonly away: Census;

  /** `clockOf` is by element: a number below that of the elements for each clock, or `NONE`. */
  constructor(
    { nets, connections }: Items,
    clusters: readonly (readonly number[])[],
    private readonly capacity: Capacity,
    private readonly clockOf: Int32Array,
  ) {
    const { driver, net, sink } = connections;
    this.seatsPerCluster = capacity.lutLimit;
    this.nets = rowsOf(nets);
    this.seats = new Int32Array(clusters.length * this.seatsPerCluster).fill(NONE);
    this.clusterOf = new Int32Array(nets.length);
    this.blocks = driver.map((block) => Number(block >= nets.length));
    sink.forEach((block, at) => (this.blocks[net[at]] += Number(block >= nets.length)));
    clusters.forEach((members, cluster) => {
      this.seats.set(members, cluster * this.seatsPerCluster);
      for (const member of members) this.clusterOf[member] = cluster;
      for (const own of new Set(members.flatMap((member) => nets[member]))) this.blocks[own]++;
    });
    this.sinkWire = new Float32Array(sink.length + 2);
    for (let blocks = 1; blocks < this.sinkWire.length; blocks++)
      this.sinkWire[blocks] = LEAST_SINK_WIRE + (1 - LEAST_SINK_WIRE) / Math.sqrt(blocks);
    [this.home, this.away] = range(0, 2).map(() => ({
      cluster: NONE,
      members: 0,
      nets: new Tally(driver.length),
      clocks: new Tally(nets.length),
    }));
  }

  /** Those that have not emptied. */
  clusters(): number[][] {
    const { seats, seatsPerCluster: size } = this;
    return range(0, seats.length / size)
      .map((at) => [...seats.subarray(at * size, (at + 1) * size)].filter((one) => one !== NONE))
      .filter((members) => members.length > 0);
  }

  /** What all nets take, where a net of two blocks takes 1. */
  wire(): number {
    let wire = 0;
    for (const blocks of this.blocks) for (let at = 1; at < blocks; at++) wire += this.sinkWire[at];
    return wire;
  }

  open(home: number, away: number): void {
    this.turnTo(this.home, home);
    this.turnTo(this.away, away);
  }

  /** The change in wire if this element of the home cluster crossed. */
  changeOfCrossing(element: number): number {
    const { starts, items } = this.nets;
    const { home, away } = this;
    let change = 0;
    for (let at = starts[element]; at < starts[element + 1]; at++) {
      const net = items[at];
      change += this.netChange(net, home.nets.times[net] === 1, away.nets.times[net] === 0);
    }
    return change;
  }

  /** The further change if `other`, or nobody, came in return. Infinite if a cluster would overflow. */
  changeOfReturn(other: number): number {
    const { starts, items } = this.nets;
    const { home, away, capacity } = this;
    // Each member drives one net of its cluster, and the other nets have to come in.
    let homeInputs = home.nets.distinct - home.members;
    let awayInputs = away.nets.distinct - away.members;
    let awayClocks = away.clocks.distinct;
    let change = 0;
    if (other !== NONE) {
      homeInputs--;
      awayInputs++;
      for (let at = starts[other]; at < starts[other + 1]; at++) {
        const leaves = away.nets.times[items[at]] === 1;
        const joins = home.nets.times[items[at]] === 0;
        awayInputs -= Number(leaves);
        homeInputs += Number(joins);
        change += this.netChange(items[at], leaves, joins);
      }
      const clock = this.clockOf[other];
      if (clock !== NONE) {
        if (home.clocks.times[clock] === 0 && home.clocks.distinct >= capacity.cluster.clocks)
          return Infinity;
        awayClocks -= Number(away.clocks.times[clock] === 1);
      }
    }
    const inputs = Math.max(homeInputs, awayInputs);
    return inputs > capacity.inputLimit || awayClocks > capacity.cluster.clocks ? Infinity : change;
  }

  /** Counts the element with the other of the two clusters. It keeps its seat. */
  cross(element: number): void {
    const isHome = this.clusterOf[element] === this.home.cluster;
    const from = isHome ? this.home : this.away;
    const to = isHome ? this.away : this.home;
    const { starts, items } = this.nets;
    for (let at = starts[element]; at < starts[element + 1]; at++) {
      const net = items[at];
      this.blocks[net] += Number(to.nets.times[net] === 0) - Number(from.nets.times[net] === 1);
    }
    this.count(from, element, -1);
    this.count(to, element, +1);
    this.clusterOf[element] = to.cluster;
  }

  /** The element on `seat` has crossed, and now takes `taken`. */
  close(seat: number, taken: number): void {
    const { seats } = this;
    const other = seats[taken];
    if (other !== NONE) this.cross(other);
    seats[taken] = seats[seat];
    seats[seat] = other;
  }

  private netChange(net: number, leaves: boolean, joins: boolean): number {
    return (Number(joins) - Number(leaves)) * this.sinkWire[this.blocks[net] - Number(leaves)];
  }

  private turnTo(census: Census, cluster: number): void {
    if (census.cluster === cluster) return;
    if (census.cluster !== NONE) this.countMembers(census, -1);
    census.cluster = cluster;
    this.countMembers(census, +1);
  }

  private countMembers(census: Census, change: number): void {
    const { seats, seatsPerCluster: size } = this;
    for (let seat = census.cluster * size; seat < (census.cluster + 1) * size; seat++)
      if (seats[seat] !== NONE) this.count(census, seats[seat], change);
  }

  private count(census: Census, element: number, change: number): void {
    const { starts, items } = this.nets;
    for (let at = starts[element]; at < starts[element + 1]; at++)
      census.nets.count(items[at], change);
    if (this.clockOf[element] !== NONE) census.clocks.count(this.clockOf[element], change);
    census.members += change;
  }
}
