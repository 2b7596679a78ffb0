/** Reports the statements that no reader looks at, and that would change the fabric. */
import type { Span } from "../../../base/source";
import { layoutsOf, outermostBlocks, portsOf, tilesOf } from "../../../formats/arch-xml/blocks";
import { isUnread, type XmlMark } from "../../../formats/arch-xml/marks";
import type { ArchDocument } from "../../../formats/arch-xml/parse";
import { quoted } from "../../../formats/suggest";
import type { XmlElement } from "../../../formats/xml/element";
import type { Departures } from "./reading";
import type { TileSite } from "./sites";

/** Those that their mark asks to be reported, outside the parts that are not built at all. */
export function noteMarked({ root, specs }: ArchDocument, departures: Departures): void {
  const note = ({ report, note = "" }: XmlMark, at: Span, of: XmlElement, value = ""): void => {
    if (!report?.when(of, value)) return;
    if (report.severity === "warning") departures.replaced(at, note);
    else departures.simplified(at, note);
  };
  const visit = (element: XmlElement): void => {
    const spec = specs.get(element);
    if (!spec || departures.isSetAside(element)) return;
    note(spec.mark, element.name, element);
    if (isUnread(spec.mark)) return;
    for (const [name, { mark }] of spec.attributes) {
      if (element.value(name)) note(mark, element.at(name), element, element.text(name));
    }
    element.children.forEach(visit);
  };
  visit(root);
}

/** Each tile, sub-tile, site and block that our flow leaves empty. `placed` are those of the layout. */
export function noteOtherTiles(
  root: XmlElement,
  placed: readonly XmlElement[],
  sites: readonly TileSite[],
  departures: Departures,
): void {
  const used = new Set(sites.flatMap(({ tile, slot, block }) => [tile, slot, block]));
  const isOther = (element: XmlElement): boolean => !used.has(element);
  for (const element of [...tilesOf(root), ...outermostBlocks(root)].filter(isOther))
    departures.setAside(element);
  for (const tile of placed) {
    for (const empty of isOther(tile) ? [tile] : tile.all("sub_tile").filter(isOther))
      departures.simplified(empty.at("name"), "Our flow places nothing here, so it stands empty.");
  }
  for (const slot of new Set(sites.map(({ slot }) => slot))) {
    const names = sites.flatMap((site) => (site.slot === slot && site.block.text("name")) || []);
    for (const site of slot.find("equivalent_sites")?.children ?? []) {
      if (!names.includes(site.text("pb_type") ?? ""))
        departures.simplified(
          site.at("pb_type"),
          `Our flow places only ${names.map((name) => quoted(name)).join(" and ")} here.`,
        );
    }
  }
}

/** The dialect takes the forms of every version, and the newer one counts where a file has both. */
export function noteOlderForms(
  root: XmlElement,
  sites: readonly TileSite[],
  departures: Departures,
): void {
  const noted = new Set<number>();
  const passOver = (owner: XmlElement, names: readonly string[], newer: string): void => {
    const spans = names.flatMap((name) => [
      ...owner.all(name).map((element) => element.name),
      ...(owner.value(name) ? [owner.at(name)] : []),
    ]);
    for (const span of spans.filter(({ start }) => !noted.has(start))) {
      noted.add(span.start);
      departures.replaced(span, `This is passed over, as ${newer} counts instead.`);
    }
  };
  const footing = ["capacity", "fc", "pinlocations"];
  const hasLayouts = layoutsOf(root).length > 0;
  if (hasLayouts) passOver(root.get("layout"), ["auto", "width", "height"], "the layout inside");
  if (root.find("device", "connection_block"))
    passOver(root.get("device"), ["timing"], "<connection_block>");
  for (const { tile, slot, block } of sites) {
    if (hasLayouts) passOver(block, ["gridlocations"], "the <layout>");
    if (block !== tile)
      passOver(block, [...footing, "width", "height", "switchblock_locations"], "its <tile>");
    if (slot !== tile) passOver(tile, [...footing, "input", "output", "clock"], "the <sub_tile>");
    for (const pin of slot.find("fc")?.children ?? []) {
      const port = pin.text(pin.tag === "pin" ? "name" : "port_name");
      const isVague = pin.tag === "pin" || (port === undefined && !pin.value("segment_name"));
      if (isVague && !portsOf(slot).some((other) => other.text("name") === port))
        departures.replaced(pin.name, "This is passed over, as it names no whole port.");
    }
  }
}
