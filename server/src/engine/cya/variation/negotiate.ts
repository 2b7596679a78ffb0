/**
 * PathFinder on one chip's measured delays, which the three methods of chapter 7 share. It moves the
 * connections and LUTs that are slow or in conflict, and keeps the fastest legal mapping that it meets.
 */
import { range } from "../../../base/arrays";
import { rowOf } from "../../../base/rows";
import { NEVER } from "../../chip/chip-delays";
import { nodeCount, type NodeId, NONE } from "../../fabric/graph";
import { JoinedNodes } from "../../fabric/import/joined-nodes";
import type { NetId } from "../../netlist/netlist";
import type { BaseUsage } from "../alternatives/base-usage";
import type { PathFinder } from "./path-finders";
import type { Mapping, VariedDesign } from "./varied-design";

export interface Negotiated {
  readonly mapping: Mapping;
  readonly period: number;
}

/** Passes that seek speed, and then those that may still be needed to settle conflicts. */
const [IMPROVING_PASSES, MAX_PASSES] = [10, 30];
const URGENT = 0.75;
const CRITICALITY_EXPONENT = 4;
const CRITICALITY_MEMORY = 0.95;
const MAX_CRITICALITY = 0.98;
const PRESSURE_GROWTH = 1.5;
/** In wires: copying a LUT uses up a spare that another may need more. */
const LUT_PRICE = 3;

/** With `keepsBase`, a net may not take what another has in the base route. */
export function negotiate(
  design: VariedDesign,
  usage: BaseUsage,
  finder: PathFinder,
  start: Mapping,
  keepsBase: boolean,
): Negotiated {
  const negotiation = new Negotiation(design, usage, finder, start, keepsBase);
  let best = { mapping: start, period: Math.min(NEVER, negotiation.analyse()) };
  for (let pass = 0; pass < MAX_PASSES; pass++) {
    const isLegal = negotiation.pass(pass < IMPROVING_PASSES);
    const period = negotiation.analyse();
    if (isLegal && period < best.period) best = { mapping: negotiation.snapshot(), period };
    if (isLegal && pass + 1 >= IMPROVING_PASSES) break;
  }
  return best;
}

class Negotiation {
  private readonly mapping: Mapping;
  private readonly users: Int32Array;
  private readonly history: Float64Array;
  private readonly baseOwner: Int32Array;
  /** By connection, and by net for its element. */
  private readonly criticality: Float64Array;
  private readonly lutCriticality: Float64Array;
  private readonly joined?: JoinedNodes;
  private pressure = 1;

  constructor(
    private readonly design: VariedDesign,
    private readonly usage: BaseUsage,
    private readonly finder: PathFinder,
    start: Mapping,
    keepsBase: boolean,
  ) {
    const { graph, connections } = design.bitstream;
    this.mapping = { paths: [...start.paths], lutPins: start.lutPins.slice() };
    this.joined = JoinedNodes.of(graph);
    this.users = new Int32Array(nodeCount(graph));
    this.history = new Float64Array(nodeCount(graph)).fill(1);
    this.baseOwner = new Int32Array(nodeCount(graph)).fill(NONE);
    this.criticality = new Float64Array(connections.net.length);
    this.lutCriticality = new Float64Array(connections.driver.length);
    for (const net of connections.driver.keys()) {
      this.occupy(net, +1);
      if (keepsBase) for (const node of usage.baseNodes(net)) this.baseOwner[node] = net;
    }
  }

  snapshot(): Mapping {
    return { paths: [...this.mapping.paths], lutPins: this.mapping.lutPins.slice() };
  }

  analyse(): number {
    const { criticalPath, slack, arrival, required } = this.design.timing(this.mapping);
    // While something is dead, every path through it is as urgent as any other.
    const scale = Math.min(criticalPath, NEVER);
    const update = (values: Float64Array, at: number, spare: number): void => {
      const now =
        criticalPath - spare >= NEVER
          ? 1
          : Math.max(0, (criticalPath - spare) / scale) ** CRITICALITY_EXPONENT;
      values[at] = Math.max(CRITICALITY_MEMORY * values[at], MAX_CRITICALITY * now);
    };
    slack.forEach((spare, connection) => update(this.criticality, connection, spare));
    for (const net of this.lutCriticality.keys()) {
      const vertices = [net, this.design.logic.capture.get(net) ?? net];
      update(
        this.lutCriticality,
        net,
        Math.min(...vertices.map((vertex) => required[vertex] - arrival[vertex])),
      );
    }
    return criticalPath;
  }

  /** True if no node is shared afterwards. */
  pass(seeksSpeed: boolean): boolean {
    const urgent = seeksSpeed ? URGENT ** CRITICALITY_EXPONENT : Infinity;
    const isShared = (node: NodeId): boolean => this.users[node] > 1;
    for (const net of this.lutCriticality.keys()) {
      const all = this.usage.connectionsOf(net);
      const needy = all.filter(
        (connection) =>
          this.criticality[connection] > urgent ||
          Array.from(this.mapping.paths[connection]).some(isShared),
      );
      const movesLut =
        this.design.logic.home[net] !== NONE &&
        (this.lutCriticality[net] > urgent || isShared(this.mapping.lutPins[net]));
      if (needy.length === 0 && !movesLut) continue;
      this.occupy(net, -1);
      this.reroute(net, all, needy);
      if (this.design.logic.home[net] !== NONE) this.placeLut(net);
      this.occupy(net, +1);
    }
    this.pressure *= PRESSURE_GROWTH;
    const overused = range(0, this.users.length).filter(isShared);
    for (const node of overused) this.history[node]++;
    return overused.length === 0;
  }

  private reroute(net: NetId, all: readonly number[], needy: readonly number[]): void {
    const { paths } = this.mapping;
    const tree = new Map<NodeId, NodeId[]>();
    const addToTree = (path: NodeId[]): void => {
      path.forEach((node, step) => tree.has(node) || tree.set(node, path.slice(0, step + 1)));
      for (const { from, to } of path.flatMap((node) => this.joined?.spreadFrom(node) ?? []))
        if (!tree.has(to)) tree.set(to, [...(tree.get(from) ?? []), to]);
    };
    const ripped = new Set(needy);
    for (const connection of all)
      if (!ripped.has(connection)) addToTree(Array.from(paths[connection]));
    for (const connection of needy.toSorted((a, b) => this.criticality[b] - this.criticality[a])) {
      const criticality = this.criticality[connection];
      const priceOf = (node: NodeId): number => (1 - criticality) * this.priceFor(net, node);
      const path =
        this.finder.find({
          connection,
          tree,
          delayWeight: this.delayWeight(criticality),
          priceOf,
        }) ?? Array.from(paths[connection]);
      addToTree((paths[connection] = path));
    }
  }

  /** Chooses the copy of the LUT that its own cluster reads and its flip-flop captures from. */
  private placeLut(net: NetId): void {
    const { design, mapping } = this;
    const own = new Set(
      this.usage.connectionsOf(net).map((connection) => mapping.paths[connection][0]),
    );
    const arcs = rowOf(design.logic.localArcs, net);
    const criticality = this.lutCriticality[net];
    const costOf = (pin: NodeId): number => {
      const local =
        arcs.length > 0 ? design.launchExcess(net, pin) + design.crossbarExcess(pin, arcs) : 0;
      const price = own.has(pin) ? 0 : LUT_PRICE * (1 - criticality) * this.priceFor(net, pin);
      return price + this.delayWeight(criticality) * (local + design.captureExcess(net, pin));
    };
    const choices = [...own, design.logic.home[net], ...this.usage.startPins(net)];
    mapping.lutPins[net] = choices.reduce((best, pin) => (costOf(pin) < costOf(best) ? pin : best));
  }

  /** Never 0, or a dead switch would look free to a connection with slack. */
  private delayWeight(criticality: number): number {
    return Math.max(0.1, criticality) / (this.usage.costs.unit * this.design.slowdown);
  }

  private priceFor(net: NetId, node: NodeId): number {
    const owner = this.baseOwner[node];
    return owner !== NONE && owner !== net
      ? Infinity
      : this.history[node] * (1 + this.pressure * this.users[node]);
  }

  private occupy(net: NetId, change: number): void {
    const nodes = new Set(
      this.usage
        .connectionsOf(net)
        .flatMap((connection) => Array.from(this.mapping.paths[connection])),
    );
    if (this.design.logic.home[net] !== NONE) nodes.add(this.mapping.lutPins[net]);
    for (const node of nodes)
      for (const other of this.joined?.groupOf(node) ?? []) nodes.add(other);
    for (const node of nodes) this.users[node] += change;
  }
}
