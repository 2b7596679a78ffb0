/** The shape of the grid and its columns of hard blocks, in the old form and in that of VTR 8. */
import { range } from "../../../base/arrays";
import { named, tilesOf } from "../../../formats/arch-xml/blocks";
import { LIMITS } from "../../../formats/limits";
import { quoted } from "../../../formats/suggest";
import type { XmlElement } from "../../../formats/xml/element";
import type { HardColumns, Layout } from "../architecture";
import { deviceName } from "./devices";
import type { Departures } from "./reading";

const PAD_RING = 2;
const STEPPED_OVER = "Our flow places nothing in these columns, and routes across them.";
const OUTRANKED = "Clusters outrank this, but our flow leaves these columns empty all the same.";

const nameOf = (tile: XmlElement): string => quoted(tile.text("name") ?? "");
const fillsInstead = (cluster: XmlElement): string =>
  `Our flow puts ${nameOf(cluster)} everywhere in the core but in columns at plain numbers.`;
const ringsInstead = (pad: XmlElement): string =>
  `Our flow puts ${nameOf(pad)} all around the core`;

/** Of two places with one priority, VPR takes the later. */
function outranks(place: XmlElement, other: XmlElement): boolean {
  const lead = place.number("priority") - other.number("priority");
  return lead > 0 || (lead === 0 && place.span.start > other.span.start);
}

/** VPR 5 and VTR 7: the size is in <layout>, and each block says where it stands. */
export function layoutFromBlocks(
  layout: XmlElement,
  { cluster, pad }: { readonly cluster: XmlElement; readonly pad?: XmlElement },
  others: readonly XmlElement[],
  departures: Departures,
): Layout {
  const placesOfBlock = (block?: XmlElement): XmlElement[] =>
    block?.find("gridlocations")?.children ?? [];
  const fill = placesOfBlock(cluster).find((place) => place.text("type") === "fill");
  for (const place of placesOfBlock(cluster))
    if (place !== fill) departures.replaced(place.name, fillsInstead(cluster));
  for (const place of placesOfBlock(pad)) {
    if (pad && place.text("type") !== "perimeter")
      departures.replaced(place.name, `${ringsInstead(pad)}, and nowhere else.`);
  }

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
  const isAuto = layout.value("auto") !== undefined;
  if (isAuto && (layout.value("width") || layout.value("height")))
    departures.replaced(layout.at("auto"), "The grid is sized to the design, not as given here.");
  const fixed = isAuto ? undefined : fixedSize(layout, 0, departures);
  return { aspectRatio: layout.number("auto", 1), ...(fixed && { fixed }), hardColumns };
}

export function placesOf(layout: XmlElement): XmlElement[] {
  return (layout.find("layer") ?? layout).children.filter(({ tag }) => tag !== "interposer_cut");
}

/** Since VTR 8: a layout lists places for tiles, and the highest priority wins. */
export function layoutFromPlaces(
  root: XmlElement,
  layout: XmlElement,
  [cluster, pad]: readonly XmlElement[],
  departures: Departures,
): Layout {
  const dies = layout.all("layer");
  if (dies.length > 1) {
    const message = `The layout ${quoted(deviceName(layout))} has ${dies.length} layers, and our flow builds a single die.`;
    departures.unsupported(dies[1].name, message);
  }
  for (const { tag, name } of dies.length > 0 ? layout.children : []) {
    if (tag !== "layer" && tag !== "interposer_cut")
      departures.replaced(name, "This is passed over, as it stands outside the <layer>.");
  }

  const places = placesOf(layout);
  const uses = (place: XmlElement, tag: string, tile: XmlElement): boolean =>
    place.tag === tag && place.text("type") === tile.text("name");
  const fill = places.find((place) => uses(place, "fill", cluster));
  const rim = places.find((place) => uses(place, "perimeter", pad));
  if (!fill) departures.replaced(layout.name, fillsInstead(cluster));
  if (!rim) departures.replaced(layout.name, `${ringsInstead(pad)}.`);
  else if (fill && outranks(fill, rim))
    departures.replaced(rim.at("priority"), `${ringsInstead(pad)}, though <fill> outranks it.`);

  const columns: Column[] = [];
  for (const place of places) {
    const isMoot = place.number("priority") < (fill?.number("priority") ?? -Infinity);
    const isEmptyCorner = place.tag === "corners" && place.text("type") === "EMPTY";
    if (place === fill || place === rim || isMoot || isEmptyCorner) continue;
    const taken = columnsOf(place, root);
    const holdsClusters = uses(place, "col", cluster);
    if (taken || holdsClusters) columns.push({ place, taken, holdsClusters });
    else departures.replaced(place.name, fillsInstead(cluster));
  }
  noteColumns(root, columns, { fill, rim, pad }, departures);

  const hardColumns = new Map<string, HardColumns>();
  for (const { taken = [], holdsClusters } of columns) {
    for (const one of holdsClusters ? [] : taken)
      if (!hardColumns.has(keyOf(one))) hardColumns.set(keyOf(one), one);
  }
  const isFixed = layout.tag === "fixed_layout";
  const fixed = isFixed ? fixedSize(layout, PAD_RING, departures) : undefined;
  return {
    aspectRatio: isFixed ? 1 : layout.number("aspect_ratio", 1),
    ...(fixed && { fixed, device: deviceName(layout) }),
    hardColumns: [...hardColumns.values()],
  };
}

interface Column {
  readonly place: XmlElement;
  /** Missing where a formula gives the place. */
  readonly taken?: readonly HardColumns[];
  readonly holdsClusters: boolean;
}

const keyOf = ({ first, repeat }: HardColumns): string => `${first} ${repeat}`;

/** Every x that the column may have, on a grid of any size. */
function positionsOf({ taken }: Column): number[] {
  if (!taken) return range(0, LIMITS.gridSide + 1);
  const positions = new Set<number>();
  for (const { first, repeat } of taken)
    for (let x = first; x <= LIMITS.gridSide; x += repeat || Infinity) positions.add(x);
  return [...positions];
}

/** A hard column is built empty from rim to rim. This says where priorities or rows give another. */
function noteColumns(
  root: XmlElement,
  columns: readonly Column[],
  { fill, rim, pad }: { fill?: XmlElement; rim?: XmlElement; pad: XmlElement },
  departures: Departures,
): void {
  const leavesGaps = (place: XmlElement): boolean => {
    const height = named(tilesOf(root), place.text("type"))?.number("height", 1) ?? 1;
    return !(place.number("starty") <= 1 && place.number("incry", height) <= height);
  };
  const weakestAt = new Map<number, XmlElement>();
  const coveredAt = new Set<number>();
  for (const column of columns.filter(({ holdsClusters }) => !holdsClusters)) {
    const isWhole = !leavesGaps(column.place);
    for (const x of positionsOf(column)) {
      const weakest = weakestAt.get(x);
      if (!weakest || outranks(weakest, column.place)) weakestAt.set(x, column.place);
      if (isWhole) coveredAt.add(x);
    }
  }

  const noted = new Set<string>();
  for (const column of columns) {
    const { place, taken = [], holdsClusters } = column;
    const positions = positionsOf(column);
    const warn = (attribute: string, message: string): void =>
      departures.replaced(place.at(attribute), message);
    const displaces = (x: number): boolean => outranks(place, weakestAt.get(x) ?? place);
    if (holdsClusters && positions.some(displaces))
      warn("priority", "This outranks a column of other tiles, which our flow still leaves empty.");
    else if (rim && outranks(place, rim))
      warn("priority", `${ringsInstead(pad)}, though this column outranks it.`);
    else if (holdsClusters) continue;
    else if (fill && outranks(fill, place)) warn("priority", OUTRANKED);
    else if (positions.includes(0) && !rim) warn("startx", `${ringsInstead(pad)}, here too.`);
    else if (positions.some((x) => !coveredAt.has(x)))
      departures.replaced(place.name, "This takes some rows only, but our flow leaves all empty.");
    else if (taken.some((one) => !noted.has(keyOf(one))))
      departures.simplified(place.name, STEPPED_OVER);
    for (const one of taken) noted.add(keyOf(one));
  }
}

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
