/** The things that have a delay of their own, told from their names alone. */
import type { ElementClass } from "../process/variation-section";
import { Part, partOf, type Resource, xOf, yOf } from "../resource-name";

/** Nothing for a wire or pin, whose delay belongs to the switch that drives it. */
export function classOfElement(resource: Resource): ElementClass | undefined {
  if (resource.kind !== "switch") return resource.kind === "lut" ? "lut" : undefined;
  const part = partOf(resource.other);
  if (part === Part.lut) return "crossbar";
  return part === Part.input ? "connectionBox" : "switchBox";
}

/** Wires are named by their low ends, so two of them meet at the larger of each coordinate. */
export function tileOfElement(resource: Resource): [x: number, y: number] {
  const other = "other" in resource ? resource.other : resource.site;
  return [Math.max(xOf(resource.site), xOf(other)), Math.max(yOf(resource.site), yOf(other))];
}
