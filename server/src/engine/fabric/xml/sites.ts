/** Where a VTR block meets the channels: the sides and reach of its pins. */
import { range } from "../../../base/arrays";
import {
  fcPrefix,
  named,
  outermostBlocks,
  portsOf,
  tilesOf,
} from "../../../formats/arch-xml/blocks";
import type { ArchDocument } from "../../../formats/arch-xml/parse";
import { pinsIn } from "../../../formats/arch-xml/symbols";
import type { XmlElement } from "../../../formats/xml/element";
import type { Flexibility, Side } from "../architecture";
import { BlockWiring, inputsOf, outputsOf, pinCount, primitivesIn } from "./block-wiring";
import { placesOf } from "./layout";
import { flexibility } from "./reading";

/** In the order in which VPR deals pins out. */
const SIDES: readonly Side[] = ["top", "right", "bottom", "left"];

/** Before VTR 9 all three are the same element. */
export interface TileSite {
  readonly tile: XmlElement;
  /** Holds the capacity, the pins and their reach. */
  readonly slot: XmlElement;
  readonly block: XmlElement;
}

export function sitesOf(root: XmlElement): TileSite[] {
  return tilesOf(root).flatMap((tile) => {
    if (tile.tag === "pb_type") return [{ tile, slot: tile, block: tile }];
    return [tile, ...tile.all("sub_tile")].flatMap((slot) =>
      (slot.find("equivalent_sites")?.children ?? []).flatMap((site) => {
        const block = named(outermostBlocks(root), site.text("pb_type"));
        return block ? [{ tile, slot, block }] : [];
      }),
    );
  });
}

/** The port of the tile that a port of the block is tied to. */
export function outerPort(
  { symbols }: ArchDocument,
  { slot, block }: TileSite,
  port: XmlElement,
): XmlElement | undefined {
  const portAt = (tie: XmlElement, end: string): XmlElement | undefined =>
    pinsIn(symbols, tie, end).at(0)?.port;
  const ties = slot.find("equivalent_sites")?.children.flatMap((site) => site.children) ?? [];
  const tie = ties.find((other) => portAt(other, "to") === port);
  if (tie) return portAt(tie, "from");
  const alike = block.all(port.tag);
  const namesake = (inner: XmlElement): XmlElement | undefined =>
    named(portsOf(slot), inner.text("name"));
  // A tile may have other names for the ports of its block. Their order then ties them.
  const isRenamed = ties.length === 0 && !alike.some(namesake);
  return isRenamed ? slot.all(port.tag)[alike.indexOf(port)] : namesake(port);
}

function fcOf(root: XmlElement, slot: XmlElement): XmlElement | undefined {
  return slot.find("fc") ?? root.find("device", "default_fc");
}

/** The Fc of a port of the tile: for one type of wire, or else for those that no override names. */
export function reachOf(
  root: XmlElement,
  slot: XmlElement,
  port: XmlElement,
  segment?: XmlElement,
): Flexibility {
  const fc = fcOf(root, slot);
  const override = fc?.children.findLast((other) => {
    const [ofPort, ofSegment] = [
      other.text("port_name") ?? other.text("name"),
      other.text("segment_name"),
    ];
    if (ofSegment === undefined) return ofPort === port.text("name");
    return ofSegment === segment?.text("name") && [undefined, port.text("name")].includes(ofPort);
  });
  if (override) return flexibility(override.text("fc_type"), override.number("fc_val"));
  const direction = port.tag === "output" ? "out" : "in";
  const prefix = fc && fcPrefix(fc, direction);
  return flexibility(fc?.text(`${prefix}_type`), fc?.number(`${prefix}_val`) ?? 0);
}

/** One Fc that stands for a port of the tile. It is 0 if the port meets no wire. */
export type PortReach = (slot: XmlElement, port: XmlElement) => Flexibility;

export interface PadPin {
  /** Of the tile. */
  readonly port: XmlElement;
  readonly delay: number;
  readonly flexibility: Flexibility;
}

/** The way between the channels and a block's `.input` or `.output`, if there is one. */
export function padPin(
  document: ArchDocument,
  site: TileSite,
  model: ".input" | ".output",
  reach: PortReach,
): PadPin | undefined {
  const primitive = primitivesIn(site.block, model).at(0);
  if (!primitive) return undefined;
  const wiring = new BlockWiring(document.symbols, primitive);
  const portsFacing = model === ".input" ? outputsOf : inputsOf;
  const inner = portsFacing(primitive.block);
  for (const port of portsFacing(site.block)) {
    const delay = model === ".input" ? wiring.delay(inner, [port]) : wiring.delay([port], inner);
    const outer = outerPort(document, site, port);
    const flexibility = outer && reach(site.slot, outer);
    if (delay !== undefined && outer && flexibility?.value)
      return { port: outer, delay, flexibility };
  }
  return undefined;
}

/** Of the sites that hold all the primitives, one that the layout spreads in this way, or the first. */
export function findSite(
  sites: readonly TileSite[],
  layout: XmlElement | undefined,
  spread: string,
  models: readonly string[],
): TileSite | undefined {
  const holding = sites.filter(({ block }) =>
    models.every((model) => primitivesIn(block, model).length > 0),
  );
  const isSpread = ({ tile }: TileSite): boolean =>
    layout
      ? placesOf(layout).some(
          (place) => place.tag === spread && place.text("type") === tile.text("name"),
        )
      : tile.find("gridlocations", "loc")?.text("type") === spread;
  return holding.find(isSpread) ?? holding.at(0);
}

/** For each pin of the port. */
export function sidesOf({ symbols }: ArchDocument, { slot }: TileSite, port: XmlElement): Side[][] {
  const locations = slot.find("pinlocations");
  const pins = range(0, port.number("num_pins"));
  if (locations?.text("pattern") !== "custom") {
    const ports = portsOf(slot);
    const first = pinCount(ports.slice(0, ports.indexOf(port)));
    return pins.map((pin) => [SIDES[(first + pin) % SIDES.length]]);
  }
  const listed = locations.children.flatMap((place) =>
    place.content
      .flatMap((piece) => symbols.pins.get(piece) ?? [])
      .filter((item) => item.port.text("name") === port.text("name"))
      .map((item) => ({ side: place.text("side"), ...item.pins })),
  );
  return pins.map((pin) =>
    SIDES.filter((side) =>
      listed.some((item) => item.side === side && pin >= item.low && pin <= item.high),
    ),
  );
}
