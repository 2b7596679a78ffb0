import { basePath, blockName, type RoutedDesign, sinkNameOf } from "../../engine/cad/design";
import { treeDelays } from "../../engine/cad/timing/elmore";
import type { RoutedTiming } from "../../engine/cad/timing/routed-timing";
import { slacksOf } from "../../engine/cad/timing/slacks";
import { whyUntimed } from "../../engine/cad/timing/why-untimed";
import type { AlternativeLists } from "../../engine/cya/alternatives/alternatives";
import { nanoseconds } from "../../engine/cya/units";
import { type NodeId, nodeName, type RoutingGraph } from "../../engine/fabric/graph";
import type { NetId } from "../../engine/netlist/netlist";
import type { NetReport } from "../../protocol/reports";
import { sinkPlaceOf, tileName } from "./readers";

export interface TimedDesign {
  readonly design: RoutedDesign;
  readonly timing: RoutedTiming;
  readonly budgets: Float64Array;
}

export function pathNames(graph: RoutingGraph, path: ArrayLike<NodeId>): string[] {
  return Array.from(path, (node) => nodeName(graph, node));
}

/** `alternatives` has a list for each connection of the net. */
export function netReport(
  { design, timing, budgets }: TimedDesign,
  net: NetId,
  alternatives: AlternativeLists,
): NetReport {
  const { graph, netlist, connections } = design;
  const driver = connections.driver[net];
  const slacks = slacksOf(design, timing.delays);
  const slackNs = (slack: number): number | null =>
    slack < Infinity ? nanoseconds(slack) || 0 : null;
  return {
    net: netlist.netNames[net],
    driver: { block: blockName(design, driver), tile: tileName(design, driver) },
    slackNs: slackNs(slacks.nets[net]),
    untimed: slacks.nets[net] < Infinity ? null : whyUntimed(design, net),
    connections: alternatives.map((paths, rank) => {
      const connection = connections.first[net] + rank;
      const base = basePath(design, connection);
      return {
        sink: sinkNameOf(design, connection),
        ...sinkPlaceOf(design, connection),
        delayNs: nanoseconds(timing.delays[connection]),
        slackNs: slackNs(slacks.connections[connection]),
        budgetNs: nanoseconds(budgets[connection]),
        base: pathNames(graph, base),
        alternatives: paths.map((path) => ({
          delayNs: nanoseconds(treeDelays(graph, [path])[0]),
          path: pathNames(graph, path),
          sharedWithBase: Array.from(path).filter((node) => base.includes(node)).length,
        })),
      };
    }),
  };
}
