/**
 * VTR's dialect as bitstream format 1 reads it: one cluster and one pad, with the pads in a ring
 * and every column of other tiles empty.
 *
 * Invariant: stored bitstreams depend on each choice that is made here, so none may change.
 */
import { range } from "../../../base/arrays";
import { named, tilesOf } from "../../../formats/arch-xml/blocks";
import type { ArchDocument } from "../../../formats/arch-xml/parse";
import type { XmlElement } from "../../../formats/xml/element";
import type { HardColumns, RingLayout } from "../architecture";
import { layoutFromBlocks, placesOf, sizeOf } from "./layout";
import { type Departures, type Logic, MAX_PINS } from "./reading";
import { findSite, padPin, type PortReach, reachOf, sitesOf } from "./sites";
import { ClusterReader, widestLut } from "./vtr-cluster";

export function readVtrRing(
  document: ArchDocument,
  layout: XmlElement | undefined,
  departures: Departures,
): Logic | undefined {
  const { root } = document;
  const reach: PortReach = (slot, port) => reachOf(root, slot, port);
  const logic = findSite(sitesOf(root), layout, "fill", [".names"]);
  const lut = logic && widestLut(logic.block);
  const pad = findSite(sitesOf(root), layout, "perimeter", [".input", ".output"]);
  const entering = pad && padPin(document, pad, ".input", reach);
  const leaving = pad && padPin(document, pad, ".output", reach);
  const perTile = pad?.slot.number("capacity", 1) ?? 0;
  if (!logic || !lut || !pad || !entering || !leaving || perTile > MAX_PINS) {
    const message = `Format 1 needs a tile with LUTs, and one with up to ${MAX_PINS} pads for inputs and outputs.`;
    return departures.unsupported(root.get("complexblocklist").name, message);
  }
  const reader = new ClusterReader(document, logic, lut, reach, departures);
  const cluster = reader.cluster();
  const others = tilesOf(root).filter((tile) => tile !== logic.tile && tile !== pad.tile);
  return (
    cluster && {
      cluster,
      pads: {
        perTile,
        inputFlexibility: leaving.flexibility,
        outputFlexibility: entering.flexibility,
      },
      layout: layout
        ? layoutFromPlaces(root, layout, logic.tile, departures)
        : layoutFromBlocks(root.get("layout"), logic.tile, others, departures),
      delays: { inputPad: entering.delay, outputPad: leaving.delay, ...reader.delays() },
    }
  );
}

/** Only columns at plain numbers count, unless the fill has a higher priority. */
function layoutFromPlaces(
  root: XmlElement,
  layout: XmlElement,
  cluster: XmlElement,
  departures: Departures,
): RingLayout {
  const places = placesOf(layout);
  const holdsClusters = (place: XmlElement): boolean => place.text("type") === cluster.text("name");
  const fill = places.find((place) => place.tag === "fill" && holdsClusters(place));
  const hardColumns = new Map<string, HardColumns>();
  for (const place of places) {
    const [start, repeat] = [place.number("startx"), place.number("repeatx")];
    const isPlain = [start, repeat].every((value) => Number.isInteger(value) && value >= 0);
    const isMoot = place.number("priority") < (fill?.number("priority") ?? -Infinity);
    if (place.tag !== "col" || !isPlain || isMoot || holdsClusters(place)) continue;
    const name = place.text("type") ?? "";
    const width = named(tilesOf(root), name)?.number("width", 1) ?? 1;
    for (const first of range(start, start + width)) {
      const key = `${first} ${repeat}`;
      if (!hardColumns.has(key)) hardColumns.set(key, { name, first, repeat });
    }
  }
  return { ...sizeOf(layout, departures), hardColumns: [...hardColumns.values()] };
}
