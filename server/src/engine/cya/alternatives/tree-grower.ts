import { IntList, range } from "../../../base/arrays";
import { rowOf } from "../../../base/rows";
import { Part, partOf } from "../../../formats/resource-name";
import type { ConnectionId } from "../../cad/connections";
import { basePath } from "../../cad/design";
import { Maze } from "../../cad/route/maze";
import { connectionDelays } from "../../cad/timing/elmore";
import { analyseTiming, criticalities } from "../../cad/timing/static-timing";
import { edgeBetween, isWire, nodeCount, type NodeId } from "../../fabric/graph";
import type { NetId } from "../../netlist/netlist";
import type { Path } from "./alternatives";
import type { BaseUsage } from "./base-usage";

export interface Manner {
  /** A repair programs its whole path, so sharing a trunk with other sinks is not quite free. */
  readonly upstreamShare: number;
  /** Of a wire of mean crowding, which another repair may have taken. */
  readonly crowdingPrice: number;
  /** Of a node of the net's base route, which may be what broke. It has to outweigh a crowded detour. */
  readonly ownPrice: { readonly wire: number; readonly pin: number };
  readonly patience: number;
  /**
   * Two repairs clash once, however many wires they share. So this share of a wire's crowding is
   * waived for the trees that come to it by the same switch.
   */
  readonly rebate?: number;
}

/** Critical connections get fast paths, as they must to pass a delay test. */
const MAX_CRITICALITY = 0.7;
const CRITICALITY_EXPONENT = 8;
const CALM_SEARCH = 100;

/** A wire may itself be bad. */
const LENGTH_PRICE = 0.5;
/** What an earlier tree has used may be the very thing that is broken. */
const REUSE_PRICE = 3;
const PIN_REUSE_PRICE = 0.5;

/** Grows one net's trees at prices that reflect the risk of finding a node taken. */
export class TreeGrower {
  private readonly maze: Maze;
  private readonly criticality: Float64Array;
  /** By connection: its part of the base tree, with each node split among the sinks behind it. */
  private readonly share: Float32Array;
  private readonly crowdingPrice: number;
  private readonly repriced = new IntList();
  private readonly seen: Int32Array;
  private stamp = 0;

  constructor(
    private readonly usage: BaseUsage,
    private readonly crowding: Float32Array,
    private readonly manner: Manner,
  ) {
    const { graph, connections, paths, timingGraph } = usage.design;
    this.maze = new Maze(graph, manner.upstreamShare);
    if (manner.rebate) this.maze.rebate = new Float32Array(graph.target.length);
    this.seen = new Int32Array(nodeCount(graph));
    const timing = analyseTiming(timingGraph, connectionDelays(graph, connections, paths));
    this.criticality = criticalities(timing).map(
      (value) => MAX_CRITICALITY * value ** CRITICALITY_EXPONENT,
    );

    const sinksBehind = new Int32Array(nodeCount(graph));
    for (const node of paths.items) sinksBehind[node]++;
    this.share = Float32Array.from(connections.net, (_, connection) =>
      rowOf(paths, connection).reduce((share, node) => share + 1 / sinksBehind[node], 0),
    );
    const openWires = usage.openPrice.filter(
      (price, node) => price < Infinity && isWire(graph, node),
    ).length;
    const meanPath = paths.items.length / connections.net.length;
    const meanCrowding = (paths.items.length * meanPath) / Math.max(1, openWires);
    this.crowdingPrice = manner.crowdingPrice / (1 + meanCrowding);
    for (let node = 0; node < crowding.length; node++) this.resetPrice(node);
  }

  /** Lets the net use its own base nodes: wires as a last resort, pins where there are no spares. */
  open(net: NetId): void {
    const { graph, architecture } = this.usage.design;
    const hasSpareInputs = architecture.cluster.inputs.some(({ spare }) => spare);
    for (const node of this.usage.baseNodes(net)) {
      const isKept = partOf(graph.site[node]) === Part.input && !hasSpareInputs;
      this.maze.price[node] = isKept
        ? 0
        : this.manner.ownPrice[isWire(graph, node) ? "wire" : "pin"];
      this.repriced.push(node);
    }
  }

  shut(nodes: Iterable<NodeId>): void {
    for (const node of nodes) {
      this.maze.price[node] = Infinity;
      this.repriced.push(node);
    }
  }

  close(): void {
    for (const node of this.repriced.view()) this.resetPrice(node);
    this.repriced.length = 0;
  }

  /** A path for each of the connections, in their order; empty where there is none. */
  grow(net: NetId, connections: readonly ConnectionId[], greed: number): Path[] {
    const { usage, maze } = this;
    const pins = usage.startPins(net);
    const tree: Path[] = connections.map(() => []);
    maze.clearTree();
    const order = range(0, connections.length).sort(
      (a, b) => this.criticality[connections[b]] - this.criticality[connections[a]],
    );
    for (const at of order) {
      const connection = connections[at];
      const goal = {
        sink: usage.sinkOf(connection),
        pins,
        criticality: this.criticality[connection],
        greed,
        patience: this.manner.patience,
        hurriesAfter: CALM_SEARCH,
      };
      // Each further pin would take another vacant LUT, so the tree keeps to its first if it can.
      tree[at] =
        (maze.tree.length > 0 && maze.findPath({ ...goal, pins: [] })) || maze.findPath(goal) || [];
      maze.addToTree(tree[at]);
    }
    return tree;
  }

  discourage(tree: readonly Path[]): void {
    const { graph } = this.usage.design;
    this.stamp++;
    for (const path of tree) {
      for (const node of path) {
        if (!this.isFirstSight(node)) continue;
        this.maze.price[node] += isWire(graph, node) ? REUSE_PRICE : PIN_REUSE_PRICE;
        this.repriced.push(node);
      }
    }
  }

  /** Adds a net's first tree to the crowding, or with -1 takes it away. */
  crowd(net: NetId, tree: readonly Path[], sign: number): void {
    const { design } = this.usage;
    const { rebate } = this.maze;
    const rebatePerRisk = (this.manner.rebate ?? 0) * this.crowdingPrice;
    this.stamp++;
    tree.forEach((path, rank) => {
      const connection = design.connections.first[net] + rank;
      const whole = basePath(design, connection).length;
      path.forEach((node, step) => {
        const risk = sign * (this.isFirstSight(node) ? whole : this.share[connection]);
        this.crowding[node] += risk;
        this.resetPrice(node);
        if (rebate && step > 0)
          rebate[edgeBetween(design.graph, path[step - 1], node)] += rebatePerRisk * risk;
      });
    });
  }

  private isFirstSight(node: NodeId): boolean {
    const isFirst = this.seen[node] !== this.stamp;
    this.seen[node] = this.stamp;
    return isFirst;
  }

  private resetPrice(node: NodeId): void {
    this.maze.price[node] =
      LENGTH_PRICE * this.usage.openPrice[node] + this.crowdingPrice * this.crowding[node];
  }
}
