/** The blocks that the tiles of a layout can hold, and how their pins are tied to those of the tiles. */
import { range } from "../../../base/arrays";
import { groupBy } from "../../../base/group";
import { named, portsOf } from "../../../formats/arch-xml/blocks";
import { isTrue } from "../../../formats/arch-xml/marks";
import type { ArchDocument } from "../../../formats/arch-xml/parse";
import { type Pins, pinsIn } from "../../../formats/arch-xml/symbols";
import type { XmlElement } from "../../../formats/xml/element";
import { BlockGraph } from "../blocks/block-graph";
import { type BlockType, unfoldedSize } from "../blocks/block-type";
import { fanOutOf } from "../blocks/symmetry";
import { NONE } from "../graph";
import { type DirectLink, type PhysicalTile, PinAccess, type SitedBlock } from "../tiled/tiling";
import { readBlockType } from "./block-types";
import { pinsOfTile, type PortPin, type SubTileUse, type UsedPin } from "./physical-tile";
import { outerPort, type PortReach, type TileSite } from "./sites";
import { isEquivalent } from "./vtr-cluster";

/** Pins and switches of one block, over all its modes. */
export const MAX_BLOCK_SIZE = 1_000_000;

export class SitedBlocks {
  /** Those that are not too large. */
  readonly elements: readonly XmlElement[];
  readonly types: readonly BlockType[];

  /** The block of the first site becomes the first type. */
  constructor(
    private readonly document: ArchDocument,
    private readonly sites: readonly TileSite[],
    private readonly reach: PortReach,
  ) {
    const read = [...new Set(sites.map(({ block }) => block))]
      .map((element) => ({ element, type: readBlockType(element) }))
      .filter(({ type }) => unfoldedSize(type) <= MAX_BLOCK_SIZE);
    this.elements = read.map(({ element }) => element);
    this.types = read.map(({ type }) => type);
  }

  /** Those of a sub-tile. */
  sitesAt(slot: XmlElement): SubTileUse["sites"] {
    const own = this.sites.filter(
      (site) => site.slot === slot && this.elements.includes(site.block),
    );
    return [...new Map(own.map((site) => [site.block, site])).values()].map((site) => ({
      type: this.elements.indexOf(site.block),
      pins: this.ties(site),
    }));
  }

  /**
   * The pins of a sub-tile that meet the channels. Inputs are interchangeable only where the file
   * says so, and the wiring of every block that can stand there bears it out.
   */
  routedPins(slot: XmlElement): Pick<SubTileUse, "inputs" | "outputs"> {
    const sites = this.sitesAt(slot);
    const wiringBehind = (port: XmlElement, rankInPort: number): string[] =>
      sites.map(({ type, pins }) => {
        const pin = pins.findIndex((tie) => tie?.port === port && tie.rankInPort === rankInPort);
        return pin === NONE ? "" : fanOutOf(BlockGraph.of(this.types[type]), pin);
      });
    const pinsOf = (tag: string): UsedPin[] =>
      slot
        .all(tag)
        .filter((port) => this.reach(slot, port).value > 0)
        .flatMap((port) =>
          range(0, port.number("num_pins")).map((rankInPort) => {
            const isAlike = tag === "input" && isEquivalent(port);
            const kin = isAlike ? wiringBehind(port, rankInPort).join(";") : rankInPort;
            return { port, rankInPort, group: `${port.span.start} ${kin}` };
          }),
        );
    return { inputs: pinsOf("input"), outputs: pinsOf("output") };
  }

  /** `types` are what was built of `tiles`. */
  finish(
    tiles: readonly XmlElement[],
    types: readonly PhysicalTile[],
    links: readonly DirectLink[],
  ): SitedBlock[] {
    const linked = new Set(
      links.flatMap((link) => [`${link.fromType} ${link.fromPin}`, `${link.toType} ${link.toPin}`]),
    );
    const stands = types.flatMap(({ slots, pins }, tile) => {
      const listed = slots.length > 0 ? pinsOfTile(tiles[tile]) : [];
      const accessOf = (number: number): number => {
        if (number === NONE) return 0;
        const [{ reach, sides }, { port }] = [pins[number], listed[number]];
        if (port.tag === "clock") return PinAccess.clock;
        if (isTrue(port.text("is_non_clock_global"))) return PinAccess.global;
        const isRouted = sides.length > 0 && reach.some(({ value }) => value > 0);
        return (
          (isRouted ? PinAccess.channels : 0) |
          (linked.has(`${tile} ${number}`) ? PinAccess.directLink : 0)
        );
      };
      return slots.flatMap(({ sites = [], holds }) =>
        sites.map(({ type, pins }) => ({
          type,
          access: pins.map(accessOf),
          isPad: !holds.includes(type),
        })),
      );
    });
    const byType = groupBy(stands, ({ type }) => type);
    return this.types.map((type, at) => {
      const all = byType.get(at) ?? [];
      const own = all.some(({ isPad }) => !isPad) ? all.filter(({ isPad }) => !isPad) : all;
      // A link may end in only one of the tiles that hold the block. The placer sees to that.
      const access = (own.at(0)?.access ?? []).map((_, pin) =>
        own.reduce(
          (bits, other) =>
            (bits & other.access[pin]) | ((bits | other.access[pin]) & PinAccess.directLink),
          own[0].access[pin],
        ),
      );
      return { type, access, isPad: own.every(({ isPad }) => isPad) };
    });
  }

  private ties(site: TileSite): (PortPin | undefined)[] {
    const { symbols } = this.document;
    const entry = site.slot
      .find("equivalent_sites")
      ?.children.find((one) => one.text("pb_type") === site.block.text("name"));
    // A block often has the name of its sub-tile, so the ports are found by their own names.
    const endOf = (tie: XmlElement, end: string, owner: XmlElement): Pins | undefined => {
      const [found] = pinsIn(symbols, tie, end);
      const port = found && named(portsOf(owner), found.port.text("name"));
      return port && { ...found, port };
    };
    const ties = (entry?.children ?? []).map((tie) => ({
      outer: endOf(tie, "from", site.slot),
      inner: endOf(tie, "to", site.block),
    }));
    return portsOf(site.block).flatMap((port) => {
      const whole = ties.length === 0 ? outerPort(this.document, site, port) : undefined;
      return range(0, port.number("num_pins")).map((bit) => {
        if (whole) return { port: whole, rankInPort: bit };
        const { outer, inner } =
          ties.find(
            ({ inner }) => inner?.port === port && inner.pins.low <= bit && bit <= inner.pins.high,
          ) ?? {};
        return (
          outer && inner && { port: outer.port, rankInPort: outer.pins.low + bit - inner.pins.low }
        );
      });
    });
  }
}
