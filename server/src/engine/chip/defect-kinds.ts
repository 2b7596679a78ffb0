/** Each kind of defect: where a signal meets it, and what it does. docs/models.md describes them. */
import {
  type DefectKind,
  indexOf,
  Part,
  partOf,
  type Resource,
  siteAt,
  xOf,
  yOf,
} from "../../formats/resource-name";
import {
  edgeBetween,
  hasLut,
  isOfPad,
  isWire,
  type NodeId,
  nodeThrough,
  NONE,
  type RoutingGraph,
  siteAlong,
  wireLength,
} from "../fabric/graph";

/** Returning true ends the visit. The pin of a pad has no area: only a defect map can break it. */
export type Visitor = (resource: Resource, area: number) => boolean;

/** What a step of a path passes: the LUT behind an output pin, a switch, or a wire or pin. */
export type Passage = "lut" | "switch" | "node";

export interface DefectKindRow {
  /** Part of the hash that draws it. It never changes, or every chip would get other defects. */
  readonly hashNumber: number;
  /** In µm² at 22 nm, from Table 4.9 of the dissertation; for one tile, if it runs along wires. */
  readonly area: number;
  readonly passage: Passage;
  /** Visits those of this kind that a signal depends on there, each with its size in `area`s. */
  expose(graph: RoutingGraph, from: NodeId, node: NodeId, visit: Visitor): boolean;
  /** The level that arrives. `key` is the resource's hash, and `others` the level of all other nets. */
  effect(key: number, driven: number, others: number): number;
  ailment(name: string): string;
  /** Why a defect map cannot name it at a place that the fabric does have. */
  readonly misplaced?: string;
}

const passesNothing = (): number => 0;

/** In the order in which a signal meets them. */
export const DEFECTS_BY_KIND: Readonly<Record<DefectKind, DefectKindRow>> = {
  lut: {
    hashNumber: 5,
    area: 1.2,
    passage: "lut",
    expose(graph, _, outputPin, visit) {
      const pin = graph.site[outputPin];
      const site = siteAt(Part.lut, xOf(pin), yOf(pin), indexOf(pin));
      return hasLut(graph, outputPin) && visit({ kind: "lut", site }, 1);
    },
    effect: passesNothing,
    ailment: (name) => `LUT ${name} is dead`,
    misplaced: "A pad has no LUT.",
  },
  switch: {
    hashNumber: 1,
    area: 0.001,
    passage: "switch",
    expose: (graph, from, to, visit) => visit(switchBetween(graph, from, to), 1),
    effect: passesNothing,
    ailment: (name) => `switch ${name} is stuck open`,
  },
  mux: {
    hashNumber: 3,
    area: 0.003,
    passage: "node",
    expose: ({ site }, _, node, visit) =>
      partOf(site[node]) !== Part.output && visit({ kind: "mux", site: site[node] }, 1),
    effect: passesNothing,
    ailment: (name) => `driver ${name} is dead`,
    misplaced: "An output pin has no multiplexer.",
  },
  wire: {
    hashNumber: 0,
    area: 0.14,
    passage: "node",
    expose: (graph, _, node, visit) =>
      isWire(graph, node) &&
      visit({ kind: "wire", site: graph.site[node] }, wireLength(graph, node)),
    effect: passesNothing,
    ailment: (name) => `wire ${name} is broken`,
  },
  pin: {
    hashNumber: 4,
    area: 0.14,
    passage: "node",
    expose: (graph, _, node, visit) =>
      !isWire(graph, node) &&
      visit({ kind: "pin", site: graph.site[node] }, Number(!isOfPad(graph, node))),
    effect: passesNothing,
    ailment: (name) => `pin ${name} is broken`,
  },
  bridge: {
    hashNumber: 2,
    area: 0.14,
    passage: "node",
    expose: (graph, _, node, visit) => isWire(graph, node) && visitBridges(graph, node, visit),
    // Half of all bridges act as an AND of their two wires, and half as an OR.
    effect: (key, driven, others) => (key & 1 ? driven & others : driven | others),
    ailment: (name) => `wires ${name} are bridged`,
    misplaced: "Only wires that run side by side can be bridged.",
  },
};

/** A pass transistor is one switch for both directions, named from its lower site. */
export function switchBetween(graph: RoutingGraph, from: NodeId, to: NodeId): Resource {
  const isReversed =
    graph.site[from] > graph.site[to] &&
    graph.switches.some(({ buffered }) => !buffered) &&
    !graph.switches[graph.switchType[edgeBetween(graph, from, to)]].buffered &&
    edgeBetween(graph, to, from) !== NONE;
  const [site, other] = isReversed
    ? [graph.site[to], graph.site[from]]
    : [graph.site[from], graph.site[to]];
  return { kind: "switch", site, other };
}

/** A wire can short to each wire that runs beside it on the track above or below. */
function visitBridges(graph: RoutingGraph, wire: NodeId, visit: Visitor): boolean {
  const site = graph.site[wire];
  const length = wireLength(graph, wire);
  for (const side of [-1, 1]) {
    for (let offset = 0; offset < length;) {
      const beside = wireBeside(graph, wire, offset, side);
      if (beside === NONE && !graph.twists) break;
      const tiles = tilesShared(graph, wire, beside, offset, side);
      offset += tiles;
      if (beside === NONE) continue;
      const [lower, upper] = side < 0 ? [graph.site[beside], site] : [site, graph.site[beside]];
      if (visit({ kind: "bridge", site: lower, other: upper }, tiles)) return true;
    }
  }
  return false;
}

function wireBeside(graph: RoutingGraph, wire: NodeId, offset: number, side: number): NodeId {
  const here = siteAlong(graph, wire, offset);
  const track = indexOf(here) + side;
  return track < 0 ? NONE : nodeThrough(graph, siteAt(partOf(here), xOf(here), yOf(here), track));
}

/** For how long two wires stay side by side, from `offset` tiles along the first. */
function tilesShared(
  graph: RoutingGraph,
  wire: NodeId,
  beside: NodeId,
  offset: number,
  side: number,
): number {
  const left = wireLength(graph, wire) - offset;
  if (!graph.twists) {
    const high = partOf(graph.site[wire]) === Part.horizontal ? graph.xHigh : graph.yHigh;
    return left - Math.max(0, high[wire] - high[beside]);
  }
  let tiles = 1;
  while (tiles < left && wireBeside(graph, wire, offset + tiles, side) === beside) tiles++;
  return tiles;
}
