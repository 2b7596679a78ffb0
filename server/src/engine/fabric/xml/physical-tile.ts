/** One type of tile with all its pins, its slots and its switch boxes. */
import { range, sum } from "../../../base/arrays";
import { portsOf } from "../../../formats/arch-xml/blocks";
import { LIMITS } from "../../../formats/limits";
import type { XmlElement } from "../../../formats/xml/element";
import type { Flexibility } from "../architecture";
import { NONE } from "../graph";
import { FULL_BOX } from "../tiled/boxes";
import type { BoxKind, PhysicalPin, PhysicalTile, Slot, SpotKind } from "../tiled/tiling";
import { pinCount } from "./block-wiring";
import { pinPlaces, type TilePortPin } from "./pin-places";
import type { Departures } from "./reading";
import type { RoutingReader } from "./vtr-routing";

/** Of each direction. Resource names have room for a few spares besides. */
const MAX_TILE_PINS = 2000;

const NO_BOX: BoxKind = { ways: "none" };
const INNER_WAYS: Readonly<Record<string, BoxKind["ways"]>> = {
  all: "full",
  internal: "full",
  external_full_internal_straight: "straight",
};

export interface UsedPin {
  readonly port: XmlElement;
  readonly rankInPort: number;
  /** Equal for those of its slot that are interchangeable. */
  readonly group: number | string;
}

export type PortPin = Omit<UsedPin, "group">;

/** What our flow makes of each instance of a sub-tile. */
export interface SubTileUse {
  readonly holds: readonly SpotKind[];
  /** By pin of each block that can stand there: the pin of the sub-tile that it is tied to. */
  readonly sites: readonly { type: number; pins: readonly (PortPin | undefined)[] }[];
  readonly inputs: readonly UsedPin[];
  readonly outputs: readonly UsedPin[];
}

export interface TileContext {
  readonly uses: ReadonlyMap<XmlElement, SubTileUse>;
  /** By segment type. */
  readonly reach: (subTile: XmlElement, port: XmlElement) => readonly Flexibility[];
  readonly routing: RoutingReader;
  readonly departures: Departures;
}

/** A tile without any is its own. */
function subTilesOf(tile: XmlElement): XmlElement[] {
  return tile.find("sub_tile") ? tile.all("sub_tile") : [tile];
}

export function readTile(tile: XmlElement, context: TileContext): PhysicalTile {
  const [width, height] = [tile.number("width", 1), tile.number("height", 1)];
  const shell = { name: tile.text("name") ?? "", width, height, ...readBoxes(tile, context) };
  const subTiles = subTilesOf(tile);
  const total = (...tags: string[]): number =>
    sum(subTiles.map((one) => one.number("capacity", 1) * Math.max(1, pinCount(one.all(...tags)))));
  const isTooLarge =
    Math.max(total("input", "clock"), total("output")) > MAX_TILE_PINS ||
    Math.max(width, height) > LIMITS.gridSide;
  if (!isTooLarge) return { ...shell, ...readPins(tile, context) };
  const limit = `A tile has at most ${MAX_TILE_PINS} pins in each direction, and ${LIMITS.gridSide} places on a side`;
  if (subTiles.some((one) => servedBy(context.uses.get(one)?.holds ?? []) !== "other"))
    context.departures.unsupported(tile.at("name"), `${limit}.`);
  else
    context.departures.simplified(tile.at("name"), `${limit}, so this one is built without pins.`);
  return { ...shell, pins: [], slots: [] };
}

/** Every pin of a tile, in VPR's order. */
export function pinsOfTile(tile: XmlElement): (TilePortPin & { slot: number })[] {
  return instancesIn(tile).flatMap((owner, slot) =>
    portsOf(owner.subTile).flatMap((port) =>
      range(0, port.number("num_pins")).map((rankInPort) => ({ ...owner, slot, port, rankInPort })),
    ),
  );
}

function instancesIn(tile: XmlElement): Pick<TilePortPin, "subTile" | "instance">[] {
  return subTilesOf(tile).flatMap((subTile) =>
    range(0, subTile.number("capacity", 1)).map((instance) => ({ subTile, instance })),
  );
}

function readPins(
  tile: XmlElement,
  { uses, reach, departures }: TileContext,
): Pick<PhysicalTile, "pins" | "slots"> {
  const listed = pinsOfTile(tile);
  const places = pinPlaces(tile, listed, departures);
  const keyOf = ({ port, rankInPort }: PortPin, slot: number): string =>
    `${slot} ${port.span.start} ${rankInPort}`;
  const numbers = new Map(listed.map((pin, number) => [keyOf(pin, pin.slot), number]));
  const numberOf = (pin: PortPin | undefined, slot: number): number =>
    (pin && numbers.get(keyOf(pin, slot))) ?? NONE;
  const slotUses = instancesIn(tile).map(({ subTile }) => uses.get(subTile));
  const usedAt = new Map(
    slotUses.flatMap((use, slot) =>
      (use ? [...use.inputs, ...use.outputs] : []).map((pin) => [numberOf(pin, slot), pin]),
    ),
  );
  // Clocks are numbered last, so that the nth pad of a plain tile has the nth pin of each direction.
  const next = {
    input: 0,
    output: 0,
    clock: listed.filter(({ port }) => port.tag === "input").length,
  };
  const groups = { in: new Map<string, number>(), out: new Map<string, number>() };

  const pins = listed.map(({ subTile, slot, port, rankInPort }, number): PhysicalPin => {
    const isOutput = port.tag === "output";
    const used = usedAt.get(number);
    const key = used ? `${slot} ${used.group}` : `${number}`;
    const known = groups[isOutput ? "out" : "in"];
    const group = known.get(key) ?? known.size;
    known.set(key, group);
    return {
      index: next[port.tag as keyof typeof next]++,
      group,
      ...places[number],
      isOutput,
      use: used ? servedBy(slotUses[slot]?.holds ?? []) : "other",
      spare: false,
      reach: reach(subTile, port),
      rankInPort,
      portSize: port.number("num_pins"),
    };
  });
  const slots = slotUses.map((use, slot): Slot => {
    const { holds = [], sites = [], inputs = [], outputs = [] } = use ?? {};
    const built = (used: readonly UsedPin[]): PhysicalPin[] =>
      used
        .map((pin) => pins[numberOf(pin, slot)])
        .filter((pin) => pin.use === "pad" || pin.sides.length > 0);
    return {
      holds,
      sites: sites.map(({ type, pins }) => ({
        type,
        pins: pins.map((pin) => numberOf(pin, slot)),
      })),
      inputs: built(inputs),
      outputs: built(outputs),
    };
  });
  return { pins, slots };
}

function servedBy(holds: readonly SpotKind[]): PhysicalPin["use"] {
  if (holds.includes("cluster")) return "cluster";
  return holds.includes("input") || holds.includes("output") ? "pad" : "other";
}

function readBoxes(
  tile: XmlElement,
  { routing, departures }: TileContext,
): Pick<PhysicalTile, "outerBoxes" | "innerBoxes" | "listedBoxes"> {
  const locations = [tile, ...tile.all("sub_tile")]
    .flatMap((one) => one.all("switchblock_locations"))
    .at(0);
  const pattern = locations?.text("pattern") ?? "external_full_internal_straight";
  const [width, height] = [tile.number("width", 1), tile.number("height", 1)];
  const outerBoxes = pattern === "all" || pattern.startsWith("external") ? FULL_BOX : NO_BOX;
  if (pattern !== "custom") {
    for (const { name } of locations?.children ?? [])
      departures.replaced(name, 'This is passed over, as the pattern is not "custom".');
    const ways = INNER_WAYS[pattern] ?? "none";
    const innerBoxes =
      width > 1 && height > 1
        ? { ways, switchType: routing.override(locations?.text("internal_switch")) }
        : NO_BOX;
    return { outerBoxes, innerBoxes, listedBoxes: [] };
  }
  const taken = new Set<string>();
  const listedBoxes = (locations?.children ?? []).map((box) => {
    const [xOffset, yOffset] = [box.number("xoffset"), box.number("yoffset")];
    if (xOffset >= width || yOffset >= height)
      departures.unsupported(box.name, `This lies outside its tile of ${width} by ${height}.`);
    if (taken.has(`${xOffset} ${yOffset}`))
      departures.unsupported(box.name, "An earlier <sb_loc> has the same offsets.");
    taken.add(`${xOffset} ${yOffset}`);
    const [ways, short] = (box.text("type") ?? "full").split("_");
    const switchType =
      routing.override(box.text("switch_override")) ?? (short ? routing.idealShort() : undefined);
    return { xOffset, yOffset, ways: ways as BoxKind["ways"], switchType };
  });
  return { outerBoxes, innerBoxes: NO_BOX, listedBoxes };
}
