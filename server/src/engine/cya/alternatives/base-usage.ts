import { rowOf } from "../../../base/rows";
import { type ConnectionId, connectionsOfNet, kindOf } from "../../cad/connections";
import { basePath, type RoutedDesign } from "../../cad/design";
import { DistanceEstimator } from "../../cad/route/distance-estimator";
import type { NodeCosts } from "../../cad/route/node-costs";
import { routedTiming } from "../../cad/timing/routed-timing";
import { criticalities } from "../../cad/timing/static-timing";
import { type NodeId, NONE, sinkBehind } from "../../fabric/graph";
import { withJoined } from "../../fabric/import/joined-nodes";
import type { NetId } from "../../netlist/netlist";
import { type LutSites, lutSitesOf } from "../lut-sites";
import { evictablePins, EVICTION_PRICE } from "../luts/evictable";

/** Critical connections get fast paths, as they must to pass a delay test. */
const MAX_URGENCY = 0.7;
const CRITICALITY_EXPONENT = 8;

/** What every maker of alternatives needs to know about the base route. */
export class BaseUsage {
  readonly costs: NodeCosts;
  readonly estimator: DistanceEstimator;
  /** By node: its base cost, or `Infinity` where the base configuration has taken it. */
  readonly openPrice: Float32Array;
  private knownUrgency?: Float64Array;
  private readonly sites: LutSites;
  /** By cluster; empty unless a path may evict a LUT. */
  private readonly evictable: readonly NodeId[][];

  constructor(
    readonly design: RoutedDesign,
    evicts = false,
  ) {
    this.estimator = DistanceEstimator.of(design.graph);
    this.costs = this.estimator.costs;
    this.sites = lutSitesOf(design);
    this.openPrice = this.costs.base.slice();
    for (const node of withJoined(design.graph, design.paths.items))
      this.openPrice[node] = Infinity;
    for (const pin of this.sites.home) if (pin !== NONE) this.openPrice[pin] = Infinity;
    this.evictable = evicts ? evictablePins(design, this.sites) : [];
    for (const pin of this.evictable.flat()) this.openPrice[pin] = EVICTION_PRICE;
  }

  /** By connection: how much delay counts in the search for its alternatives, from 0 to 1. */
  get urgency(): Float64Array {
    return (this.knownUrgency ??= criticalities(routedTiming(this.design)).map(
      (value) => MAX_URGENCY * value ** CRITICALITY_EXPONENT,
    ));
  }

  connectionsOf(net: NetId): ConnectionId[] {
    return connectionsOfNet(this.design.connections, net);
  }

  /** The nodes of a net's base tree, with repeats. */
  baseNodes(net: NetId): Int32Array {
    const { connections, paths, graph } = this.design;
    const [start, end] = [net, net + 1].map((at) => paths.starts[connections.first[at]]);
    return withJoined(graph, paths.items.subarray(start, end));
  }

  /** The net's own output pin, and those of the vacant or evictable LUTs to which its function can be copied. */
  startPins(net: NetId): NodeId[] {
    const driver = this.design.connections.driver[net];
    const isCluster = kindOf(this.design, driver) === "cluster";
    const own = new Set(
      this.connectionsOf(net).map((connection) => basePath(this.design, connection)[0]),
    );
    return [
      ...own,
      ...(isCluster ? rowOf(this.sites.vacant, driver) : []),
      ...(this.sites.moves?.get(net)?.keys() ?? []),
      ...(this.evictable[driver] ?? []),
    ];
  }

  sinkOf(connection: ConnectionId): NodeId {
    const path = basePath(this.design, connection);
    return sinkBehind(this.design.graph, path[path.length - 1]);
  }
}
