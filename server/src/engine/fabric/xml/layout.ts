/** The size of the grid, and the columns of hard blocks in a fabric with a ring of pads. */
import { LIMITS } from "../../../formats/limits";
import { quoted } from "../../../formats/suggest";
import type { XmlElement } from "../../../formats/xml/element";
import type { HardColumns, Layout, RingLayout } from "../architecture";
import { deviceName } from "./devices";
import type { Departures } from "./reading";

const PAD_RING = 2;
const STEPPED_OVER = "Our flow places nothing in these columns, and routes across them.";
const OUTRANKED = "Clusters outrank this, but our flow leaves these columns empty all the same.";

const nameOf = (tile: XmlElement): string => quoted(tile.text("name") ?? "");
const fillsInstead = (cluster: XmlElement): string =>
  `Our flow puts ${nameOf(cluster)} everywhere in the core but in columns at plain numbers.`;

/** VPR 5 and VTR 7: the size is in <layout>, and each block says where it stands. */
export function layoutFromBlocks(
  layout: XmlElement,
  cluster: XmlElement,
  others: readonly XmlElement[],
  departures: Departures,
): RingLayout {
  const placesOfBlock = (block: XmlElement): XmlElement[] =>
    block.find("gridlocations")?.children ?? [];
  const fill = placesOfBlock(cluster).find((place) => place.text("type") === "fill");
  for (const place of placesOfBlock(cluster))
    if (place !== fill) departures.replaced(place.name, fillsInstead(cluster));

  const hardColumns: HardColumns[] = [];
  for (const block of others) {
    for (const place of placesOfBlock(block)) {
      if (place.text("type") !== "col") {
        departures.replaced(place.name, fillsInstead(cluster));
        continue;
      }
      if (fill && fill.number("priority") > place.number("priority"))
        departures.replaced(place.at("priority"), OUTRANKED);
      else departures.simplified(place.name, STEPPED_OVER);
      hardColumns.push({
        name: block.text("name") ?? "",
        first: place.number("start"),
        repeat: place.number("repeat"),
      });
    }
  }
  return { ...sizeOf(layout, departures), hardColumns };
}

/** The rules of a layout since VTR 8. */
export function placesOf(layout: XmlElement): XmlElement[] {
  return (layout.find("layer") ?? layout).children.filter(({ tag }) => tag !== "interposer_cut");
}

/** Of an <auto_layout> or a <fixed_layout>, or of a <layout> that holds neither. */
export function sizeOf(layout: XmlElement, departures: Departures): Layout {
  if (layout.tag === "auto_layout") return { aspectRatio: layout.number("aspect_ratio", 1) };
  if (layout.tag === "fixed_layout")
    return {
      aspectRatio: 1,
      fixed: fixedSize(layout, PAD_RING, departures),
      device: deviceName(layout),
    };
  const isAuto = layout.value("auto") !== undefined;
  if (isAuto && (layout.value("width") || layout.value("height")))
    departures.replaced(layout.at("auto"), "The grid is sized to the design, not as given here.");
  const fixed = isAuto ? undefined : fixedSize(layout, 0, departures);
  return { aspectRatio: layout.number("auto", 1), ...(fixed && { fixed }) };
}

function fixedSize(layout: XmlElement, ring: number, departures: Departures): Layout["fixed"] {
  const [width, height] = [layout.number("width") - ring, layout.number("height") - ring];
  if ([width, height].every((side) => side >= 1 && side <= LIMITS.gridSide))
    return { width, height };
  return departures.unsupported(
    layout.name,
    `Inside its pads, a grid has 1 to ${LIMITS.gridSide} tiles on a side.`,
  );
}
