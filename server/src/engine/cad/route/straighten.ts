/**
 * A route near the minimum width is full of detours around conflicts that have since moved on.
 * This gives every twig and bough of every net another try, on the wires that are free now.
 */
import type { Progress } from "../../../base/progress";
import { type Rows, rowsOf } from "../../../base/rows";
import { type NodeId, sinkBehind } from "../../fabric/graph";
import { JoinedNodes } from "../../fabric/import/joined-nodes";
import type { NetId } from "../../netlist/netlist";
import { type ConnectionId, connectionsOfNet, fanoutOf } from "../connections";
import { basePath, type RoutedDesign } from "../design";
import { routedTiming } from "../timing/routed-timing";
import { DistanceEstimator } from "./distance-estimator";
import { Maze } from "./maze";
import { basePrices, type NodeCosts, pathDelay } from "./node-costs";
import { routingOrder } from "./routing-order";

/** A route with more strain than this is within about a tenth of the minimum width. */
export const TIGHT_STRAIN = 0.035;

const PASSES = 3;
/** The work on a net grows with the square of its sinks. */
const MOST_SINKS = 1000;
/** In typical wires: what a node costs more for each wire between it and the source. */
const DEPTH_PRICE = 0.1;
const SEARCH = { criticality: 0.1, greed: 1.1 };

/** Each connection keeps within its share of the slack. */
export function straightened(design: RoutedDesign, progress: Progress): Rows {
  // Shorts and measured delays are beyond the simple costs here.
  if (JoinedNodes.of(design.graph) || design.tileFactors) return design.paths;
  const straightener = new Straightener(design);
  const nets = routingOrder(design).filter(
    (net) => fanoutOf(design.connections, net) <= MOST_SINKS,
  );
  for (let pass = 0; pass < PASSES; pass++) {
    for (const net of nets) {
      progress(pass / PASSES);
      straightener.straighten(net);
    }
  }
  return rowsOf(straightener.paths);
}

class Straightener {
  /** By connection. */
  readonly paths: NodeId[][];
  private readonly mostDelay: Float64Array;
  private readonly costs: NodeCosts;
  private readonly maze: Maze;

  constructor(private readonly design: RoutedDesign) {
    const { graph, connections } = design;
    this.costs = DistanceEstimator.of(graph).costs;
    this.maze = new Maze(graph);
    this.maze.price.set(basePrices(graph, this.costs));
    for (const node of design.paths.items) this.maze.price[node] = Infinity;
    this.paths = Array.from(connections.net, (_, at) => [...basePath(design, at)]);
    const { slack, criticalPath } = routedTiming(design);
    this.mostDelay = slack.map(
      (spare, at) =>
        (pathDelay(this.costs, this.paths[at]) * criticalPath) / (criticalPath - spare) || 0,
    );
  }

  straighten(net: NetId): void {
    const { maze, paths } = this;
    const all = connectionsOfNet(this.design.connections, net);
    this.plant(all);
    for (const node of maze.tree.view()) maze.price[node] = this.costs.base[node];
    let least = this.treeCost();
    for (const bough of this.boughsOf(all)) {
      const before = bough.map((at) => paths[at]);
      const cut = new Set(bough);
      this.plant(all.filter((at) => !cut.has(at)));
      const cost = bough.every((at) => this.regrow(at)) ? this.treeCost() : Infinity;
      if (cost <= least) least = cost;
      else bough.forEach((at, rank) => (paths[at] = before[rank]));
    }
    this.plant(all);
    for (const node of maze.tree.view()) maze.price[node] = Infinity;
  }

  /** Each set of connections that lies behind one node, the nearest first. */
  private boughsOf(all: readonly ConnectionId[]): ConnectionId[][] {
    const behind = new Map<NodeId, ConnectionId[]>();
    for (const at of all.toSorted((a, b) => this.paths[a].length - this.paths[b].length))
      for (const node of this.paths[at]) {
        const bough = behind.get(node);
        if (bough) bough.push(at);
        else behind.set(node, [at]);
      }
    return [
      ...new Map(
        [...behind.values()].map((bough) => [`${bough[0]} ${bough.length}`, bough]),
      ).values(),
    ];
  }

  private plant(connections: readonly ConnectionId[]): void {
    this.maze.clearTree();
    for (const at of connections) this.maze.addToTree(this.paths[at]);
  }

  /** False if there is no way, or only too slow a one. */
  private regrow(at: ConnectionId): boolean {
    const { maze } = this;
    const old = this.paths[at];
    const path = maze.findPath({
      sink: sinkBehind(this.design.graph, old[old.length - 1]),
      pins: maze.tree.length === 0 ? [old[0]] : [],
      criticality: SEARCH.criticality,
      greed: SEARCH.greed,
    });
    if (!path || pathDelay(this.costs, path) > this.mostDelay[at]) return false;
    maze.addToTree((this.paths[at] = path));
    return true;
  }

  private treeCost(): number {
    const { tree, treeDelay } = this.maze;
    let cost = 0;
    for (let at = 0; at < tree.length; at++)
      cost += this.costs.base[tree.items[at]] + DEPTH_PRICE * treeDelay[tree.items[at]];
    return cost;
  }
}
