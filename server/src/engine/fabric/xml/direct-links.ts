/** The `<directlist>`, pin by pin. */
import { parsePinName, pinItems } from "../../../formats/arch-xml/blocks";
import type { XmlElement } from "../../../formats/xml/element";
import type { DirectLink, PhysicalTile } from "../tiled/tiling";
import { pinsOfTile } from "./physical-tile";
import type { Departures } from "./reading";
import type { RoutingReader } from "./vtr-routing";

interface LinkEnd {
  readonly type: number;
  /** By slot, and in the order of the name: indices into the pins of the tile. */
  readonly pins: ReadonlyMap<number, readonly number[]>;
}

/** `tiles` are those that the layout places, and `types` what was built of them. */
export function readDirectLinks(
  root: XmlElement,
  tiles: readonly XmlElement[],
  types: readonly PhysicalTile[],
  routing: RoutingReader,
  departures: Departures,
): DirectLink[] {
  const endOf = (direct: XmlElement, attribute: string): LinkEnd | undefined => {
    const list = direct.value(attribute);
    const [item] = list ? pinItems(list) : [];
    const name = item && parsePinName(item);
    const type = tiles.findIndex((tile) => tile.text("name") === name?.block.text);
    if (!name || type < 0 || types[type].pins.length === 0) return undefined;
    const { low = 0, high = Infinity } = name.pins ?? {};
    const isDownwards = Number(/\[\s*(\d+)\s*:[^.]*$/.exec(item.text)?.[1] ?? low) > low;
    const pins = new Map<number, number[]>();
    pinsOfTile(tiles[type]).forEach(({ slot, port, rankInPort }, number) => {
      if (port.text("name") !== name.port.text || rankInPort < low || rankInPort > high) return;
      const known = pins.get(slot) ?? [];
      pins.set(slot, isDownwards ? [number, ...known] : [...known, number]);
    });
    return { type, pins };
  };
  const links = (root.find("directlist")?.children ?? []).flatMap((direct): DirectLink[] => {
    const [from, to] = [endOf(direct, "from_pin"), endOf(direct, "to_pin")];
    if (!from || !to) return [];
    const name = direct.text("switch_name");
    const shared = {
      fromType: from.type,
      toType: to.type,
      dx: direct.number("x_offset"),
      dy: direct.number("y_offset"),
      switchType: name === undefined ? undefined : routing.indexOf(name),
    };
    const all = [...from.pins].flatMap(([slot, sources]) => {
      const targets = to.pins.get(slot + direct.number("z_offset")) ?? [];
      return targets.slice(0, sources.length).map((toPin, rank) => ({
        ...shared,
        fromPin: sources[rank],
        toPin,
      }));
    });
    const sound = all.filter(
      ({ fromPin, toPin }) =>
        types[from.type].pins[fromPin].isOutput && !types[to.type].pins[toPin].isOutput,
    );
    if (sound.length < all.length)
      departures.replaced(
        direct.name,
        "This is not built, as it does not lead from an output to an input.",
      );
    return sound;
  });
  const keyOf = (link: DirectLink): string => JSON.stringify({ ...link, switchType: 0 });
  return [...new Map(links.map((link) => [keyOf(link), link])).values()];
}
