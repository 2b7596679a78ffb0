/**
 * Greedy clustering never takes a choice back. So afterwards elements trade seats, by annealing, for
 * fewer connections between clusters: above all those of small nets and of critical paths.
 */
import { anneal, type Annealable, isAccepted } from "../../../base/annealing";
import type { Progress } from "../../../base/progress";
import { Random } from "../../../base/random";
import { groupByKey, type Rows, rowsOf } from "../../../base/rows";
import { NONE } from "../../fabric/graph";
import { fanoutOf } from "../connections";
import { arrivals, pathShares } from "../timing/static-timing";
import { ABSORBED_DELAY, type Items, PATH_SOFTNESS, WIDE_NET } from "./clustering";
import type { Membership } from "./membership";

/** For each element. A move looks at every seat of a cluster, so large clusters get fewer. */
const SEATS_TRIED = 400;
/** In nets of two blocks, as are all costs here. */
const TEMPERATURE = [0.15, 0.07] as const;
/** Of two elements that should trade, one mostly gains by crossing. One that loses more stays. */
const WORST_CROSSING = 0.5;
/** A critical path that is shorter by 1% is worth so many percent of the wire. */
const TIMING_WORTH = 0.5;
const TEMPERATURES_PER_ANALYSIS = 8;
const MEMORY = 0.8;
const LEAST_WEIGHT = 0.01;

export function tradeSeats(items: Items, membership: Membership, progress: Progress): void {
  const moves = (SEATS_TRIED * items.nets.length) / membership.seatsPerCluster;
  anneal(new SeatTrader(items, membership), { moves, temperature: TEMPERATURE }, progress);
}

class SeatTrader implements Annealable {
  /** A packing does not depend on the user's seed, so that all seeds share it in the cache. */
  private readonly random = new Random(1);
  /** By element: the nets along which it looks for another cluster. */
  private readonly narrowNets: Rows;
  /** By connection: its share of the critical paths, over the analyses so far. */
  private share?: Float64Array;
  /** By element: the other ends of its weighty connections, and their weights. */
  private partners: Rows = groupByKey([], 0);
  private weight = new Float64Array(0);
  private seat = 0;
  private temperatures = 0;

  constructor(
    private readonly items: Items,
    private readonly membership: Membership,
  ) {
    const isNarrow = (net: number): boolean => {
      const fanout = fanoutOf(items.connections, net);
      return fanout > 0 && fanout <= WIDE_NET;
    };
    this.narrowNets = rowsOf(items.nets.map((nets) => nets.filter(isNarrow)));
  }

  prepare(): void {
    if (this.temperatures++ % TEMPERATURES_PER_ANALYSIS === 0) this.reweigh();
  }

  /** The next element goes to the cluster of a neighbour, in place of whoever minds least. */
  tryMove(temperature: number): boolean {
    const { membership } = this;
    const { seats, seatsPerCluster, clusterOf } = membership;
    const seat = (this.seat = (this.seat + 1) % seats.length);
    const element = seats[seat];
    if (element === NONE) return false;
    const home = clusterOf[element];
    const away = this.clusterOfNeighbour(element);
    if (away === NONE || away === home) return false;
    membership.open(home, away);
    const crossing = membership.changeOfCrossing(element) + this.timingChange(element, away);
    if (crossing > WORST_CROSSING) return false;

    membership.cross(element);
    let best = NONE;
    let least = Infinity;
    for (let taken = away * seatsPerCluster; taken < (away + 1) * seatsPerCluster; taken++) {
      const other = seats[taken];
      const change =
        membership.changeOfReturn(other) + (other === NONE ? 0 : this.timingChange(other, home));
      if (change >= least) continue;
      best = taken;
      least = change;
    }
    const isKept = isAccepted(crossing + least, temperature, this.random);
    if (isKept) membership.close(seat, best);
    else membership.cross(element);
    return isKept;
  }

  private clusterOfNeighbour(element: number): number {
    const { random } = this;
    const { starts, items } = this.narrowNets;
    const { first, driver, sink } = this.items.connections;
    if (starts[element] === starts[element + 1]) return NONE;
    const net = items[starts[element] + random.below(starts[element + 1] - starts[element])];
    const drawn = sink[first[net] + random.below(first[net + 1] - first[net])];
    const neighbour = drawn === element ? driver[net] : drawn;
    return this.isElement(neighbour) ? this.membership.clusterOf[neighbour] : NONE;
  }

  private timingChange(element: number, to: number): number {
    const { starts, items } = this.partners;
    const { clusterOf } = this.membership;
    let change = 0;
    for (let at = starts[element]; at < starts[element + 1]; at++) {
      if (clusterOf[items[at]] === clusterOf[element]) change += this.weight[at];
      else if (clusterOf[items[at]] === to) change -= this.weight[at];
    }
    return change;
  }

  private reweigh(): void {
    const { timingGraph, timingWeight, connections, nets } = this.items;
    const { driver, net, sink } = connections;
    const { clusterOf } = this.membership;
    const delays = new Float64Array(sink.length).fill(1);
    const inner: number[] = [];
    for (let at = 0; at < sink.length; at++) {
      if (!this.isElement(driver[net[at]]) || !this.isElement(sink[at])) continue;
      inner.push(at);
      if (clusterOf[driver[net[at]]] === clusterOf[sink[at]]) delays[at] = ABSORBED_DELAY;
    }
    const now = pathShares(timingGraph, delays, PATH_SOFTNESS);
    const share = (this.share ??= now);
    const { criticalPath } = arrivals(timingGraph, delays);
    const scale = (TIMING_WORTH * this.membership.wire()) / (criticalPath || 1);

    const ends: number[] = [];
    const weights: number[] = [];
    for (const at of inner) {
      share[at] = MEMORY * share[at] + (1 - MEMORY) * now[at];
      if (scale * share[at] < LEAST_WEIGHT) continue;
      ends.push(driver[net[at]], sink[at]);
      // Without a limit, the few paths of a large design would tear its clusters apart.
      weights.push(Math.min(timingWeight, scale * share[at]));
    }
    const { starts, items } = groupByKey(ends, nets.length);
    this.weight = new Float64Array(items.length);
    for (let at = 0; at < items.length; at++) {
      this.weight[at] = weights[items[at] >> 1];
      items[at] = ends[items[at] ^ 1];
    }
    this.partners = { starts, items };
  }

  private isElement(block: number): boolean {
    return block !== NONE && block < this.items.nets.length;
  }
}
