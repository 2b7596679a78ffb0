/**
 * Greedy, timing-driven clustering. A cluster starts from the most critical item that is left, and
 * takes in whichever neighbour saves the most routing or shortens the most critical connection.
 */
import { largest, range } from "../../../base/arrays";
import type { Progress } from "../../../base/progress";
import { NONE } from "../../fabric/graph";
import type { NetId } from "../../netlist/netlist";
import { type Connections, connectionTo, fanoutOf } from "../connections";
import { analyseTiming, criticalities, pathShares } from "../timing/static-timing";
import type { TimingGraph } from "../timing/timing-graph";

/** What is to be packed, as a design with one item in each block. Any further blocks are pads. */
export interface Items {
  readonly connections: Connections;
  /** Its unit of time is one connection. */
  readonly timingGraph: TimingGraph;
  /** By item: the nets that it reads or drives. */
  readonly nets: readonly (readonly NetId[])[];
  /** What absorbing a critical connection is worth, in nets that vanish into the cluster. */
  readonly timingWeight: number;
}

/** The cluster that is being filled. */
export interface Bin {
  /** Starts the next one with this item. Throws a `DesignError` if even that does not fit. */
  open(seed: number): void;
  readonly isFull: boolean;
  /** Whether items that share no net with it may fill it up, and which are worth asking. */
  readonly takesStrangers?: boolean;
  isOfItsKind?(item: number): boolean;
  admits(item: number): boolean;
  /** False if it does not fit after all. It is then no longer admitted. */
  add(item: number): boolean;
  close?(): void;
}

const CRITICALITY_EXPONENT = 20;
const SHARE_EXPONENT = 0.3;
export const PATH_SOFTNESS = 0.5;
/** What a shared net is worth even if it still has to leave the cluster: one input pin. */
const SHARING_GAIN = 0.1;
const NEW_NET_LOSS = 0.15;
/** Nets that reach more items say little about which belong together. */
export const WIDE_NET = 64;
const NARROW_NET = 4;
/** Timing is analysed again this many times, as clusters shorten the paths. */
const ANALYSES = 20;
const FILLER_TRIES = 32;
const STRANGER_TRIES = 32;

/** Before packing nothing is known of wires, so every connection counts 1, and a LUT somewhat less. */
export const LUT_DELAY = 0.6;
export const ABSORBED_DELAY = 0.1;

/** The items of each cluster. */
export function clusterItems(items: Items, bin: Bin, progress: Progress): number[][] {
  const total = items.nets.length;
  const clusterer = new Clusterer(items, bin);
  const clusters: number[][] = [];
  let packed = 0;
  let seeds: number[] = [];
  let analysed = -Infinity;
  while (packed < total) {
    if (packed - analysed > total / ANALYSES) {
      seeds = clusterer.rankSeeds();
      analysed = packed;
    }
    const seed = seeds.pop() ?? NONE;
    if (clusterer.isPacked[seed]) continue;
    progress(packed / total);
    const members = clusterer.grow(seed);
    packed += members.length;
    clusters.push(members);
  }
  return clusters;
}

class Clusterer {
  readonly isPacked: Uint8Array;

  private readonly connections: Connections;
  private readonly timingGraph: TimingGraph;
  private readonly nets: Items["nets"];
  private readonly timingWeight: number;
  private readonly delays: Float64Array;
  private criticality: Float64Array;
  private lastStranger = NONE;
  /** By item: the members of its cluster, once that is closed. */
  private readonly clusterOf: (readonly number[] | undefined)[] = [];
  /** By net: how many of its ends are in the open cluster. */
  private readonly endsInside = new Map<NetId, number>();
  /** By candidate: its most critical connection to the open cluster. */
  private readonly urgency = new Map<number, number>();

  constructor(
    { connections, timingGraph, nets, timingWeight }: Items,
    private readonly bin: Bin,
  ) {
    [this.connections, this.timingGraph, this.nets] = [connections, timingGraph, nets];
    this.timingWeight = timingWeight;
    this.delays = new Float64Array(connections.net.length).fill(1);
    this.criticality = this.delays;
    this.isPacked = new Uint8Array(nets.length);
  }

  /** Analyses timing with the clusters so far. Returns the items left, the most critical last. */
  rankSeeds(): number[] {
    const { nets, timingGraph, delays, isPacked } = this;
    const timing = analyseTiming(timingGraph, delays);
    const shares = pathShares(timingGraph, delays, PATH_SOFTNESS);
    const most = largest(shares) || 1;
    const { sink, net, driver } = this.connections;
    const criticality = (this.criticality = criticalities(timing));
    const priority = new Float64Array(nets.length);
    for (let at = 0; at < sink.length; at++) {
      if (isPacked[sink[at]] && isPacked[driver[net[at]]]) continue;
      // Many connections are equally critical before placement; the paths through them break the tie.
      const tieBreak = (shares[at] / most) ** SHARE_EXPONENT;
      criticality[at] = (criticality[at] ** CRITICALITY_EXPONENT + tieBreak) / 2;
      if (sink[at] < nets.length)
        priority[sink[at]] = Math.max(priority[sink[at]], criticality[at]);
    }
    return range(0, nets.length)
      .filter((item) => !isPacked[item])
      .sort((a, b) => priority[a] - priority[b] || nets[a].length - nets[b].length);
  }

  grow(seed: number): number[] {
    this.endsInside.clear();
    this.urgency.clear();
    this.bin.open(seed);
    const members: number[] = [];
    for (let next = seed; next !== NONE; next = this.nextMember()) {
      members.push(next);
      this.add(next);
    }
    this.bin.close?.();
    for (const member of members) {
      this.clusterOf[member] = members;
      for (const net of this.nets[member]) {
        const connection = connectionTo(this.connections, net, member);
        if (connection !== NONE && members.includes(this.connections.driver[net]))
          this.delays[connection] = ABSORBED_DELAY;
      }
    }
    return members;
  }

  private add(item: number): void {
    this.isPacked[item] = 1;
    this.urgency.delete(item);
    const { first, driver, sink } = this.connections;
    for (const net of this.nets[item]) {
      this.endsInside.set(net, (this.endsInside.get(net) ?? 0) + 1);
      if (fanoutOf(this.connections, net) > WIDE_NET) continue;
      for (let connection = first[net]; connection < first[net + 1]; connection++) {
        const criticality = this.criticality[connection];
        if (sink[connection] === item) this.consider(driver[net], criticality);
        else this.consider(sink[connection], driver[net] === item ? criticality : 0);
      }
    }
  }

  private consider(block: number, criticality: number): void {
    if (block >= this.nets.length || this.isPacked[block]) return;
    this.urgency.set(block, Math.max(criticality, this.urgency.get(block) ?? 0));
  }

  private nextMember(): number {
    for (;;) {
      const next = this.bestCandidate();
      if (next === NONE || this.bin.add(next)) return next;
    }
  }

  private bestCandidate(): number {
    if (this.bin.isFull) return NONE;
    let best = NONE;
    let bestGain = -Infinity;
    for (const [candidate, urgency] of this.urgency) {
      const gain = this.timingWeight * urgency + this.routingGain(candidate);
      if (gain > bestGain && this.bin.admits(candidate)) {
        best = candidate;
        bestGain = gain;
      }
    }
    if (best === NONE) best = this.filler();
    return best === NONE && this.bin.takesStrangers ? this.stranger() : best;
  }

  /** A net counts for more the closer the candidate brings it to vanishing into the cluster. */
  private routingGain(candidate: number): number {
    let gain = 0;
    for (const net of this.nets[candidate]) {
      const inside = this.endsInside.get(net);
      if (inside) gain += SHARING_GAIN + 1 / (fanoutOf(this.connections, net) + 1 - inside);
      else gain -= NEW_NET_LOSS;
    }
    return gain;
  }

  /** With no close neighbour left, an item that at least shares a wide net. */
  private filler(): number {
    const { first, sink } = this.connections;
    let best = NONE;
    let bestGain = -Infinity;
    for (const net of this.endsInside.keys()) {
      let tries = FILLER_TRIES;
      for (let connection = first[net]; connection < first[net + 1] && tries > 0; connection++) {
        const candidate = sink[connection];
        if (candidate >= this.nets.length || this.isPacked[candidate]) continue;
        tries--;
        const gain = this.routingGain(candidate);
        if (gain > bestGain && this.bin.admits(candidate)) {
          best = candidate;
          bestGain = gain;
        }
      }
    }
    return best;
  }

  /** One that is next to a neighbouring cluster, if there is any, since the two will lie near each other. */
  private stranger(): number {
    const neighbours = new Set(
      [...this.endsInside.keys()].flatMap((net) =>
        this.endsOf(net).map((end) => this.clusterOf[end]),
      ),
    );
    const shared = new Map<number, number>();
    for (const net of [...neighbours].flatMap((members = []) =>
      members.flatMap((member) => this.nets[member]),
    )) {
      for (const end of this.endsOf(net))
        if (!this.isPacked[end]) shared.set(end, (shared.get(end) ?? 0) + 1);
    }
    const cousin = [...shared].sort((a, b) => b[1] - a[1]).find(([item]) => this.bin.admits(item));
    if (cousin) return cousin[0];
    // Each search goes on where the last one stopped, so that no item is asked again and again.
    for (let tries = STRANGER_TRIES, left = this.nets.length; tries > 0 && left > 0; left--) {
      const item = (this.lastStranger = (this.lastStranger + 1) % this.nets.length);
      if (this.isPacked[item] || !this.bin.isOfItsKind?.(item)) continue;
      if (this.bin.admits(item)) return item;
      tries--;
    }
    return NONE;
  }

  /** The items on a net that has few. */
  private endsOf(net: NetId): number[] {
    const { first, driver, sink } = this.connections;
    if (fanoutOf(this.connections, net) > NARROW_NET) return [];
    return [driver[net], ...sink.subarray(first[net], first[net + 1])].filter(
      (end) => end < this.nets.length,
    );
  }
}
