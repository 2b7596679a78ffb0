import { mix, scramble } from "../../base/random";
import type { BitstreamFormat } from "../../formats/bitstream/document";
import { nodeCount, type RoutingGraph } from "./graph";

/**
 * Equal for graphs with the same switches between the same sites. Since format 2 those of a node
 * must also be in the same order, since a packed path stores a switch by its rank.
 */
export function graphFingerprint(graph: RoutingGraph, format: BitstreamFormat): string {
  const { site, firstEdge, target } = graph;
  let total = 0;
  for (let node = 0; node < nodeCount(graph); node++) {
    const from = scramble(site[node]);
    for (let edge = firstEdge[node]; edge < firstEdge[node + 1]; edge++) {
      const link = scramble(from ^ site[target[edge]]);
      total = (total + (format === 1 ? link : mix(link, edge - firstEdge[node]))) | 0;
    }
  }
  return (total >>> 0).toString(16).padStart(8, "0");
}
