/** Where everything of a fabric is. One tile is one unit, and y grows downwards as on a screen. */
import {
  indexOf,
  Part,
  partOf,
  type Resource,
  type Site,
  siteAt,
  xOf,
  yOf,
} from "../formats/resource-name";
import type { SceneFabric } from "../protocol/scene";
import type { Point } from "./shapes";

/** The side of a block. Its channels take the rest of the tile, above it and to its right. */
export const BLOCK = 0.52;

export type Box = readonly [x: number, y: number, width: number, height: number];

const [TOP, RIGHT, BOTTOM] = [0, 1, 2];

export function isWireSite(site: Site): boolean {
  return partOf(site) <= Part.vertical;
}

export class Geometry {
  readonly tracks: number;
  readonly trackSpacing: number;
  readonly columns: number;
  readonly rows: number;
  /** By tile. */
  readonly pins: Site[][];
  /** By axis, tile and track: the wire that passes, as an index into the fabric's wires plus one. */
  private readonly wireGrid: Int32Array;
  private readonly otherPins: ReadonlySet<Site>;
  private readonly pinPoints = new Map<Site, Point>();

  constructor(readonly fabric: SceneFabric) {
    this.otherPins = new Set(fabric.otherPins);
    this.tracks = fabric.baseTracks + fabric.reservedTracks;
    this.trackSpacing = (1 - BLOCK) / (this.tracks + 1);
    this.columns = fabric.width + 2;
    this.rows = fabric.height + 2;
    this.wireGrid = new Int32Array(2 * this.columns * this.rows * this.tracks);
    fabric.wires.forEach((site, wire) => {
      for (const channel of this.channelsOf(wire))
        this.wireGrid[channel * this.tracks + indexOf(site)] = wire + 1;
    });
    this.pins = Array.from({ length: this.columns * this.rows }, () => []);
    const sides = this.pins.map((): Site[][] => [[], [], [], []]);
    fabric.pins.forEach((pin, at) => {
      this.pins[this.tile(xOf(pin), yOf(pin))].push(pin);
      sides[this.tile(xOf(pin), yOf(pin))][fabric.pinSides[at]].push(pin);
    });
    for (const tile of sides) tile.forEach((pins, side) => this.spread(pins, side));
  }

  tile(x: number, y: number): number {
    return y * this.columns + x;
  }

  /** Numbers the piece of a channel that lies beside one tile. */
  channel(axis: number, x: number, y: number): number {
    return 2 * this.tile(x, y) + axis;
  }

  channelsOf(wire: number): number[] {
    const site = this.fabric.wires[wire];
    const step = partOf(site) === Part.horizontal ? 2 : 2 * this.columns;
    const first = this.channel(partOf(site), xOf(site), yOf(site));
    const channels: number[] = [];
    for (let tile = 0; tile < this.fabric.wireLengths[wire]; tile++)
      channels.push(first + tile * step);
    return channels;
  }

  /** An index into the fabric's wires, or -1. */
  wireOn(channel: number, track: number): number {
    return (this.wireGrid[channel * this.tracks + track] ?? 0) - 1;
  }

  wireOf(site: Site): number {
    return this.wireOn(this.channel(partOf(site), xOf(site), yOf(site)), indexOf(site));
  }

  block(x: number, y: number): Box {
    return [x, this.rows - y - BLOCK, BLOCK, BLOCK];
  }

  centre(x: number, y: number): Point {
    return [x + BLOCK / 2, this.rows - y - BLOCK / 2];
  }

  channelBox(axis: number, x: number, y: number): Box {
    const [left, top] = this.block(x, y);
    const [inset, breadth] = [0.08, 1 - BLOCK - 0.16];
    return axis === Part.horizontal
      ? [left, top - inset - breadth, BLOCK, breadth]
      : [left + BLOCK + inset, top, breadth, BLOCK];
  }

  /** The LUTs of a cluster, or the pads of a tile, lie in rows within its block. */
  slotBox(x: number, y: number, slot: number, slots: number): Box {
    const [left, top] = this.block(x, y);
    const across = slots > 6 ? Math.ceil(slots / 6) : 1;
    const [width, height] = [(BLOCK * 0.8) / across, (BLOCK * 0.8) / Math.ceil(slots / across)];
    return [
      left + BLOCK * 0.1 + (slot % across) * width + width * 0.04,
      top + BLOCK * 0.1 + Math.floor(slot / across) * height + height * 0.08,
      width * 0.92,
      height * 0.84,
    ];
  }

  /** The pins of the LUTs and pads of a tile, each of which is drawn as a box. */
  outputsOf(x: number, y: number): Site[] {
    return this.pins[this.tile(x, y)].filter(
      (pin) => partOf(pin) === Part.output && !this.otherPins.has(pin),
    );
  }

  pinPoint(pin: Site): Point {
    return this.pinPoints.get(pin) ?? this.centre(xOf(pin), yOf(pin));
  }

  /** The y of a horizontal wire, or the x of a vertical one. */
  trackLine(site: Site): number {
    return partOf(site) === Part.horizontal
      ? this.trackY(yOf(site), indexOf(site))
      : this.trackX(xOf(site), indexOf(site));
  }

  /** From its low end. It stops just short of the next wire of its track. */
  wireEnds(wire: number): [Point, Point] {
    const site = this.fabric.wires[wire];
    const [line, track, last] = [
      this.trackLine(site),
      indexOf(site),
      this.fabric.wireLengths[wire] - 1,
    ];
    const gap = this.trackSpacing * 0.45;
    return partOf(site) === Part.horizontal
      ? [
          [this.trackX(xOf(site) - 1, track) + gap, line],
          [this.trackX(xOf(site) + last, track) - gap, line],
        ]
      : [
          [line, this.trackY(yOf(site) - 1, track) - gap],
          [line, this.trackY(yOf(site) + last, track) + gap],
        ];
  }

  /** Where the switch between two pins or wires is. */
  junction(from: Site, to: Site): Point {
    if (!isWireSite(from) && !isWireSite(to)) return this.pinPoint(to);
    const [wire, other] = isWireSite(to) ? [to, from] : [from, to];
    const isHorizontal = partOf(wire) === Part.horizontal;
    let along: number;
    if (!isWireSite(other)) along = this.pinPoint(other)[isHorizontal ? 0 : 1];
    else if (partOf(other) !== partOf(wire)) along = this.trackLine(other);
    else
      along = isHorizontal
        ? this.trackX(Math.max(xOf(wire), xOf(other)) - 1, indexOf(wire))
        : this.trackY(Math.max(yOf(wire), yOf(other)) - 1, indexOf(wire));
    return isHorizontal ? [along, this.trackLine(wire)] : [this.trackLine(wire), along];
  }

  /** The way that a signal takes: only the parts of the wires between their switches. */
  pathPoints(path: readonly Site[]): Point[] {
    if (path.length === 0) return [];
    return [
      this.pinPoint(path[0]),
      ...path.slice(1).map((site, step) => this.junction(path[step], site)),
      this.pinPoint(path[path.length - 1]),
    ];
  }

  /** Where to mark a resource. */
  pointOf(resource: Resource): Point {
    const { site } = resource;
    if (resource.kind === "switch") return this.junction(site, resource.other);
    if (partOf(site) === Part.lut) {
      const [left, top, width, height] = this.slotBox(
        xOf(site),
        yOf(site),
        Math.max(
          0,
          this.outputsOf(xOf(site), yOf(site)).findIndex((pin) => lutOf(pin) === site),
        ),
        this.outputsOf(xOf(site), yOf(site)).length,
      );
      return [left + width / 2, top + height / 2];
    }
    // Bridged wires run side by side from where the later one starts.
    const later = resource.kind === "bridge" ? Math.max(site, resource.other) : site;
    const wire = isWireSite(later) ? this.wireOf(later) : -1;
    if (wire < 0) return this.pinPoint(site);
    const [low, high] = this.wireEnds(wire);
    if (resource.kind === "mux") return this.fabric.wireDirections[wire] < 0 ? high : low;
    const share = resource.kind === "bridge" ? 0.5 / this.fabric.wireLengths[wire] : 0.5;
    return [low[0] + share * (high[0] - low[0]), low[1] + share * (high[1] - low[1])];
  }

  tileAt([x, y]: Point): Point | undefined {
    const [column, row] = [Math.floor(x), Math.floor(this.rows - y)];
    return column >= 0 && column < this.columns && row >= 0 && row < this.rows
      ? [column, row]
      : undefined;
  }

  /** The wire under a point. In a switch box it is the nearer of the two that cross there. */
  wireAt(point: Point): Site | undefined {
    const tile = this.tileAt(point);
    if (!tile) return undefined;
    const [x, y] = tile;
    const offsets = [this.rows - y - BLOCK - point[1], point[0] - x - BLOCK].map(
      (offset) => offset / this.trackSpacing - 1,
    );
    const candidates = offsets
      .map((offset, axis) => ({
        axis,
        track: Math.round(offset),
        miss: Math.abs(offset - Math.round(offset)),
      }))
      .filter(({ track }) => track >= 0 && track < this.tracks)
      .sort((a, b) => a.miss - b.miss);
    const wire = candidates
      .map(({ axis, track }) => this.wireOn(this.channel(axis, x, y), track))
      .find((found) => found >= 0);
    return wire === undefined ? undefined : this.fabric.wires[wire];
  }

  private trackX(x: number, track: number): number {
    return x + BLOCK + (track + 1) * this.trackSpacing;
  }

  private trackY(y: number, track: number): number {
    return this.rows - y - BLOCK - (track + 1) * this.trackSpacing;
  }

  private spread(pins: readonly Site[], side: number): void {
    pins.forEach((pin, rank) => {
      const [left, top] = this.block(xOf(pin), yOf(pin));
      // Facing sides are out of step, so that the stubs of two neighbours never lie on each other.
      const along = (BLOCK * (rank + (side <= RIGHT ? 0.8 : 1.2))) / (pins.length + 1);
      const isLevel = side === TOP || side === BOTTOM;
      this.pinPoints.set(
        pin,
        isLevel
          ? [left + along, top + (side === BOTTOM ? BLOCK : 0)]
          : [left + (side === RIGHT ? BLOCK : 0), top + along],
      );
    });
  }
}

export function lutOf(outputPin: Site): Site {
  return siteAt(Part.lut, xOf(outputPin), yOf(outputPin), indexOf(outputPin));
}
