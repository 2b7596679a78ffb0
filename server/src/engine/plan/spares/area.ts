import { Exposure } from "../../chip/exposure";
import { isWire, nodeCount, type RoutingGraph, targetsOf } from "../../fabric/graph";
import { Part, partOf, type Resource } from "../../../formats/resource-name";

/** In µm², of all wires, switches, multiplexers, pins and LUTs. It is good for ranking only. */
export function fabricArea(graph: RoutingGraph): number {
  const exposure = new Exposure(graph, ["wire", "switch", "mux", "pin", "lut"]);
  let total = 0;
  let from = 0;
  const add = (resource: Resource, area: number): boolean => {
    // A pass transistor has an edge in each direction, and is named after one of them.
    if (resource.kind !== "switch" || resource.site === graph.site[from]) total += area;
    return false;
  };
  for (; from < nodeCount(graph); from++) {
    const part = partOf(graph.site[from]);
    if (part === Part.source || part === Part.sink) continue;
    exposure.visitNode(from, add);
    if (part === Part.output) exposure.visitLut(from, add);
    if (part !== Part.output && !isWire(graph, from)) continue;
    for (const to of targetsOf(graph, from)) exposure.visitSwitch(from, to, add);
  }
  return total;
}
