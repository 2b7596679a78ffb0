/** The shape of the grid and its columns of hard blocks, in the old form and in that of VTR 8. */
import { range } from "../../../base/arrays";
import { named, tilesOf } from "../../../formats/arch-xml/blocks";
import { LIMITS } from "../../../formats/limits";
import { quoted } from "../../../formats/suggest";
import type { XmlElement } from "../../../formats/xml/element";
import type { HardColumns, Layout } from "../architecture";
import type { Departures } from "./reading";

const PAD_RING = 2;
const STEPPED_OVER = "Our flow places nothing in these columns, and routes across them.";

/** VPR 5 and VTR 7: the size is in <layout>, and each block says where it stands. */
export function layoutFromBlocks(
  layout: XmlElement,
  cluster: XmlElement,
  others: readonly XmlElement[],
  departures: Departures,
): Layout {
  const hardColumns: HardColumns[] = [];
  for (const block of others) {
    for (const place of block.find("gridlocations")?.children ?? []) {
      if (place.text("type") === "col") {
        departures.simplified(place.name, STEPPED_OVER);
        hardColumns.push({
          name: block.text("name") ?? "",
          first: place.number("start"),
          repeat: place.number("repeat"),
        });
      } else departures.replaced(place.name, fillsInstead(cluster));
    }
  }
  const fixed = layout.value("auto") ? undefined : fixedSize(layout, 0, departures);
  return { aspectRatio: layout.number("auto", 1), ...(fixed && { fixed }), hardColumns };
}

/** The layout that our flow builds: the one that fits the design, or else the first. */
export function chosenLayout(root: XmlElement): XmlElement | undefined {
  return root.find("layout", "auto_layout") ?? root.find("layout", "fixed_layout");
}

export function placesOf(layout: XmlElement): XmlElement[] {
  return layout.find("layer")?.children ?? layout.children;
}

/** Since VTR 8: a layout lists places for tiles, and the highest priority wins. */
export function layoutFromPlaces(
  root: XmlElement,
  layout: XmlElement,
  [cluster, pad]: readonly XmlElement[],
  departures: Departures,
): Layout {
  const secondDie = layout.all("layer").at(1);
  if (secondDie) departures.unsupported(secondDie.name, "Our flow builds a single die.");
  const places = placesOf(layout);
  const uses = (place: XmlElement, tag: string, tile: XmlElement): boolean =>
    place.tag === tag && place.text("type") === tile.text("name");
  const fill = places.find((place) => uses(place, "fill", cluster));
  const rim = places.find((place) => uses(place, "perimeter", pad));
  if (!fill) departures.replaced(layout.name, fillsInstead(cluster));
  if (!rim)
    departures.replaced(
      layout.name,
      `Our flow puts ${quoted(pad.text("name") ?? "")} all around the core.`,
    );

  const hardColumns: HardColumns[] = [];
  for (const place of places) {
    const isMoot = place.number("priority") < (fill?.number("priority") ?? -Infinity);
    const isEmptyCorner = place.tag === "corners" && place.text("type") === "EMPTY";
    if (place === fill || place === rim || isMoot || isEmptyCorner || uses(place, "col", cluster))
      continue;
    const columns = columnsOf(place, root);
    const isNew = ({ first, repeat }: HardColumns): boolean =>
      !hardColumns.some((known) => known.first === first && known.repeat === repeat);
    if (!columns) departures.replaced(place.name, fillsInstead(cluster));
    else if (columns.some(isNew)) departures.simplified(place.name, STEPPED_OVER);
    hardColumns.push(...(columns?.filter(isNew) ?? []));
  }

  const isFixed = layout.tag === "fixed_layout";
  if (isFixed && root.get("layout").children.length > 1)
    departures.simplified(layout.name, "Our flow builds this layout, the first.");
  const fixed = isFixed ? fixedSize(layout, PAD_RING, departures) : undefined;
  return { aspectRatio: layout.number("aspect_ratio", 1), ...(fixed && { fixed }), hardColumns };
}

const fillsInstead = (cluster: XmlElement): string =>
  `Our flow puts ${quoted(cluster.text("name") ?? "")} everywhere in the core but in columns at plain numbers.`;

/** A wide tile takes several columns. A place that is given by a formula gives none. */
function columnsOf(place: XmlElement, root: XmlElement): HardColumns[] | undefined {
  const [first, repeat] = [place.number("startx"), place.number("repeatx")];
  if (
    place.tag !== "col" ||
    ![first, repeat].every((value) => Number.isInteger(value) && value >= 0)
  )
    return undefined;
  const name = place.text("type") ?? "";
  const width = named(tilesOf(root), name)?.number("width", 1) ?? 1;
  return range(first, first + width).map((column) => ({ name, first: column, repeat }));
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
