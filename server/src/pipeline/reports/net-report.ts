import { type BlockId, blockName } from "../../cad/connections";
import { basePath, type PlacedDesign, type RoutedDesign, sinkNameOf } from "../../cad/design";
import { treeDelays } from "../../cad/timing/elmore";
import type { RoutedTiming } from "../../cad/timing/routed-timing";
import type { AlternativeLists } from "../../cya/alternatives/alternatives";
import { type NodeId, nodeName, type RoutingGraph } from "../../fabric/graph";
import type { NetId } from "../../netlist/netlist";
import type { NetReport } from "../../protocol/reports";
import { nanoseconds } from "./units";

export interface TimedDesign {
  readonly design: RoutedDesign;
  readonly timing: RoutedTiming;
  readonly budgets: Float64Array;
}

export function tileName({ placement }: PlacedDesign, block: BlockId): string {
  return `x${placement.x[block]}y${placement.y[block]}`;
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
  return {
    net: netlist.netNames[net],
    driver: { block: blockName(design, driver), tile: tileName(design, driver) },
    connections: alternatives.map((paths, rank) => {
      const connection = connections.first[net] + rank;
      const base = basePath(design, connection);
      return {
        sink: sinkNameOf(design, connection),
        delayNs: nanoseconds(timing.delays[connection]),
        slackNs: nanoseconds(timing.slack[connection]),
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
