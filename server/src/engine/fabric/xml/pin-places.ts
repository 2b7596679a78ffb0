/** Where on a tile its pins lie, as <pinlocations> says. */
import { range } from "../../../base/arrays";
import { parsePinName, pinItems } from "../../../formats/arch-xml/blocks";
import type { XmlElement } from "../../../formats/xml/element";
import type { Side } from "../architecture";
import { SIDES } from "../pin-sides";
import type { SlotPin } from "../tiled/tiling";
import type { Departures } from "./reading";

type PinPlace = Pick<SlotPin, "xOffset" | "yOffset" | "sides">;

/** One pin of one instance of a sub-tile. */
export interface TilePortPin {
  readonly subTile: XmlElement;
  readonly instance: number;
  readonly port: XmlElement;
  readonly rankInPort: number;
}

/** For all the pins of a tile, in VPR's order. */
export function pinPlaces(
  tile: XmlElement,
  pins: readonly TilePortPin[],
  departures: Departures,
): PinPlace[] {
  const [width, height] = [tile.number("width", 1), tile.number("height", 1)];
  const cells = width * height;
  const placeAt = (cell: number, side: number): PinPlace => ({
    xOffset: Math.floor(cell / height),
    yOffset: cell % height,
    sides: [SIDES[side]],
  });
  const outline = range(0, cells).flatMap((cell) => {
    const [x, y] = [Math.floor(cell / height), cell % height];
    const facesOut = [y === height - 1, x === width - 1, y === 0, x === 0];
    return facesOut.flatMap((faces, side) => (faces ? [placeAt(cell, side)] : []));
  });
  const listed = new Map(
    [...new Set(pins.map(({ subTile }) => subTile))].map((subTile) => [
      subTile,
      new ListedPlaces(subTile, width, height, departures),
    ]),
  );
  let [inputs, outputs] = [0, 0];
  return pins.map((pin, number) => {
    const isOutput = pin.port.tag === "output";
    const rank = isOutput ? outputs++ : inputs++;
    switch (pin.subTile.find("pinlocations")?.text("pattern")) {
      case "custom":
        return listed.get(pin.subTile)?.placeOf(pin) ?? { xOffset: 0, yOffset: 0, sides: [] };
      case "perimeter":
        return outline[number % outline.length];
      case "spread_inputs_perimeter_outputs":
        return isOutput
          ? outline[rank % outline.length]
          : placeAt(Math.floor(rank / SIDES.length) % cells, rank % SIDES.length);
      default:
        return placeAt(number % cells, Math.floor(number / cells) % SIDES.length);
    }
  });
}

interface Listing {
  readonly place: XmlElement;
  readonly xOffset: number;
  readonly yOffset: number;
  readonly covers: (pin: TilePortPin) => boolean;
}

class ListedPlaces {
  private readonly byPort = new Map<string | undefined, Listing[]>();
  private readonly noted = new Set<XmlElement>();

  constructor(
    subTile: XmlElement,
    width: number,
    height: number,
    private readonly departures: Departures,
  ) {
    for (const place of subTile.find("pinlocations")?.children ?? []) {
      const [xOffset, yOffset] = [
        place.number("xoffset"),
        place.number("yoffset", place.number("offset")),
      ];
      if (xOffset >= width || yOffset >= height)
        departures.unsupported(place.name, `This lies outside its tile of ${width} by ${height}.`);
      for (const item of place.content.flatMap(pinItems)) {
        const { port, pins, instances } = parsePinName(item) ?? {};
        const covers = ({ rankInPort, instance }: TilePortPin): boolean =>
          (!pins || (pins.low <= rankInPort && rankInPort <= pins.high)) &&
          (!instances || (instances.low <= instance && instance <= instances.high));
        const listings = this.byPort.get(port?.text) ?? [];
        this.byPort.set(port?.text, listings);
        listings.push({ place, xOffset, yOffset, covers });
      }
    }
  }

  placeOf(pin: TilePortPin): PinPlace | undefined {
    const all = this.byPort.get(pin.port.text("name"))?.filter(({ covers }) => covers(pin)) ?? [];
    if (all.length === 0) return undefined;
    const [{ xOffset, yOffset }] = all;
    const sides = new Set<Side>();
    for (const { place, ...other } of all) {
      if (other.xOffset === xOffset && other.yOffset === yOffset)
        sides.add(place.text("side") as Side);
      else if (!this.noted.has(place)) {
        this.noted.add(place);
        this.departures.simplified(
          place.name,
          "A pin at several offsets is built only at the first.",
        );
      }
    }
    return { xOffset, yOffset, sides: SIDES.filter((side) => sides.has(side)) };
  }
}
