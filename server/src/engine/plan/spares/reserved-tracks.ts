import type { RoutedDesign } from "../../cad/design";
import { buildGraph } from "../../fabric/build-graph";
import { isReserved, isWire, nodeCount, type RoutingGraph } from "../../fabric/graph";
import { GraphBuilder } from "../../fabric/graph-builder";
import { withReservedTracks } from "../../fabric/import/survey";

/** The design's graph with another number of reserved tracks. Its base route stays valid, node for node. */
export function graphWithReserved(
  { architecture, graph, imported }: RoutedDesign,
  reserved: number,
): RoutingGraph {
  if (reserved === graph.tracks.reserved) return graph;
  if (!imported) return buildGraph(architecture, graph.grid, { ...graph.tracks, reserved });
  return withReservedTracks(baseGraph(graph), architecture.routing, reserved);
}

/** Reserved wires are numbered last, so the other nodes keep their numbers. */
function baseGraph(graph: RoutingGraph): RoutingGraph {
  const { site, xHigh, yHigh, flags, resistance, capacitance, firstEdge, target } = graph;
  let count = nodeCount(graph);
  while (isWire(graph, count - 1) && isReserved(graph, count - 1)) count--;
  const builder = new GraphBuilder();
  for (let node = 0; node < count; node++) {
    const extent = { xHigh: xHigh[node], yHigh: yHigh[node], flags: flags[node] };
    builder.addNode(site[node], {
      ...extent,
      resistance: resistance[node],
      capacitance: capacitance[node],
    });
    for (let edge = firstEdge[node]; edge < firstEdge[node + 1]; edge++)
      if (target[edge] < count) builder.addEdge(node, target[edge], graph.switchType[edge]);
  }
  return builder.finish(graph.grid, { ...graph.tracks, reserved: 0 }, graph.switches);
}
