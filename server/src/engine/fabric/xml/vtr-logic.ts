/** Picks the cluster and the pad among the tiles of a VTR architecture, and reads both. */
import { layoutsOf, tilesOf } from "../../../formats/arch-xml/blocks";
import type { ArchDocument } from "../../../formats/arch-xml/parse";
import type { XmlElement } from "../../../formats/xml/element";
import type { Flexibility, Layout } from "../architecture";
import { SIDES } from "../pin-sides";
import { BlockWiring, inputsOf, outputsOf, pinCount, primitivesIn } from "./block-wiring";
import { layoutNamed, noteChoice } from "./devices";
import { layoutFromBlocks, layoutFromPlaces, placesOf } from "./layout";
import { type Departures, type Logic, MAX_PINS } from "./reading";
import { fcOf, outerPort, reachOf, sidesOf, sitesOf, type TileSite } from "./sites";
import { noteOlderForms, noteOtherTiles } from "./unbuilt";
import { ClusterReader, widestLut } from "./vtr-cluster";

const PAD_MODELS = [".input", ".output"];

export function readVtrLogic(
  document: ArchDocument,
  device: string | undefined,
  departures: Departures,
): Logic | undefined {
  const { root } = document;
  const layout = layoutNamed(root, device);
  if (layout && !noteChoice(document, layout, device !== undefined, departures)) return undefined;
  const blocks = root.get("complexblocklist").name;
  const logic = findSite(root, layout, "fill", [".names"]);
  const lut = logic && widestLut(logic.block);
  if (!logic || !lut)
    return departures.unsupported(blocks, "Our flow needs a tile with a .names primitive.");
  const pad = findSite(root, layout, "perimeter", PAD_MODELS);
  if (!pad)
    return departures.unsupported(
      blocks,
      "Our flow needs a tile that can be an .input or an .output.",
    );

  const reader = new ClusterReader(document, logic, lut, departures);
  const cluster = reader.cluster();
  const [entering, leaving] = [padPin(document, pad, ".input"), padPin(document, pad, ".output")];
  const perTile = pad.slot.number("capacity", 1);
  if (!entering || !leaving)
    return departures.unsupported(
      pad.block.at("name"),
      "No routed pin leads to this pad's .input or .output.",
    );
  if (perTile > MAX_PINS)
    return departures.unsupported(pad.slot.at("capacity"), `A tile has at most ${MAX_PINS} pads.`);
  noteOtherTiles(root, [logic, pad], departures);
  noteOlderForms(root, [logic, pad], departures);
  noteClusterTile(logic, departures);
  notePadTile(document, pad, [entering, leaving], departures);
  noteSharedFc(document, [logic, pad], departures);
  return (
    cluster && {
      cluster,
      pads: {
        perTile,
        inputFlexibility: leaving.flexibility,
        outputFlexibility: entering.flexibility,
      },
      layout: readLayout(root, layout, logic, pad, departures),
      delays: { inputPad: entering.delay, outputPad: leaving.delay, ...reader.delays() },
    }
  );
}

/** The site that holds all the primitives; of several, one that the layout spreads in this way. */
function findSite(
  root: XmlElement,
  layout: XmlElement | undefined,
  spread: string,
  models: readonly string[],
): TileSite | undefined {
  const sites = sitesOf(root).filter(({ block }) =>
    models.every((model) => primitivesIn(block, model).length > 0),
  );
  const isSpread = ({ tile }: TileSite): boolean =>
    layout
      ? placesOf(layout).some(
          (place) => place.tag === spread && place.text("type") === tile.text("name"),
        )
      : tile.find("gridlocations", "loc")?.text("type") === spread;
  return sites.find(isSpread) ?? sites[0];
}

interface PadPin {
  /** Of the tile. */
  readonly port: XmlElement;
  readonly delay: number;
  readonly flexibility: Flexibility;
}

function padPin(
  document: ArchDocument,
  site: TileSite,
  model: ".input" | ".output",
): PadPin | undefined {
  const [primitive] = primitivesIn(site.block, model);
  const wiring = new BlockWiring(document.symbols, primitive);
  const portsFacing = model === ".input" ? outputsOf : inputsOf;
  const inner = portsFacing(primitive.block);
  for (const port of portsFacing(site.block)) {
    const delay = model === ".input" ? wiring.delay(inner, [port]) : wiring.delay([port], inner);
    const outer = outerPort(document, site, port);
    const flexibility = outer && reachOf(document, site, outer);
    if (delay !== undefined && outer && flexibility?.value)
      return { port: outer, delay, flexibility };
  }
  return undefined;
}

function readLayout(
  root: XmlElement,
  layout: XmlElement | undefined,
  logic: TileSite,
  pad: TileSite,
  departures: Departures,
): Layout {
  if (layout) return layoutFromPlaces(root, layout, [logic.tile, pad.tile], departures);
  const others = tilesOf(root).filter((tile) => tile !== logic.tile && tile !== pad.tile);
  return layoutFromBlocks(
    root.get("layout"),
    { cluster: logic.tile, pad: pad.tile },
    others,
    departures,
  );
}

const isLarge = (tile: XmlElement): boolean =>
  tile.number("width", 1) > 1 || tile.number("height", 1) > 1;

function noteClusterTile({ tile, slot }: TileSite, departures: Departures): void {
  if (isLarge(tile) || slot.number("capacity", 1) > 1)
    departures.replaced(tile.at("name"), "Our flow builds this as one cluster on one tile.");
  const locations = slot.find("pinlocations");
  if (locations?.text("pattern") === "spread_inputs_perimeter_outputs")
    departures.simplified(locations.at("pattern"), 'The pins are dealt out as for "spread".');
}

function notePadTile(
  document: ArchDocument,
  site: TileSite,
  pins: readonly PadPin[],
  departures: Departures,
): void {
  const { tile, slot } = site;
  if (isLarge(tile))
    departures.replaced(tile.at("name"), "Our flow builds these pads on one tile.");
  const ports = pins.map(({ port }) => port);
  if (ports.some((port) => sidesOf(document, site, port)[0].length < SIDES.length)) {
    departures.replaced(
      (slot.find("pinlocations") ?? slot).name,
      "The pins of these pads are not on every side, but our flow always turns them to the core.",
    );
  }
  for (const { block } of primitivesIn(site.block)) {
    if (!PAD_MODELS.includes(block.text("blif_model") ?? ""))
      departures.simplified(block.at("name"), "This primitive is not built: a pad holds no logic.");
  }
  for (const port of slot.all("input", "output")) {
    if (!ports.includes(port) || pinCount([port]) > 1)
      departures.simplified(
        port.at("name"),
        "A pad is built with one input pin and one output pin.",
      );
  }
}

/** Since VTR 8, Fc holds for each kind of wire by itself. */
function noteSharedFc(
  document: ArchDocument,
  sites: readonly TileSite[],
  departures: Departures,
): void {
  const { root } = document;
  const kinds = root.get("segmentlist").children.filter((kind) => kind.number("freq", 1) > 0);
  if (kinds.length < 2 || layoutsOf(root).length === 0) return;
  const reachesSome = (site: TileSite): boolean =>
    site.slot.all("input", "output").some((port) => {
      const { unit, value } = reachOf(document, site, port);
      return value > 0 && (unit === "tracks" || value < 1);
    });
  for (const fc of new Set(
    sites.filter(reachesSome).flatMap(({ slot }) => fcOf(root, slot) ?? []),
  )) {
    departures.replaced(
      fc.name,
      `This Fc holds for each of the ${kinds.length} kinds of wire, but our flow shares it among them, so a pin may reach only some kinds.`,
    );
  }
}
