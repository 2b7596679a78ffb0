/** An independent check of a routing graph, by geometry alone. */
import {
  parseSite,
  Part,
  partOf,
  siteName,
  xOf,
  yOf,
} from "../../server/src/formats/resource-name";
import {
  edgeBetween,
  isReserved,
  isWire,
  nodeAt,
  nodeCount,
  NodeFlag,
  type NodeId,
  nodeName,
  NONE,
  type RoutingGraph,
  targetsOf,
} from "../../server/src/engine/fabric/graph";

const MAY_DRIVE: Record<number, readonly Part[]> = {
  [Part.source]: [Part.output],
  [Part.output]: [Part.horizontal, Part.vertical],
  [Part.horizontal]: [Part.horizontal, Part.vertical, Part.input],
  [Part.vertical]: [Part.horizontal, Part.vertical, Part.input],
  [Part.input]: [Part.sink],
  [Part.sink]: [],
};

export function checkGraph(graph: RoutingGraph): string[] {
  const problems: string[] = [];
  for (let node = 0; node < nodeCount(graph); node++) {
    const site = graph.site[node];
    const name = siteName(site);
    if (nodeAt(graph, site) !== node) problems.push(`${name} is not unique`);
    if (partOf(site) <= Part.output && parseSite(name) !== site)
      problems.push(`${name} does not read back`);
    const targets = targetsOf(graph, node);
    if (new Set(targets).size < targets.length) problems.push(`${name} has the same switch twice`);
    for (const next of targets) {
      const fault = edgeFault(graph, node, next);
      if (fault) problems.push(`${name} to ${nodeName(graph, next)} ${fault}`);
    }
  }
  return problems;
}

function edgeFault(graph: RoutingGraph, from: NodeId, to: NodeId): string | undefined {
  if (!MAY_DRIVE[partOf(graph.site[from])].includes(partOf(graph.site[to])))
    return "joins the wrong kinds";
  if (!touches(outline(graph, from), outline(graph, to))) return "jumps a gap";
  if (!isWire(graph, to)) return undefined;
  const { increasing, decreasing } = NodeFlag;
  const direction = graph.flags[to] & (increasing | decreasing);
  const { alwaysOn } = graph.switches[graph.switchType[edgeBetween(graph, from, to)]];
  if (direction && !alwaysOn && !touches(outline(graph, from), driverEnd(graph, to)))
    return "misses the driver";
  if (!isWire(graph, from)) return undefined;
  if (isReserved(graph, from) !== isReserved(graph, to)) return "joins a base and a reserved track";
  return !direction && edgeBetween(graph, to, from) === NONE ? "has no way back" : undefined;
}

/** Left, right, bottom and top, where tile (x, y) is the square from (x - 1, y - 1) to (x, y). */
type Outline = [number, number, number, number];

function outline(graph: RoutingGraph, node: NodeId): Outline {
  const site = graph.site[node];
  const left = xOf(site) - (partOf(site) === Part.vertical ? 0 : 1);
  const bottom = yOf(site) - (partOf(site) === Part.horizontal ? 0 : 1);
  return [left, graph.xHigh[node], bottom, graph.yHigh[node]];
}

function driverEnd(graph: RoutingGraph, wire: NodeId): Outline {
  const [left, right, bottom, top] = outline(graph, wire);
  return graph.flags[wire] & NodeFlag.increasing
    ? [left, left, bottom, bottom]
    : [right, right, top, top];
}

function touches(a: Outline, b: Outline): boolean {
  return a[0] <= b[1] && b[0] <= a[1] && a[2] <= b[3] && b[2] <= a[3];
}
