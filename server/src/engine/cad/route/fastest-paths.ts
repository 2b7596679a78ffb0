import { type NodeId, NONE, type RoutingGraph } from "../../fabric/graph";
import { DistanceEstimator } from "./distance-estimator";
import { Maze } from "./maze";
import { basePrices, type NodeCosts, pathDelay } from "./node-costs";

/** On the empty base tracks. */
export class FastestPaths {
  readonly costs: NodeCosts;
  private readonly maze: Maze;
  private readonly known = new Map<string, number>();

  constructor(graph: RoutingGraph) {
    this.costs = DistanceEstimator.of(graph).costs;
    this.maze = new Maze(graph);
    this.maze.price.set(basePrices(graph, this.costs));
  }

  find(pins: ArrayLike<NodeId>, sink: NodeId): NodeId[] | undefined {
    return this.maze.findPath({ sink, pins, criticality: 1, greed: 1 });
  }

  /** In typical wires. */
  delayBetween(pin: NodeId, sink: NodeId): number {
    const key = `${pin} ${sink}`;
    let delay = this.known.get(key);
    if (delay === undefined) {
      const path = pin !== NONE && this.find([pin], sink);
      this.known.set(key, (delay = path ? pathDelay(this.costs, path) : Infinity));
    }
    return delay;
  }
}
