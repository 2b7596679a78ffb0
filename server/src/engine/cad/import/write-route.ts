import { range } from "../../../base/arrays";
import { rowOf, type Rows } from "../../../base/rows";
import { Part, partOf, xOf, yOf } from "../../../formats/resource-name";
import {
  edgeBetween,
  isOfPad,
  isWire,
  nodeCount,
  type NodeId,
  NONE,
  type RoutingGraph,
  sinkBehind,
  targetsOf,
} from "../../fabric/graph";
import { vprNameOf } from "../../fabric/import/from-rr-graph";
import { JoinedNodes } from "../../fabric/import/joined-nodes";
import { connectionsOfNet, fanoutOf } from "../connections";
import type { ImportDetails, RoutedDesign } from "../design";

export interface RouteListing {
  readonly graph: RoutingGraph;
  readonly header: readonly string[];
  readonly paths: Rows;
  readonly nets: readonly {
    readonly number: number;
    readonly name: string;
    /** Each with its row of `paths`, and VPR's number for it among the pins of the net. */
    readonly sinks: readonly { readonly row: number; readonly netPin: number }[];
    readonly globalLines?: readonly string[];
  }[];
}

/** A base or repaired routing as a `.route` file. Its node numbers are those of the design's graph. */
export function routeToText(
  { graph, netlist, connections, imported }: RoutedDesign,
  paths: Rows,
): string {
  const routed = range(0, netlist.netNames.length).filter((net) => fanoutOf(connections, net) > 0);
  const listed: ImportDetails["routeNets"] =
    imported?.routeNets ??
    routed.map((net, number) => ({ number, net, name: netlist.netNames[net] }));
  const nets = listed.map(({ net, ...rest }) => ({
    ...rest,
    sinks: connectionsOfNet(connections, net).map((row, rank) => ({
      row,
      netPin: imported?.netPins[row] ?? rank + 1,
    })),
  }));
  const header = imported?.routeHeader ?? [
    `Array size: ${graph.grid.width + 2} x ${graph.grid.height + 2} logic blocks.`,
  ];
  return routeListingToText({ graph, header, paths, nets });
}

export function routeListingToText({ graph, header, paths, nets }: RouteListing): string {
  const sourceOf = new Int32Array(nodeCount(graph));
  graph.site.forEach((site, node) => {
    if (partOf(site) === Part.source)
      for (const pin of targetsOf(graph, node)) sourceOf[pin] = node;
  });
  const joined = JoinedNodes.of(graph);

  const blocks = nets.map(({ number, name, sinks, globalLines }) => {
    if (globalLines)
      return [`Net ${number} (${name}): global net connecting:\n`, ...globalLines].join("\n");
    const onPaths = new Set(sinks.flatMap(({ row }) => [...rowOf(paths, row)]));
    const written = new Set<NodeId>();
    /** What a node takes along, each as a branch that returns to it. */
    const stubsAt = (node: NodeId): string[] =>
      [...targetsOf(graph, node)].flatMap((next) => {
        if (!joined?.isAlwaysOn(node, next) || onPaths.has(next) || written.has(next)) return [];
        written.add(next);
        const beyond = stubsAt(next);
        const end = beyond.length > 0 ? beyond : [nodeLine(graph, next, NONE)];
        return [nodeLine(graph, node, next), ...end];
      });
    const lines = sinks.flatMap(({ row, netPin }) => {
      const path = rowOf(paths, row);
      const nodes = [sourceOf[path[0]], ...path, sinkBehind(graph, path[path.length - 1])];
      const joint = nodes.slice(0, -1).findLastIndex((node) => written.has(node));
      const branch = nodes.slice(Math.max(0, joint));
      for (const node of branch) written.add(node);
      const pin = ` Net_pin_index: ${netPin}`;
      return branch.flatMap((node, at) => [
        ...(joined ? stubsAt(node) : []),
        nodeLine(graph, node, branch[at + 1] ?? NONE) + (at === branch.length - 1 ? pin : ""),
      ]);
    });
    return [`Net ${number} (${name})\n`, ...lines].join("\n");
  });
  return `${header.join("\n")}\n\nRouting:\n\n${blocks.join("\n\n\n")}\n`;
}

function nodeLine(graph: RoutingGraph, node: NodeId, next: NodeId): string {
  const site = graph.site[node];
  const [x, y, xHigh, yHigh] = [xOf(site), yOf(site), graph.xHigh[node], graph.yHigh[node]];
  const place = `(${x},${y},0)${xHigh > x || yHigh > y ? ` to (${xHigh},${yHigh},0)` : ""}`;
  const { type, ptc } = vprNameOf(graph, node);
  const label = isWire(graph, node)
    ? type === "MUX"
      ? "Index"
      : "Track"
    : isOfPad(graph, node)
      ? "Pad"
      : partOf(site) >= Part.source
        ? "Class"
        : "Pin";
  const through = next === NONE ? -1 : graph.switchType[edgeBetween(graph, node, next)];
  return `Node:\t${node}\t${type.padStart(6)} ${place}  ${label}: ${ptc}  Switch: ${through}`;
}
