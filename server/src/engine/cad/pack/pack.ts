/**
 * Greedy, timing-driven clustering. A cluster starts from the most critical element that is left,
 * and takes in whichever neighbour saves the most routing or shortens the most critical connection.
 */
import { largest, range } from "../../../base/arrays";
import type { Progress } from "../../../base/progress";
import type { Architecture, Cluster } from "../../fabric/architecture";
import { NONE } from "../../fabric/graph";
import type { NetId, Netlist } from "../../netlist/netlist";
import { type Connections, connectionsOf, connectionTo, fanoutOf } from "../connections";
import { DESIGN_RULES, DesignError } from "../design-error";
import { analyseTiming, criticalities, pathShares } from "../timing/static-timing";
import { type TimingGraph, timingGraphOf } from "../timing/timing-graph";
import { Capacity } from "./capacity";
import { type Element, formElements, inputsOf, outputOf, type Packing } from "./packing";

const TIMING_WEIGHT = 1.3;
const CRITICALITY_EXPONENT = 8;
const SHARE_EXPONENT = 0.3;
const PATH_SOFTNESS = 0.5;
/** What a shared net is worth even if it still has to leave the cluster: one input pin. */
const SHARING_GAIN = 0.1;
const NEW_NET_LOSS = 0.15;
/** Nets that reach more elements say little about which belong together. */
const WIDE_NET = 64;
/** Timing is analysed again this many times, as clusters shorten the paths. */
const ANALYSES = 30;
const FILLER_TRIES = 32;

/** Before packing nothing is known of wires, so every connection counts the same and LUTs little. */
const UNIT_DELAYS = {
  inputPad: 0,
  outputPad: 0,
  clusterInputToLut: 0,
  feedback: 0,
  lutToClusterOutput: 0,
  lut: 0.1,
  lutAndSetup: 0.1,
  clockToOutput: 0,
};
const ABSORBED_DELAY = 0.1;

export function pack(netlist: Netlist, architecture: Architecture, progress: Progress): Packing {
  const elements = formElements(netlist);
  const packer = new Packer(netlist, elements, architecture.cluster);
  const packing: Element[][] = [];
  let packed = 0;
  let seeds: number[] = [];
  let analysed = -Infinity;
  while (packed < elements.length) {
    if (packed - analysed > elements.length / ANALYSES) {
      seeds = packer.rankSeeds();
      analysed = packed;
    }
    const seed = seeds.pop() ?? NONE;
    if (packer.isPacked[seed]) continue;
    progress(packed / elements.length);
    const members = packer.grow(seed);
    packed += members.length;
    packing.push(members.map((member) => elements[member]));
  }
  return packing;
}

class Packer {
  readonly isPacked: Uint8Array;

  /** Those of a packing with one element per cluster, so that blocks are elements. */
  private readonly connections: Connections;
  private readonly timingGraph: TimingGraph;
  private readonly delays: Float64Array;
  private criticality: Float64Array;
  private readonly capacity: Capacity;
  /** By element: the nets that it reads or drives. */
  private readonly nets: NetId[][];
  /** By net: how many of its ends are in the open cluster. */
  private readonly endsInside = new Map<NetId, number>();
  /** By candidate: its most critical connection to the open cluster. */
  private readonly urgency = new Map<number, number>();

  constructor(
    private readonly netlist: Netlist,
    private readonly elements: readonly Element[],
    cluster: Cluster,
  ) {
    const singles = elements.map((element) => [element]);
    this.connections = connectionsOf(netlist, singles);
    this.timingGraph = timingGraphOf(netlist, singles, this.connections, UNIT_DELAYS);
    this.delays = new Float64Array(this.connections.net.length).fill(1);
    this.criticality = this.delays;
    this.capacity = new Capacity(netlist, cluster);
    this.isPacked = new Uint8Array(elements.length);
    this.nets = elements.map((element) => [
      ...new Set([outputOf(netlist, element), ...inputsOf(netlist, element)]),
    ]);
  }

  /** Analyses timing with the clusters so far. Returns the elements left, the most critical last. */
  rankSeeds(): number[] {
    const { elements, timingGraph, delays } = this;
    const timing = analyseTiming(timingGraph, delays);
    const shares = pathShares(timingGraph, delays, PATH_SOFTNESS);
    const most = largest(shares) || 1;
    // Many connections are equally critical before placement; the paths through them break the tie.
    this.criticality = criticalities(timing).map(
      (value, at) => (value ** CRITICALITY_EXPONENT + (shares[at] / most) ** SHARE_EXPONENT) / 2,
    );
    const priority = new Float64Array(elements.length);
    this.connections.sink.forEach((sink, connection) => {
      if (sink < elements.length)
        priority[sink] = Math.max(priority[sink], this.criticality[connection]);
    });
    return range(0, elements.length)
      .filter((element) => !this.isPacked[element])
      .sort((a, b) => priority[a] - priority[b] || this.nets[a].length - this.nets[b].length);
  }

  grow(seed: number): number[] {
    this.capacity.clear();
    this.endsInside.clear();
    this.urgency.clear();
    if (!this.capacity.admits(this.elements[seed])) throw this.misfit(seed);
    const members: number[] = [];
    for (let next = seed; next !== NONE; next = this.bestCandidate()) {
      members.push(next);
      this.add(next);
    }
    for (const member of members) {
      for (const net of this.nets[member]) {
        const connection = connectionTo(this.connections, net, member);
        if (connection !== NONE && members.includes(this.connections.driver[net]))
          this.delays[connection] = ABSORBED_DELAY;
      }
    }
    return members;
  }

  private add(element: number): void {
    this.isPacked[element] = 1;
    this.urgency.delete(element);
    this.capacity.add(this.elements[element]);
    const { first, driver, sink } = this.connections;
    for (const net of this.nets[element]) {
      this.endsInside.set(net, (this.endsInside.get(net) ?? 0) + 1);
      if (fanoutOf(this.connections, net) > WIDE_NET) continue;
      for (let connection = first[net]; connection < first[net + 1]; connection++) {
        const criticality = this.criticality[connection];
        if (sink[connection] === element) this.consider(driver[net], criticality);
        else this.consider(sink[connection], driver[net] === element ? criticality : 0);
      }
    }
  }

  private consider(block: number, criticality: number): void {
    if (block >= this.elements.length || this.isPacked[block]) return;
    this.urgency.set(block, Math.max(criticality, this.urgency.get(block) ?? 0));
  }

  private bestCandidate(): number {
    if (this.capacity.isFull) return NONE;
    let best = NONE;
    let bestGain = -Infinity;
    for (const [candidate, urgency] of this.urgency) {
      const gain = TIMING_WEIGHT * urgency + this.routingGain(candidate);
      if (gain > bestGain && this.capacity.admits(this.elements[candidate])) {
        best = candidate;
        bestGain = gain;
      }
    }
    return best === NONE ? this.filler() : best;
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

  /** With no close neighbour left, an element that at least shares a wide net. */
  private filler(): number {
    const { first, sink } = this.connections;
    let best = NONE;
    let bestGain = -Infinity;
    for (const net of this.endsInside.keys()) {
      let tries = FILLER_TRIES;
      for (let connection = first[net]; connection < first[net + 1] && tries > 0; connection++) {
        const candidate = sink[connection];
        if (candidate >= this.elements.length || this.isPacked[candidate]) continue;
        tries--;
        const gain = this.routingGain(candidate);
        if (gain > bestGain && this.capacity.admits(this.elements[candidate])) {
          best = candidate;
          bestGain = gain;
        }
      }
    }
    return best;
  }

  private misfit(element: number): DesignError {
    const net = outputOf(this.netlist, this.elements[element]);
    const message = `"${this.netlist.netNames[net]}" fits in no cluster: ${this.capacity.shortage(this.elements[element])}`;
    return new DesignError(DESIGN_RULES["does-not-fit"], message, { kind: "net" }, [
      { net, message },
    ]);
  }
}
