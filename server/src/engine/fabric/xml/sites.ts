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
import { pinCount } from "./block-wiring";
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

export function fcOf(root: XmlElement, slot: XmlElement): XmlElement | undefined {
  return slot.find("fc") ?? root.find("device", "default_fc");
}

export function reachOf({ root }: ArchDocument, { slot }: TileSite, port: XmlElement): Flexibility {
  const fc = fcOf(root, slot);
  const override = fc?.children.findLast(
    (other) =>
      !other.value("segment_name") &&
      (other.text("port_name") ?? other.text("name")) === port.text("name"),
  );
  if (override) return flexibility(override.text("fc_type"), override.number("fc_val"));
  const direction = port.tag === "output" ? "out" : "in";
  const prefix = fc && fcPrefix(fc, direction);
  return flexibility(fc?.text(`${prefix}_type`), fc?.number(`${prefix}_val`) ?? 0);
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
