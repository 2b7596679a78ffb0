/** What a place in a file refers to in the design: a net, or a resource and the nets on it. */
import type { Span } from "../../../base/source";
import type { RoutedDesign } from "../../../engine/cad/design";
import { nodeOfSite } from "../../../engine/chip/defect-map";
import { NONE } from "../../../engine/fabric/graph";
import { parseResource, type Resource } from "../../../formats/resource-name";
import type { LiveResults } from "../../../runtime/live/results";
import type { Document } from "../document";
import { bitstreamNetAt } from "../support/bitstream";
import { blifNetAt } from "../support/blif";
import { defectsIn } from "../support/defects";
import { covers, lineContext } from "../support/support";
import { routeResourceAt, VPR } from "../support/vpr";
import { signalAt } from "./signals";

export interface NetTarget {
  readonly span: Span;
  readonly name: string;
}

export function netAt(
  { source, kind }: Document,
  offset: number,
  results?: LiveResults,
): NetTarget | undefined {
  if (kind === "verilog") {
    const signal = signalAt(source, offset, results);
    return signal?.bits[0] && { span: signal.span, name: signal.bits[0].net };
  }
  if (kind === "netlist") {
    const net = blifNetAt(source, offset);
    return net?.isTopLevel ? { span: net, name: net.text } : undefined;
  }
  const named = kind.startsWith("vpr")
    ? VPR.occurrences?.(source).find((name) => covers(name, offset))
    : undefined;
  if (named) return { span: named, name: named.name };
  const net =
    kind === "bitstream" || kind === "packedBitstream" ? bitstreamNetAt(source, offset) : undefined;
  return net && { span: net, name: net.name };
}

export function resourceAt(
  { source, kind }: Document,
  offset: number,
): { span: Span; resource: Resource } | undefined {
  if (kind === "defects") return defectsIn(source).find(({ span }) => covers(span, offset));
  if (kind === "vprRouting") return routeResourceAt(source, offset);
  const { word } = lineContext(source, offset);
  const resource =
    kind === "bitstream" || kind === "packedBitstream" ? parseResource(word.text) : undefined;
  return resource && { span: word, resource };
}

/** The connections whose base paths depend on a resource. */
export function connectionsOn(design: RoutedDesign, resource: Resource): number[] {
  const node = nodeOfSite(design.graph, resource.site);
  const other = "other" in resource ? nodeOfSite(design.graph, resource.other) : NONE;
  const found: number[] = [];
  const { starts, items } = design.paths;
  for (let connection = 0, at = 0; at < items.length; at++) {
    while (at >= starts[connection + 1]) connection++;
    const isHit =
      items[at] === node
        ? resource.kind !== "switch" || items[at + 1] === other
        : resource.kind === "bridge" && items[at] === other;
    if (isHit && found.at(-1) !== connection) found.push(connection);
  }
  return found;
}
