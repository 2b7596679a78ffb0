import type { Rows } from "../../base/rows";
import type { RoutedDesign } from "../../engine/cad/design";
import { routeToText } from "../../engine/cad/import/write-route";
import { graphToXml } from "../../engine/fabric/import/to-rr-graph";
import type { Files } from "../host/files";

/** Also writes the graph beside it, unless that is VPR's own without a change. Returns what it wrote. */
export function exportRoute(
  files: Files,
  path: string,
  design: RoutedDesign,
  paths: Rows,
): string[] {
  const { graph, imported } = design;
  const graphPath =
    imported && graph.tracks.reserved === 0
      ? undefined
      : `${path.replace(/\.route$/i, "")}.rr_graph.xml`;
  if (graphPath !== undefined) files.write(graphPath, graphToXml(graph, imported?.graphExtras));
  files.write(path, routeToText(design, paths));
  return [path, graphPath ?? []].flat();
}
