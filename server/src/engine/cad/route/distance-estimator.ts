import { positive } from "../../../base/integers";
import { Part, partOf, xOf, yOf } from "../../../formats/resource-name";
import { nodeCount, type NodeId, type RoutingGraph, sinkBehind } from "../../fabric/graph";
import { type Lookahead, measureLookahead } from "./lookahead";
import { type NodeCosts, nodeCosts } from "./node-costs";

const ESTIMATORS = new WeakMap<RoutingGraph, DistanceEstimator>();

/** Tells a search how far a node is from its sink. */
export class DistanceEstimator {
  readonly costs: NodeCosts;
  readonly lookahead: Lookahead;
  /** By node: the tiles that it touches, as lowest x, highest x, lowest y and highest y. */
  private readonly reach: Int16Array;
  /** By node: where its look-ahead table starts. */
  private readonly plane: Int32Array;

  /** All searches on a graph share one, since it is dear to make. */
  static of(graph: RoutingGraph): DistanceEstimator {
    const estimator = ESTIMATORS.get(graph) ?? new DistanceEstimator(graph);
    ESTIMATORS.set(graph, estimator);
    return estimator;
  }

  private constructor(graph: RoutingGraph) {
    this.costs = nodeCosts(graph);
    this.lookahead = measureLookahead(graph, this.costs);
    const count = nodeCount(graph);
    this.plane = new Int32Array(count);
    this.reach = new Int16Array(4 * count);
    for (let node = 0; node < count; node++) {
      const site = graph.site[node];
      const part = partOf(site);
      this.plane[node] = part === Part.vertical ? this.lookahead.plane : 0;
      this.reach[4 * node] = xOf(site);
      this.reach[4 * node + 1] = graph.xHigh[node] + (part === Part.vertical ? 1 : 0);
      this.reach[4 * node + 2] = yOf(site);
      this.reach[4 * node + 3] = graph.yHigh[node] + (part === Part.horizontal ? 1 : 0);
    }
    this.narrowSinks(graph);
  }

  /** A sink covers its whole tile, but a path must end where its pins are. */
  private narrowSinks(graph: RoutingGraph): void {
    const { reach } = this;
    const isNarrowed = new Uint8Array(nodeCount(graph));
    for (let pin = 0; pin < isNarrowed.length; pin++) {
      if (
        partOf(graph.site[pin]) !== Part.input ||
        graph.firstEdge[pin] === graph.firstEdge[pin + 1]
      )
        continue;
      const sink = sinkBehind(graph, pin);
      for (let side = 0; side < 4; side++) {
        const [own, sofar] = [reach[4 * pin + side], reach[4 * sink + side]];
        reach[4 * sink + side] = !isNarrowed[sink]
          ? own
          : side & 1
            ? Math.max(own, sofar)
            : Math.min(own, sofar);
      }
      isNarrowed[sink] = 1;
    }
  }

  /** The weighted delay and base cost that are still to come. */
  estimate(node: NodeId, distance: number, delayWeight: number, baseWeight: number): number {
    const entry = this.plane[node] + distance;
    return delayWeight * this.lookahead.delay[entry] + baseWeight * this.lookahead.base[entry];
  }

  /** The tiles in between, as an index into a look-ahead table; 0 if the node touches the sink. */
  distance(node: NodeId, sink: NodeId): number {
    const { reach } = this;
    const from = 4 * node;
    const to = 4 * sink;
    const dx = positive(reach[from] - reach[to + 1]) + positive(reach[to] - reach[from + 1]);
    const dy =
      positive(reach[from + 2] - reach[to + 3]) + positive(reach[to + 2] - reach[from + 3]);
    return dy * this.lookahead.stride + dx;
  }
}
