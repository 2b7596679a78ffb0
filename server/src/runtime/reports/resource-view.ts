/** What a wire, pin or switch is, and what it is joined to. */
import { count } from "../../base/wording";
import { stageDelay } from "../../engine/cad/timing/elmore";
import type { Architecture, Switch } from "../../engine/fabric/architecture";
import { BlockGraph } from "../../engine/fabric/blocks/block-graph";
import { Floorplan, physicalPinSite } from "../../engine/fabric/floorplan";
import {
  edgeBetween,
  type EdgeId,
  isInnerMux,
  isReserved,
  isWire,
  nodeCount,
  NodeFlag,
  type NodeId,
  nodeThrough,
  NONE,
  type RoutingGraph,
  targetsOf,
  wireLength,
} from "../../engine/fabric/graph";
import {
  kindAt,
  parseResource,
  Part,
  partOf,
  resourceName,
  type Site,
  xOf,
  yOf,
} from "../../formats/resource-name";
import type { ResourceView } from "../../protocol/scene";

type Fact = ResourceView["facts"][number];

const figure = (value: number): number => Number(value.toPrecision(3));
const picoseconds = (seconds: number): string => `${figure(seconds * 1e12)} ps`;

/** Nothing if the fabric has no such wire, pin or switch. */
export function resourceView(
  graph: RoutingGraph,
  architecture: Architecture,
  name: string,
): ResourceView | null {
  const resource = parseResource(name);
  const node = resource ? nodeThrough(graph, resource.site) : NONE;
  if (!resource || node === NONE) return null;
  const site = graph.site[node];
  if (resource.kind === "switch") {
    const to = nodeThrough(graph, resource.other);
    const edge = to === NONE ? NONE : edgeBetween(graph, node, to);
    if (edge === NONE) return null;
    const through = graph.switches[graph.switchType[edge]];
    return {
      name: resourceName({ kind: "switch", site, other: graph.site[to] }),
      facts: [
        ["Type", switchKind(through)],
        [
          "Delay",
          `${picoseconds(delayOver(graph, edge))} with its load, ${picoseconds(through.delay)} without`,
        ],
        ["Resistance", `${figure(through.resistance)} Ω`],
      ],
      drivers: [site],
      driven: [graph.site[to]],
    };
  }
  if (resource.kind !== "wire" && resource.kind !== "pin") return null;
  const arrivals = arrivalsAt(graph, node);
  const delays = arrivals.map(({ edge }) => delayOver(graph, edge));
  const extremes = new Set([Math.min(...delays), Math.max(...delays)].map(picoseconds));
  const switches = new Set(
    arrivals.map(({ edge }) => switchKind(graph.switches[graph.switchType[edge]])),
  );
  const facts: Fact[] = isWire(graph, node)
    ? wireFacts(graph, node)
    : pinFacts(graph, architecture, node);
  if (arrivals.length > 0)
    facts.push(
      ["Switch", [...switches].join(", ")],
      ["Delay", `${[...extremes].join(" to ")}, with its switch`],
    );
  const sitesOf = (nodes: readonly NodeId[]): Site[] => [
    ...new Set(nodes.map((at) => graph.site[at])),
  ];
  return {
    name: resourceName({ kind: kindAt(site), site }),
    facts,
    drivers: sitesOf(driversOf(graph, node)),
    driven: sitesOf(drivenBy(graph, node)),
  };
}

/** Sources and sinks are only the router's bookkeeping. */
const isPhysical = (graph: RoutingGraph, node: NodeId): boolean =>
  partOf(graph.site[node]) <= Part.output;

function arrivalsAt(graph: RoutingGraph, node: NodeId): { from: NodeId; edge: EdgeId }[] {
  const arrivals: { from: NodeId; edge: EdgeId }[] = [];
  for (let from = 0; from < nodeCount(graph); from++)
    for (let edge = graph.firstEdge[from]; edge < graph.firstEdge[from + 1]; edge++)
      if (graph.target[edge] === node && isPhysical(graph, from)) arrivals.push({ from, edge });
  return arrivals;
}

/** The pins and wires that `next` leads to, past the inner stages of multiplexers. */
function neighbours(
  graph: RoutingGraph,
  node: NodeId,
  next: (node: NodeId) => Iterable<NodeId>,
): NodeId[] {
  const met = new Set(next(node));
  for (const other of met)
    if (isInnerMux(graph, other)) for (const beyond of next(other)) met.add(beyond);
  return [...met].filter((other) => isPhysical(graph, other) && !isInnerMux(graph, other));
}

const driversOf = (graph: RoutingGraph, node: NodeId): NodeId[] =>
  neighbours(graph, node, (at) => arrivalsAt(graph, at).map(({ from }) => from));
const drivenBy = (graph: RoutingGraph, node: NodeId): NodeId[] =>
  neighbours(graph, node, (at) => targetsOf(graph, at));

function delayOver(graph: RoutingGraph, edge: EdgeId): number {
  const to = graph.target[edge];
  return stageDelay(
    graph.switches[graph.switchType[edge]],
    graph.resistance[to],
    graph.capacitance[to],
  );
}

function switchKind({ buffered, alwaysOn }: Switch): string {
  if (alwaysOn) return buffered ? "fixed buffer" : "short";
  return buffered ? "buffered switch" : "pass transistor";
}

function wireFacts(graph: RoutingGraph, wire: NodeId): Fact[] {
  const [forth, back] =
    partOf(graph.site[wire]) === Part.horizontal ? ["right", "left"] : ["up", "down"];
  const flags = graph.flags[wire];
  const way =
    flags & NodeFlag.increasing ? forth : flags & NodeFlag.decreasing ? back : "both ways";
  const kind = isReserved(graph, wire) ? "reserved" : "base";
  return [
    ["Type", `${kind} wire of ${count(wireLength(graph, wire), "tile")}, runs ${way}`],
    ["Load", `${figure(graph.resistance[wire])} Ω, ${figure(graph.capacitance[wire] * 1e15)} fF`],
  ];
}

function pinFacts(graph: RoutingGraph, architecture: Architecture, pin: NodeId): Fact[] {
  const site = graph.site[pin];
  const kind = `${isReserved(graph, pin) ? "spare " : ""}${partOf(site) === Part.input ? "input" : "output"} pin`;
  const port = portOf(architecture, graph, site);
  return [["Type", kind], ...(port === undefined ? [] : [["Port", port] as const])];
}

/** As the architecture names it, in the first block that can stand there. */
function portOf(
  architecture: Architecture,
  { grid }: RoutingGraph,
  site: Site,
): string | undefined {
  const { tiling } = architecture;
  const tile = Floorplan.of(architecture, grid).tileAt(xOf(site), yOf(site));
  if (!tiling || !tile) return undefined;
  const { pins, slots } = tiling.types[tile.type];
  const number = pins.findIndex((pin) => physicalPinSite(tile, pin) === site);
  const block = slots
    .flatMap(({ sites = [] }) => sites)
    .find((one) => number !== NONE && one.pins.includes(number));
  return block && BlockGraph.of(tiling.blocks[block.type].type).pinName(block.pins.indexOf(number));
}
