/** The layouts of an architecture, among which the setting `device` chooses. */
import type { Span } from "../../../base/source";
import { ARCH_RULES } from "../../../formats/arch/rules";
import { layoutsOf } from "../../../formats/arch-xml/blocks";
import type { ArchDocument } from "../../../formats/arch-xml/parse";
import type { Findings } from "../../../formats/findings";
import { quoted } from "../../../formats/suggest";
import type { XmlElement } from "../../../formats/xml/element";
import type { Departures } from "./reading";

/** VPR's name for the layout that fits the design. */
export const AUTO = "auto";

export const deviceName = (layout: XmlElement): string =>
  (layout.tag === "fixed_layout" && layout.text("name")) || AUTO;

/** The one of this name; without a name, the one that fits the design, or else the first. */
export function layoutNamed(root: XmlElement, device?: string): XmlElement | undefined {
  const layouts = layoutsOf(root);
  return device === undefined ? layouts[0] : layouts.find((one) => deviceName(one) === device);
}

export function requireDevice(root: XmlElement, device: string | undefined, to: Findings): void {
  const layouts = layoutsOf(root);
  if (device === undefined || layoutNamed(root, device)) return;
  if (device === AUTO && layouts.length === 0) return;
  refuseDevice(root.get("layout").name, device, layouts.map(deviceName), to);
}

export function refuseDevice(at: Span, device: string, known: string[], to: Findings): void {
  const choices = known.length > 0 ? `There is: ${known.join(", ")}.` : "This file names none.";
  const message = `The device ${quoted(device)} is asked for, but no layout has that name. ${choices}`;
  to.add(ARCH_RULES["arch-bad-reference"], at, message);
}

/** Says which layout is built where there is a choice. Returns whether that one is sound. */
export function noteChoice(
  { root, faultyLayouts }: ArchDocument,
  chosen: XmlElement,
  isAskedFor: boolean,
  departures: Departures,
): boolean {
  const others = layoutsOf(root).filter((layout) => layout !== chosen);
  for (const layout of others) departures.setAside(layout);
  const sound = others.filter((layout) => !faultyLayouts.has(layout)).map(deviceName);
  const advice = `--device chooses another: ${sound.join(", ")}.`;
  if (faultyLayouts.has(chosen)) {
    const message = `The layout ${quoted(deviceName(chosen))} has a mistake, so it cannot be built. ${advice}`;
    departures.unsupported(chosen.name, message);
    return false;
  }
  if (!isAskedFor && chosen.tag === "fixed_layout" && sound.length > 0)
    departures.simplified(chosen.name, `Our flow builds this layout, the first. ${advice}`);
  return true;
}
