import { rowOf } from "../../../base/rows";
import { type NodeId, nodeName } from "../../fabric/graph";
import type { NetId } from "../../netlist/netlist";
import { netNameOf, type PlacedDesign, sinkNameOf } from "../design";
import { DESIGN_RULES, DesignError, type NetProblem } from "../design-error";
import type { WidthTrial } from "./widths";

const NAMED_AT_MOST = 8;

function listOf(names: readonly string[]): string {
  const more = names.length > NAMED_AT_MOST ? ` and ${names.length - NAMED_AT_MOST} more` : "";
  return names.slice(0, NAMED_AT_MOST).join(", ") + more;
}

/** Says which nets could not be routed, and what they fought over. */
export class RoutingFailure extends DesignError {
  constructor(
    readonly design: PlacedDesign,
    readonly attempt: WidthTrial,
  ) {
    const { graph, overused, passes } = attempt;
    const stranded = strandedNets(design, attempt);
    const isGiven = design.architecture.tiling?.givenChannels !== undefined;
    const advise = (onSettings: string): string =>
      isGiven ? "Give a graph with more tracks, or try another seed." : onSettings;
    const cause =
      stranded.length > 0
        ? `the fabric has no way at all for ${stranded.length} of its connections. ${advise("Raise the width or Fc.")}`
        : `after ${passes} passes, ${overused.length} wires and pins are still overused: ${listOf(overused.map((node) => nodeName(graph, node)))}. ${advise('Raise the width, or set it to "auto".')}`;
    super(
      DESIGN_RULES.unroutable,
      `The design does not route at a channel width of ${graph.tracks.base}: ${cause}`,
      { kind: "width" },
      stranded.length > 0 ? stranded : contestingNets(design, attempt),
    );
  }
}

function strandedNets(design: PlacedDesign, { paths }: WidthTrial): NetProblem[] {
  return [...design.connections.net].flatMap((net, connection) => {
    if (rowOf(paths, connection).length > 0) return [];
    return {
      net,
      message: `No wires lead from "${netNameOf(design, connection)}" to its sink "${sinkNameOf(design, connection)}".`,
    };
  });
}

function contestingNets(
  { netlist, connections }: PlacedDesign,
  { graph, paths, overused }: WidthTrial,
): NetProblem[] {
  const users = new Map(overused.map((node) => [node, new Set<NetId>()]));
  const contested = new Map<NetId, Set<NodeId>>();
  connections.net.forEach((net, connection) => {
    for (const node of rowOf(paths, connection)) {
      if (users.get(node)?.add(net))
        contested.set(net, (contested.get(net) ?? new Set<NodeId>()).add(node));
    }
  });
  return [...contested]
    .sort(([, a], [, b]) => b.size - a.size)
    .map(([net, nodes]) => {
      const rivals = new Set([...nodes].flatMap((node) => [...(users.get(node) ?? [])]));
      rivals.delete(net);
      const wires = listOf([...nodes].map((node) => nodeName(graph, node)));
      const others = listOf([...rivals].map((rival) => `"${netlist.netNames[rival]}"`));
      return { net, message: `"${netlist.netNames[net]}" fights over ${wires} with ${others}.` };
    });
}
