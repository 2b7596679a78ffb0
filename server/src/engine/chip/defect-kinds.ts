/** Each kind of defect: where a signal meets it, and what it does. docs/models.md describes them. */
import {
  type DefectKind,
  indexOf,
  lutBehind,
  type LutPartKind,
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

interface KindRow {
  /** Part of the hash that draws it. It never changes, or every chip would get other defects. */
  readonly hashNumber: number;
  /** In µm² at 22 nm, from Table 4.9 of the dissertation; for one tile, if it runs along wires. */
  readonly area: number;
  ailment(name: string): string;
}

export interface PathKindRow extends KindRow {
  readonly passage: Passage;
  /** Visits those of this kind that a signal depends on there, each with its size in `area`s. */
  expose(graph: RoutingGraph, from: NodeId, node: NodeId, visit: Visitor): boolean;
  /** The level that arrives. `key` is the resource's hash, and `others` the level of all other nets. */
  effect(key: number, driven: number, others: number): number;
  /** Why a defect map cannot name it at a place that the fabric does have. */
  readonly misplaced?: string;
}

/** All parts of a LUT share its area, by their transistors. lut-damage.ts gives their effects. */
interface PartKindRow extends KindRow {
  readonly transistors: number;
  /** The numbers of those that can fail in a LUT of some size: the first, and one past the last. */
  numbers(lutSize: number): readonly [start: number, end: number];
}

export type PathKind = Exclude<DefectKind, LutPartKind>;

const LUT_AREA = 1.2;

const passesNothing = (): number => 0;

const driverOf =
  (kind: "mux" | "inversion"): PathKindRow["expose"] =>
  ({ site }, _, node, visit) =>
    partOf(site[node]) !== Part.output && visit({ kind, site: site[node] }, 1);

/** In the order in which a signal meets them. */
export const DEFECTS_BY_KIND: Readonly<
  Record<PathKind, PathKindRow> & Record<LutPartKind, PartKindRow>
> = {
  lut: {
    hashNumber: 5,
    area: LUT_AREA,
    passage: "lut",
    expose: (graph, _, outputPin, visit) =>
      hasLut(graph, outputPin) && visit({ kind: "lut", site: lutBehind(graph.site[outputPin]) }, 1),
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
    expose: driverOf("mux"),
    effect: passesNothing,
    ailment: (name) => `driver ${name} is dead`,
    misplaced: "An output pin has no multiplexer.",
  },
  inversion: {
    hashNumber: 6,
    area: 0.003,
    passage: "node",
    expose: driverOf("inversion"),
    effect: (_, driven) => 1 - driven,
    ailment: (name) => `driver ${name} inverts its signal`,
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
  "lut-mux": {
    hashNumber: 7,
    area: LUT_AREA,
    transistors: 4,
    // The last is the root, which is sized to drive the output and does not fail.
    numbers: (lutSize) => [1, 2 ** lutSize - 1],
    ailment: (name) => `multiplexer ${name} does not switch`,
  },
  "lut-cell": {
    hashNumber: 8,
    area: LUT_AREA,
    transistors: 6,
    numbers: (lutSize) => [0, 2 ** lutSize],
    ailment: (name) => `cell ${name} is stuck`,
  },
  "lut-input": {
    hashNumber: 9,
    area: LUT_AREA,
    transistors: 4,
    numbers: (lutSize) => [0, lutSize],
    ailment: (name) => `address line ${name} is stuck`,
  },
  "lut-ff": {
    hashNumber: 10,
    area: LUT_AREA,
    transistors: 24,
    numbers: () => [0, 1],
    ailment: (name) => `flip-flop ${name} is dead`,
  },
};

/** A pass transistor is one switch for both directions, named from its lower site. */
export function switchBetween(graph: RoutingGraph, from: NodeId, to: NodeId): Resource {
  const isReversed =
    graph.site[from] > graph.site[to] &&
    graph.switches.some(({ buffered }) => !buffered) &&
    !graph.switches[graph.switchType[edgeBetween(graph, from, to)]].buffered &&
    edgeBetween(graph, to, from) !== NONE;
  const site = graph.site[isReversed ? to : from];
  return { kind: "switch", site, other: graph.site[isReversed ? from : to] };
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
