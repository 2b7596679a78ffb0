import { Part, partOf } from "../../../formats/resource-name";
import { sinkBehind, targetsOf } from "../../fabric/graph";
import { basePath, type RoutedDesign } from "../design";
import { FastestPaths } from "../route/fastest-paths";
import { treeDelays } from "./elmore";
import { routedTiming } from "./routed-timing";
import { analyseTiming } from "./static-timing";

/** Appendix A.1 of the dissertation: the critical path if each connection had the base tracks to itself. */
export function congestionFreeBound(design: RoutedDesign): number {
  const { graph } = design;
  const paths = new FastestPaths(graph);
  const groupOfPin = new Map<number, Int32Array>();
  graph.site.forEach((site, node) => {
    if (partOf(site) === Part.source)
      for (const pin of targetsOf(graph, node)) groupOfPin.set(pin, targetsOf(graph, node));
  });
  const fastest = routedTiming(design).delays.map((routed, connection) => {
    const base = basePath(design, connection);
    const path = paths.find(
      groupOfPin.get(base[0]) ?? [base[0]],
      sinkBehind(graph, base[base.length - 1]),
    );
    return path ? Math.min(routed, treeDelays(graph, [path])[0]) : routed;
  });
  return analyseTiming(design.timingGraph, fastest).criticalPath;
}
