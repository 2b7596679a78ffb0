/** What can go wrong along a path: the resources that each of its steps depends on. */
import {
  type DefectKind,
  indexOf,
  kindAt,
  Part,
  partOf,
  type Resource,
  siteAt,
  xOf,
  yOf,
} from "../../formats/resource-name";
import {
  edgeBetween,
  isWire,
  type NodeId,
  nodeThrough,
  NONE,
  type RoutingGraph,
  wireLength,
} from "../fabric/graph";
import { isLogicTile } from "../fabric/grid";

/** In µm² at 22 nm, from Table 4.9 of the dissertation. A pin counts as one tile of wire. */
const AREA: Record<DefectKind, number> = {
  wire: 0.14,
  bridge: 0.14,
  switch: 0.001,
  mux: 0.003,
  pin: 0.14,
  lut: 1.2,
};

/** Returning true ends the visit. The pin of a pad has no area: only a defect map can break it. */
export type Visitor = (resource: Resource, area: number) => boolean;

export class Exposure {
  private readonly kinds: ReadonlySet<DefectKind>;
  private readonly hasPassTransistors: boolean;

  constructor(
    private readonly graph: RoutingGraph,
    kinds: readonly DefectKind[],
  ) {
    this.kinds = new Set(kinds);
    this.hasPassTransistors = graph.switches.some(({ buffered }) => !buffered);
  }

  /**
   * Visits what a signal depends on to get from one node to the next, in the order that it meets
   * them. `from` is `NONE` at the output pin that starts a path.
   */
  visitStep(from: NodeId, node: NodeId, visit: Visitor): boolean {
    if (from === NONE) return this.visitLut(node, visit) || this.visitNode(node, visit);
    return this.visitSwitch(from, node, visit) || this.visitNode(node, visit);
  }

  /** The LUT that is tied to an output pin. A pad has none. */
  visitLut(outputPin: NodeId, visit: Visitor): boolean {
    const pin = this.graph.site[outputPin];
    if (!this.kinds.has("lut") || !this.isInCluster(outputPin)) return false;
    return visit(
      { kind: "lut", site: siteAt(Part.lut, xOf(pin), yOf(pin), indexOf(pin)) },
      AREA.lut,
    );
  }

  visitSwitch(from: NodeId, to: NodeId, visit: Visitor): boolean {
    return this.kinds.has("switch") && visit(this.switchBetween(from, to), AREA.switch);
  }

  /** A pass transistor is one switch for both directions, named from its lower site. */
  switchBetween(from: NodeId, to: NodeId): Resource {
    const { graph } = this;
    const isReversed =
      this.hasPassTransistors &&
      graph.site[from] > graph.site[to] &&
      !graph.switches[graph.switchType[edgeBetween(graph, from, to)]].buffered &&
      edgeBetween(graph, to, from) !== NONE;
    const [site, other] = isReversed
      ? [graph.site[to], graph.site[from]]
      : [graph.site[from], graph.site[to]];
    return { kind: "switch", site, other };
  }

  visitNode(node: NodeId, visit: Visitor): boolean {
    const { graph, kinds } = this;
    const site = graph.site[node];
    if (kinds.has("mux") && partOf(site) !== Part.output && visit({ kind: "mux", site }, AREA.mux))
      return true;
    const kind = kindAt(site);
    const tiles = kind === "wire" ? wireLength(graph, node) : this.isInCluster(node) ? 1 : 0;
    if (kinds.has(kind) && visit({ kind, site }, AREA[kind] * tiles)) return true;
    return kinds.has("bridge") && isWire(graph, node) && this.visitBridges(node, visit);
  }

  /** A wire can short to each wire that runs beside it on the track above or below. */
  private visitBridges(wire: NodeId, visit: Visitor): boolean {
    const { graph } = this;
    const site = graph.site[wire];
    const part = partOf(site);
    const isHorizontal = part === Part.horizontal;
    const high = isHorizontal ? graph.xHigh : graph.yHigh;
    for (const track of [indexOf(site) - 1, indexOf(site) + 1]) {
      for (let at = isHorizontal ? xOf(site) : yOf(site); track >= 0 && at <= high[wire];) {
        const beside = nodeThrough(
          graph,
          isHorizontal ? siteAt(part, at, yOf(site), track) : siteAt(part, xOf(site), at, track),
        );
        if (beside === NONE) break;
        const tiles = Math.min(high[wire], high[beside]) - at + 1;
        const [lower, upper] =
          track < indexOf(site) ? [graph.site[beside], site] : [site, graph.site[beside]];
        if (visit({ kind: "bridge", site: lower, other: upper }, AREA.bridge * tiles)) return true;
        at += tiles;
      }
    }
    return false;
  }

  private isInCluster(pin: NodeId): boolean {
    const site = this.graph.site[pin];
    return isLogicTile(this.graph.grid, xOf(site), yOf(site));
  }
}
