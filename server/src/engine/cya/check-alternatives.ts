import { PATH_RULES, type PathFault, pathFault, type PathProblem } from "../cad/check/check-routes";
import { basePath } from "../cad/design";
import { nodeCount, type NodeId, nodeName } from "../fabric/graph";
import { type NetId, NO_NET } from "../netlist/netlist";
import { alternativesOf } from "./alternatives/alternatives";
import type { Bitstream } from "./bitstream";
import { lutSitesOf } from "./lut-sites";

/**
 * Every alternative must be a real path, and leave the base routes of other nets alone. It may
 * start at the pin of a LUT that only its own cluster reads, which the loader then evicts.
 */
export function checkAlternatives(bitstream: Bitstream): PathProblem[] {
  const { graph, netlist, connections, alternatives } = bitstream;
  const owner = new Int32Array(nodeCount(graph)).fill(NO_NET);
  connections.net.forEach((net, connection) => {
    for (const node of basePath(bitstream, connection)) owner[node] = net;
  });

  const { moves } = lutSitesOf(bitstream);
  const mayMoveTo = (net: NetId, pin: NodeId): boolean => moves?.get(net)?.has(pin) ?? false;
  const problems: PathProblem[] = [];
  connections.net.forEach((net, connection) => {
    const trespass = (path: Int32Array): PathFault | undefined => {
      const step = path.findIndex((node) => owner[node] !== NO_NET && owner[node] !== net);
      if (step < 0) return undefined;
      const message = `${nodeName(graph, path[step])} belongs to the base route of "${netlist.netNames[owner[path[step]]]}".`;
      return { rule: PATH_RULES["alternative-over-base"], step, message };
    };
    alternativesOf(alternatives, connection).forEach((path, at) => {
      const fault = pathFault(bitstream, connection, path, mayMoveTo) ?? trespass(path);
      if (fault) problems.push({ ...fault, connection, alternative: at + 1 });
    });
  });
  return problems;
}
