/** One type of tile with all its pins, its slots and its switch boxes. */
import { range, sum } from "../../../base/arrays";
import { portsOf } from "../../../formats/arch-xml/blocks";
import { LIMITS } from "../../../formats/limits";
import type { XmlElement } from "../../../formats/xml/element";
import type { Flexibility } from "../architecture";
import { FULL_BOX } from "../tiled/boxes";
import type { BlockKind, BoxKind, PhysicalPin, PhysicalTile, Slot } from "../tiled/tiling";
import { pinCount } from "./block-wiring";
import { pinPlaces, type TilePortPin } from "./pin-places";
import type { Departures } from "./reading";
import { isEquivalent } from "./vtr-cluster";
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
  /** Within its slot. */
  readonly group: number;
}

/** What our flow makes of each instance of a sub-tile. */
export interface SubTileUse {
  readonly holds: readonly BlockKind[];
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
export function subTilesOf(tile: XmlElement): XmlElement[] {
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
  if (subTiles.some((one) => context.uses.has(one)))
    context.departures.unsupported(tile.at("name"), `${limit}.`);
  else
    context.departures.simplified(tile.at("name"), `${limit}, so this one is built without pins.`);
  return { ...shell, pins: [], slots: [] };
}

function readPins(
  tile: XmlElement,
  { uses, reach, departures }: TileContext,
): Pick<PhysicalTile, "pins" | "slots"> {
  const instances = subTilesOf(tile).flatMap((subTile) =>
    range(0, subTile.number("capacity", 1)).map((instance) => ({ subTile, instance })),
  );
  const listed = instances.flatMap((owner, slot) =>
    portsOf(owner.subTile).flatMap((port) =>
      range(0, port.number("num_pins")).map((rankInPort) => ({ ...owner, slot, port, rankInPort })),
    ),
  );
  const places = pinPlaces(tile, listed, departures);
  const isSame = (a: UsedPin, b: TilePortPin): boolean =>
    a.port === b.port && a.rankInPort === b.rankInPort;
  // Clocks are numbered last, so that the nth pad of a plain tile has the nth pin of each direction.
  const next = {
    input: 0,
    output: 0,
    clock: listed.filter(({ port }) => port.tag === "input").length,
  };
  const groups = { in: new Map<string, number>(), out: new Map<string, number>() };
  const pinOf = new Map<UsedPin, PhysicalPin[]>();

  const pins = listed.map((one, number): PhysicalPin => {
    const { subTile, instance, slot, port, rankInPort } = one;
    const isOutput = port.tag === "output";
    const use = uses.get(subTile);
    const used = use?.[isOutput ? "outputs" : "inputs"].find((pin) => isSame(pin, one));
    const isAlike = port.tag !== "clock" && isEquivalent(port);
    const key = used
      ? `${slot} ${used.group}`
      : isAlike
        ? `${slot} port ${port.span.start}`
        : `${number}`;
    const known = groups[isOutput ? "out" : "in"];
    const group = known.get(key) ?? known.size;
    known.set(key, group);
    const pin: PhysicalPin = {
      index: next[port.tag as keyof typeof next]++,
      group,
      ...places[number],
      isOutput,
      use: !used ? "unused" : use?.holds.includes("cluster") ? "cluster" : "pad",
      spare: false,
      reach: reach(subTile, port),
      rankInPort,
      portSize: port.number("num_pins"),
    };
    if (used && instance === 0) pinOf.set(used, []);
    if (used) pinOf.get(used)?.push(pin);
    return pin;
  });
  const slots = instances.map(({ subTile, instance }): Slot => {
    const { holds = [], inputs = [], outputs = [] } = uses.get(subTile) ?? {};
    const built = (used: UsedPin): PhysicalPin[] =>
      pinOf.get(used)?.slice(instance, instance + 1) ?? [];
    return { holds, inputs: inputs.flatMap(built), outputs: outputs.flatMap(built) };
  });
  return { pins, slots };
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
