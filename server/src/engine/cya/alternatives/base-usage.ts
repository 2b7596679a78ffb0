import { range } from "../../../base/arrays";
import { rowOf } from "../../../base/rows";
import type { ConnectionId } from "../../cad/connections";
import { basePath, type RoutedDesign } from "../../cad/design";
import { DistanceEstimator } from "../../cad/route/distance-estimator";
import type { NodeCosts } from "../../cad/route/node-costs";
import { type NodeId, NONE, sinkBehind } from "../../fabric/graph";
import type { NetId } from "../../netlist/netlist";
import { type LutSites, lutSitesOf } from "../lut-sites";

/** What every maker of alternatives needs to know about the base route. */
export class BaseUsage {
  readonly costs: NodeCosts;
  readonly estimator: DistanceEstimator;
  /** By node: its base cost, or `Infinity` where the base configuration has taken it. */
  readonly openPrice: Float32Array;
  private readonly sites: LutSites;

  constructor(readonly design: RoutedDesign) {
    this.estimator = DistanceEstimator.of(design.graph);
    this.costs = this.estimator.costs;
    this.sites = lutSitesOf(design);
    this.openPrice = this.costs.base.slice();
    for (const node of design.paths.items) this.openPrice[node] = Infinity;
    for (const pin of this.sites.home) if (pin !== NONE) this.openPrice[pin] = Infinity;
  }

  connectionsOf(net: NetId): ConnectionId[] {
    const { first } = this.design.connections;
    return range(first[net], first[net + 1]);
  }

  /** The nodes of a net's base tree, with repeats. */
  baseNodes(net: NetId): Int32Array {
    const { connections, paths } = this.design;
    return paths.items.subarray(
      paths.starts[connections.first[net]],
      paths.starts[connections.first[net + 1]],
    );
  }

  /** The net's own output pin, and those of the vacant LUTs to which its function can be copied. */
  startPins(net: NetId): NodeId[] {
    const driver = this.design.connections.driver[net];
    const isCluster = driver < this.design.packing.length;
    const own = new Set(
      this.connectionsOf(net).map((connection) => basePath(this.design, connection)[0]),
    );
    return [...own, ...(isCluster ? rowOf(this.sites.vacant, driver) : [])];
  }

  sinkOf(connection: ConnectionId): NodeId {
    const path = basePath(this.design, connection);
    return sinkBehind(this.design.graph, path[path.length - 1]);
  }
}
