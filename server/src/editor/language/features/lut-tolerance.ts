/** What a hover says of the inside of a LUT. */
import { Memo } from "../../../base/memo";
import { count } from "../../../base/wording";
import { hasPlainClusters, type RoutedDesign } from "../../../engine/cad/design";
import { tableOfElement } from "../../../engine/cad/pack/element-function";
import { type Element, outputOf } from "../../../engine/cad/pack/packing";
import { nodeOfSite } from "../../../engine/chip/defect-map";
import { lutSitesOf } from "../../../engine/cya/lut-sites";
import { NONE } from "../../../engine/fabric/graph";
import { Cofactors } from "../../../engine/netlist/lut-forms";
import { muxCount, neededMuxes } from "../../../engine/netlist/mux-tree";
import type { NetId } from "../../../engine/netlist/netlist";
import { isLutPart, type LutPart, type Resource } from "../../../formats/resource-name";
import { code } from "../markdown";

const MUXES_LISTED = 8;
const HOMES = new Memo<Int32Array>();

function elementOf(design: RoutedDesign, net: NetId): Element | undefined {
  const { netlist, packing, connections } = design;
  if (!hasPlainClusters(design)) return undefined;
  return packing[connections.driver[net]]?.find(
    (element) => outputOf(netlist, element) === net || netlist.luts[element.lut]?.output === net,
  );
}

function cofactorsOf({ netlist, architecture }: RoutedDesign, element: Element): Cofactors {
  const { lutSize } = architecture.cluster;
  return new Cofactors(tableOfElement(netlist, element, lutSize), lutSize);
}

/** Nothing for a net that no LUT drives. */
export function describeTolerance(design: RoutedDesign, net: NetId): string[] {
  const element = elementOf(design, net);
  if (!element) return [];
  const cofactors = cofactorsOf(design, element);
  const { table, lutSize } = cofactors;
  const [needed, all] = [neededMuxes(table, lutSize), muxCount(lutSize)];
  const which =
    needed.length > 0 && needed.length <= MUXES_LISTED ? `, and needs ${needed.join(", ")}` : "";
  return [
    `Its LUT tolerates the failure of **${cofactors.score()}** of ${count(all, "multiplexer")} in its best form. As written it tolerates ${all - needed.length}${which}.`,
  ];
}

/** Of a LUT, or of one of its parts. */
export function describeLut(design: RoutedDesign, resource: Resource): string[] {
  const homes = HOMES.get(design, "", () => lutSitesOf(design).home);
  const net = homes.indexOf(nodeOfSite(design.graph, resource.site));
  const element = elementOf(design, net);
  if (!element) return [];
  const holds = `The LUT holds ${code(design.netlist.netNames[net])}.`;
  return isLutPart(resource)
    ? [`${holds} ${verdict(cofactorsOf(design, element), element, resource)}`]
    : [holds, ...describeTolerance(design, net)];
}

function verdict(cofactors: Cofactors, { latch }: Element, part: LutPart): string {
  if (part.kind === "lut-ff")
    return latch === NONE
      ? "That uses no flip-flop."
      : "That needs its flip-flop, and has to move.";
  if (cofactors.fits([part], "fixed")) return "That tolerates this defect as written.";
  if (cofactors.fits([part], "permute"))
    return "That tolerates this defect with its inputs in another order.";
  if (cofactors.fits([part], "both"))
    return "That tolerates this defect only with inverted inputs.";
  return "No form of that tolerates this defect, so it has to move.";
}
