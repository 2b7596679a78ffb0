/** What each pin of an imported graph is a pin of, from the graph's grid and the architecture's tiles. */
import { sharedCopy, sum } from "../../../base/arrays";
import {
  named,
  outermostBlocks,
  parsePinName,
  pinItems,
  portsOf,
  tilesOf,
} from "../../../formats/arch-xml/blocks";
import { indexOf, Part, partOf, xOf, yOf } from "../../../formats/resource-name";
import type { GridTile, TileType } from "../../../formats/vpr/rr-graph";
import type { XmlElement } from "../../../formats/xml/element";
import { NodeFlag, type NodeId, type RoutingGraph } from "../../fabric/graph";
import type { ImportedGraph } from "../../fabric/import/from-rr-graph";

/** Each field is absent where the files do not tell. */
interface PinRole {
  /** Which of the blocks on its tile it belongs to. */
  readonly slot?: number;
  /** As the packing names it: `I[2]`. */
  readonly name?: string;
  /** The pins that can stand in for it, and itself. */
  readonly equivalents?: ReadonlySet<string>;
  readonly hasLut?: boolean;
}

/** `x` and `y` are where its block is placed, which may be another tile than its own. */
export type TilePin = PinRole & { readonly x: number; readonly y: number };

export class TilePinTable {
  private readonly tiles: ReadonlyMap<string, GridTile>;
  private readonly roles: ReadonlyMap<number, PinRole[]>;

  constructor(
    private readonly file: ImportedGraph,
    architecture: XmlElement,
  ) {
    this.tiles = new Map(file.tiles.map((tile) => [`${tile.x} ${tile.y}`, tile]));
    this.roles = new Map(
      [...file.tileTypes].map(([id, type]) => [id, rolesOf(type, architecture)]),
    );
  }

  at(pin: NodeId): TilePin {
    const site = this.file.graph.site[pin];
    const tile = this.tiles.get(`${xOf(site)} ${yOf(site)}`);
    if (!tile) return { x: xOf(site), y: yOf(site) };
    return { x: tile.rootX, y: tile.rootY, ...this.roles.get(tile.type)?.[indexOf(site)] };
  }

  withLutsMarked(): RoutingGraph {
    const { graph } = this.file;
    const flags = sharedCopy(Uint8Array, graph.flags);
    graph.site.forEach((site, node) => {
      if (partOf(site) === Part.output && this.at(node).hasLut === false)
        flags[node] |= NodeFlag.withoutLut;
    });
    return { ...graph, flags };
  }
}

/** By pin number. VPR numbers the pins of one block after another. */
function rolesOf({ name, pins }: TileType, architecture: XmlElement): PinRole[] {
  const tile = named(tilesOf(architecture), name);
  const parts = !tile ? [] : tile.find("sub_tile") ? tile.all("sub_tile") : [tile];
  const pinCount = (part: XmlElement): number =>
    sum(portsOf(part).map((port) => port.number("num_pins")));
  if (sum(parts.map((part) => part.number("capacity", 1) * pinCount(part))) !== pins.size)
    return [];

  const classes = new Map<number, Set<string>>();
  for (const { name, pinClass } of pins.values())
    classes.set(pinClass, (classes.get(pinClass) ?? new Set()).add(name));
  const roles: PinRole[] = [];
  let slot = 0;
  for (const part of parts.filter((part) => pinCount(part) > 0)) {
    const sites = part.find("equivalent_sites")?.all("site");
    const blocks = sites?.flatMap(
      (site) => named(outermostBlocks(architecture), site.text("pb_type")) ?? [],
    ) ?? [part];
    const lutPorts = new Set(blocks.flatMap((block) => portsBehindLuts(block)));
    const portNames = (block: XmlElement): string =>
      portsOf(block)
        .map((port) => port.text("name"))
        .sort()
        .join(" ");
    const keepsNames =
      !sites?.some((site) => site.text("pin_mapping") === "custom") &&
      blocks.every((block) => portNames(block) === portNames(part));
    for (let copy = 0; copy < part.number("capacity", 1); copy++, slot++) {
      for (let left = pinCount(part); left > 0; left--) {
        const { name = "", pinClass = 0 } = pins.get(roles.length) ?? {};
        roles.push(
          keepsNames
            ? {
                slot,
                name,
                equivalents: classes.get(pinClass),
                hasLut: lutPorts.has(name.replace(/\[.*/, "")),
              }
            : { slot, hasLut: lutPorts.size > 0 },
        );
      }
    }
  }
  return roles;
}

/** The ports of a block that a LUT can drive through wiring alone, or through a flip-flop. */
function portsBehindLuts(block: XmlElement, fed: readonly string[] = []): string[] {
  const names = (ports: XmlElement[]): string[] => ports.map((port) => port.text("name") ?? "");
  const model = block.text("blif_model");
  if (model !== undefined)
    return model === ".names" || (model === ".latch" && fed.length > 0)
      ? names(block.all("output"))
      : [];
  const listed = (link: XmlElement, end: string): string[] => {
    const list = link.value(end);
    return (list ? pinItems(list) : []).flatMap((item) => {
      const pin = parsePinName(item);
      return pin ? `${pin.block.text}.${pin.port.text}` : [];
    });
  };
  return [block, ...block.all("mode")].flatMap((mode) => {
    const nameIn = (owner: XmlElement, port: string): string => `${owner.text("name")}.${port}`;
    const reached = new Set(fed.map((port) => nameIn(block, port)));
    const reachedOf = (owner: XmlElement, tag: string): string[] =>
      names(owner.all(tag)).filter((port) => reached.has(nameIn(owner, port)));
    const asked = new Map<XmlElement, number>();
    for (let known = -1; known < reached.size;) {
      known = reached.size;
      for (const child of mode.all("pb_type")) {
        const inputs = reachedOf(child, "input");
        if (asked.get(child) === inputs.length) continue;
        asked.set(child, inputs.length);
        for (const port of portsBehindLuts(child, inputs)) reached.add(nameIn(child, port));
      }
      for (const link of mode.find("interconnect")?.children ?? [])
        if (listed(link, "input").some((port) => reached.has(port)))
          for (const port of listed(link, "output")) reached.add(port);
    }
    return reachedOf(block, "output");
  });
}
