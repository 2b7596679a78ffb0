/** Which tile is where on a grid of one size, and where each kind of block can go. */
import { range } from "../../base/arrays";
import { Memo } from "../../base/memo";
import { Part, partOf, type Site, siteAt, xOf, yOf } from "../../formats/resource-name";
import type { Architecture, Pin, RingArchitecture } from "./architecture";
import { NONE } from "./graph";
import { clusterColumns, type Grid, isLogicTile, padTiles, type Tile } from "./grid";
import { SIDES, sidesWithChannels } from "./pin-sides";
import { soundChannels } from "./tiled/given-channels";
import { layOut, type PlacedTile } from "./tiled/lay-out";
import { tileTypesOf } from "./tiled/tile-types";
import type { DirectLink, PhysicalPin, Slot, SlotPin, SpotKind, TileShape } from "./tiled/tiling";

/** A slot of one tile of the grid. It holds only those kinds whose pins meet the channels there. */
export interface Spot extends Tile, Slot {
  readonly slot: number;
}

const FLOORPLANS = new Memo<Floorplan>();

export function pinSite(tile: Tile, part: Part, { xOffset, yOffset, index }: SlotPin): Site {
  return siteAt(part, tile.x + xOffset, tile.y + yOffset, index);
}

export function physicalPinSite(tile: Tile, pin: PhysicalPin): Site {
  return pinSite(tile, pin.isOutput ? Part.output : Part.input, pin);
}

export class Floorplan {
  /** By column, and then by row. */
  readonly tiles: readonly PlacedTile[];
  private readonly shapes: readonly TileShape[];
  /** By place: the tile that covers it. */
  private readonly covering: Int32Array;
  /** By tile and slot. */
  private readonly spots: readonly (readonly Spot[])[];

  static of(architecture: Architecture, grid: Grid): Floorplan {
    const key = grid.width * 1024 + grid.height;
    return FLOORPLANS.get(architecture, key, () => new Floorplan(architecture, grid));
  }

  constructor(
    private readonly architecture: Architecture,
    readonly grid: Grid,
  ) {
    [this.shapes, this.tiles] = architecture.tiling
      ? [tileTypesOf(architecture), layOut(architecture.tiling, grid)]
      : [ringShapes(architecture), ringTiles(architecture, grid)];
    this.covering = new Int32Array((grid.width + 2) * (grid.height + 2)).fill(NONE);
    this.tiles.forEach(({ x, y, type }, tile) => {
      const { width, height } = this.shapes[type];
      for (let column = x; column < x + width; column++)
        this.covering.fill(tile, this.placeOf(column, y), this.placeOf(column, y + height));
    });
    const areWired = wiringTest(architecture, grid);
    this.spots = this.tiles.map(({ x, y, type }) =>
      this.shapes[type].slots.map(({ holds, sites, inputs, outputs }, slot) => {
        const isWired = (kind: SpotKind): boolean =>
          (kind === "input" || areWired({ x, y }, Part.input, inputs)) &&
          (kind === "output" || areWired({ x, y }, Part.output, outputs));
        return { x, y, slot, sites, inputs, outputs, holds: holds.filter(isWired) };
      }),
    );
  }

  /** The tile that covers a place, unless that is empty. */
  tileAt(x: number, y: number): PlacedTile | undefined {
    return this.tiles[this.indexAt(x, y)];
  }

  /** By slot: those of the tile that covers a place. */
  spotsAt(x: number, y: number): readonly Spot[] {
    return this.spots[this.indexAt(x, y)] ?? [];
  }

  middleOf({ x, y }: Tile): Tile {
    const { width, height } = this.shapes[this.tiles[this.indexAt(x, y)].type];
    return { x: x + ((width - 1) >> 1), y: y + ((height - 1) >> 1) };
  }

  /** The spot whose block uses a pin. A LUT counts as its output pin. */
  spotOf(site: Site): Spot | undefined {
    const part = partOf(site);
    return this.spotsAt(xOf(site), yOf(site)).find((spot) =>
      (part === Part.input ? spot.inputs : spot.outputs).some(
        (pin) => pinSite(spot, part, pin) === site,
      ),
    );
  }

  /** The direct links that leave a tile and find one of the right type at their other end. */
  linksFrom(tile: PlacedTile): { link: DirectLink; target: PlacedTile }[] {
    const { types = [], directLinks = [] } = this.architecture.tiling ?? {};
    return directLinks.flatMap((link) => {
      if (link.fromType !== tile.type) return [];
      const { xOffset, yOffset } = types[tile.type].pins[link.fromPin];
      const target = this.tileAt(tile.x + xOffset + link.dx, tile.y + yOffset + link.dy);
      return target?.type === link.toType ? { link, target } : [];
    });
  }

  /** By column, and then by row. */
  spotsFor(...kinds: SpotKind[]): Spot[] {
    return this.spots.flat().filter(({ holds }) => kinds.some((kind) => holds.includes(kind)));
  }

  /**
   * In order around the die, so that neighbours in the list are neighbours on it. Of the spots of
   * one tile that hold the same kinds, only the first `perTile` are listed.
   */
  padSpots(perTile = Infinity): Spot[] {
    const { width, height } = this.grid;
    const angle = ({ x, y }: Spot): number => {
      const distances = [y, width + 1 - x, height + 1 - y, x];
      const edge = distances.indexOf(Math.min(...distances));
      return edge * 2 * (width + height + 2) + [x, y, -x, -y][edge];
    };
    const met = new Map<string, number>();
    const isListed = ({ x, y, holds }: Spot): boolean => {
      const key = `${x} ${y} ${holds.join()}`;
      const rank = met.get(key) ?? 0;
      met.set(key, rank + 1);
      return rank < perTile;
    };
    return this.spotsFor("input", "output")
      .filter(isListed)
      .sort((a, b) => angle(a) - angle(b));
  }

  private placeOf(x: number, y: number): number {
    return x * (this.grid.height + 2) + y;
  }

  private indexAt(x: number, y: number): number {
    return y >= 0 && y <= this.grid.height + 1 ? (this.covering[this.placeOf(x, y)] ?? NONE) : NONE;
  }
}

/** In a given graph one pin is enough, since VPR may leave others of a port without a track. */
function wiringTest(
  { tiling }: Architecture,
  grid: Grid,
): (tile: Tile, part: Part, pins: readonly SlotPin[]) => boolean {
  if (!tiling?.givenChannels)
    return ({ x, y }, _, pins) =>
      pins.every((pin) => facesChannel(grid, x + pin.xOffset, y + pin.yOffset, pin));
  const wired = new Set(soundChannels(tiling.givenChannels).pins.value);
  return (tile, part, pins) => pins.some((pin) => wired.has(pinSite(tile, part, pin)));
}

function facesChannel(grid: Grid, x: number, y: number, { sides }: SlotPin): boolean {
  if (isLogicTile(grid, x, y)) return sides.length > 0;
  return sidesWithChannels(grid, x, y).some((side) => sides.includes(side));
}

/** The cluster, and then the tile of pads. */
function ringShapes({ cluster, pads }: RingArchitecture): TileShape[] {
  const numbered = ({ group, sides }: Pick<Pin, "group" | "sides">, index: number): SlotPin => ({
    index,
    group,
    xOffset: 0,
    yOffset: 0,
    sides,
  });
  const padSlot = (slot: number): Slot => {
    const pins = [numbered({ group: slot, sides: SIDES }, slot)];
    return { holds: ["input", "output"], inputs: pins, outputs: pins };
  };
  const [inputs, outputs] = [cluster.inputs.map(numbered), cluster.outputs.map(numbered)];
  return [
    { width: 1, height: 1, slots: [{ holds: ["cluster"], inputs, outputs }] },
    { width: 1, height: 1, slots: range(0, pads.perTile).map(padSlot) },
  ];
}

function ringTiles(architecture: RingArchitecture, grid: Grid): PlacedTile[] {
  const clusters = clusterColumns(architecture, grid).flatMap((x) =>
    range(1, grid.height + 1).map((y) => ({ x, y, type: 0 })),
  );
  const pads = padTiles(grid).map(({ x, y }) => ({ x, y, type: 1 }));
  return [...clusters, ...pads].sort((a, b) => a.x - b.x || a.y - b.y);
}
