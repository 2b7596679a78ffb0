/** Picks the cluster and the pad among the tiles of a VTR architecture, and reads both. */
import { tilesOf } from "../../../formats/arch-xml/blocks";
import type { ArchDocument } from "../../../formats/arch-xml/parse";
import type { XmlElement } from "../../../formats/xml/element";
import type { Flexibility, Layout } from "../architecture";
import { BlockWiring, inputsOf, outputsOf, primitivesIn } from "./block-wiring";
import { chosenLayout, layoutFromBlocks, layoutFromPlaces, placesOf } from "./layout";
import { type Departures, type Logic, MAX_PINS } from "./reading";
import { outerPort, reachOf, sitesOf, type TileSite } from "./sites";
import { ClusterReader, widestLut } from "./vtr-cluster";

export function readVtrLogic(document: ArchDocument, departures: Departures): Logic | undefined {
  const { root } = document;
  const blocks = root.get("complexblocklist").name;
  const logic = findSite(root, "fill", [".names"]);
  const lut = logic && widestLut(logic.block);
  if (!logic || !lut)
    return departures.unsupported(blocks, "Our flow needs a tile with a .names primitive.");
  const pad = findSite(root, "perimeter", [".input", ".output"]);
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
  noteUnbuilt(root, logic, pad, departures);
  return (
    cluster && {
      cluster,
      pads: {
        perTile,
        inputFlexibility: leaving.flexibility,
        outputFlexibility: entering.flexibility,
      },
      layout: readLayout(root, logic, pad, departures),
      delays: { inputPad: entering.delay, outputPad: leaving.delay, ...reader.delays() },
    }
  );
}

/** The site that holds all the primitives; of several, one that the layout spreads in this way. */
function findSite(
  root: XmlElement,
  spread: string,
  models: readonly string[],
): TileSite | undefined {
  const sites = sitesOf(root).filter(({ block }) =>
    models.every((model) => primitivesIn(block, model).length > 0),
  );
  const layout = chosenLayout(root);
  const isSpread = ({ tile }: TileSite): boolean =>
    layout
      ? placesOf(layout).some(
          (place) => place.tag === spread && place.text("type") === tile.text("name"),
        )
      : tile.find("gridlocations", "loc")?.text("type") === spread;
  return sites.find(isSpread) ?? sites[0];
}

interface PadPin {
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
    if (delay !== undefined && flexibility?.value) return { delay, flexibility };
  }
  return undefined;
}

function readLayout(
  root: XmlElement,
  logic: TileSite,
  pad: TileSite,
  departures: Departures,
): Layout {
  const layout = chosenLayout(root);
  if (layout) return layoutFromPlaces(root, layout, [logic.tile, pad.tile], departures);
  const others = tilesOf(root).filter((tile) => tile !== logic.tile && tile !== pad.tile);
  return layoutFromBlocks(root.get("layout"), logic.tile, others, departures);
}

const UNBUILT: Readonly<Record<string, string>> = {
  directlist: "Links between tiles are not built: every signal goes through the channels.",
  clocknetworks: "Clocks are taken to be ideal, and their networks are not built.",
  noc: "The network on chip is not built.",
};

function noteUnbuilt(
  root: XmlElement,
  logic: TileSite,
  pad: TileSite,
  departures: Departures,
): void {
  for (const section of root.all(...Object.keys(UNBUILT))) {
    if (section.children.length > 0) departures.simplified(section.name, UNBUILT[section.tag]);
  }
  const sizes = [
    logic.tile.number("width", 1),
    logic.tile.number("height", 1),
    logic.slot.number("capacity", 1),
  ];
  if (sizes.some((size) => size > 1) || logic.tile.all("sub_tile").length > 1) {
    departures.replaced(logic.tile.at("name"), "Our flow builds this as one cluster on one tile.");
  }
  for (const { slot } of [logic, pad]) {
    const bySegment = slot.find("fc")?.children.find((override) => override.value("segment_name"));
    if (bySegment)
      departures.replaced(
        bySegment.name,
        "Overrides for one kind of wire are ignored: pins reach all kinds alike.",
      );
  }
}
