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
import type { SceneFabric, SceneTileType } from "../protocol/scene";
import type { Box, Point } from "./shapes";

/** The side of a block. Its channels take the rest of the tile, above it and to its right. */
export const BLOCK = 0.52;
/** The share of a side that its pins spread over. */
const PINNED = 0.88;

/** A tile at its true size. One that covers several places covers the channels between them too. */
export interface DieTile {
  readonly x: number;
  readonly y: number;
  readonly type: SceneTileType;
  readonly box: Box;
}

const [TOP, RIGHT, BOTTOM, LEFT] = [0, 1, 2, 3];
/** By side: the step to the neighbour there. */
const STEPS = [
  [0, 1],
  [1, 0],
  [0, -1],
  [-1, 0],
];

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
  /** By tile: the least distance between two pins of one side. */
  readonly pinPitch: Float32Array;
  readonly dieTiles: DieTile[] = [];
  /** By place. */
  private readonly covering: (DieTile | undefined)[];
  /** By axis, tile and track: the wire that passes, as an index into the fabric's wires plus one. */
  private readonly wireGrid: Int32Array;
  private readonly otherPins: ReadonlySet<Site>;
  /** By side. */
  private readonly pinPoints = STEPS.map(() => new Map<Site, Point>());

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
    this.pinPitch = new Float32Array(this.pins.length).fill(BLOCK);
    const sides = this.pins.map((): Site[][] => [[], [], [], []]);
    fabric.pins.forEach((pin, at) => {
      this.pins[this.tile(xOf(pin), yOf(pin))].push(pin);
      sides[this.tile(xOf(pin), yOf(pin))].forEach(
        (pins, side) => fabric.pinSides[at] & (1 << side) && pins.push(pin),
      );
    });
    sides.forEach((own, tile) =>
      own.forEach((pins, side) => {
        const facing = sides[tile + this.tile(STEPS[side][0], STEPS[side][1])]?.[(side + 2) % 4];
        this.pinPitch[tile] = Math.min(this.pinPitch[tile], (PINNED * BLOCK) / pins.length);
        this.spread(pins, side, Math.max(pins.length, facing?.length ?? 0));
      }),
    );
    this.covering = this.pins.map(() => undefined);
    for (let at = 0; at < fabric.tiles.length; at += 3)
      this.addTile(fabric.tiles[at], fabric.tiles[at + 1], fabric.tileTypes[fabric.tiles[at + 2]]);
  }

  dieTileAt(x: number, y: number): DieTile | undefined {
    return this.covering[this.tile(x, y)];
  }

  /** Of the whole tile that covers a place. */
  middle(x: number, y: number): Point {
    const [left, top, width, height] = this.dieTileAt(x, y)?.box ?? this.block(x, y);
    return [left + width / 2, top + height / 2];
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

  /** Between blocks that have grown by `growth` on each side, from one crossing to the next. */
  channelBox(axis: number, x: number, y: number, growth: number): Box {
    const [left, top] = this.block(x, y);
    const [reach, breadth] = [(1 - BLOCK) / 2, 1 - BLOCK - 2 * growth];
    return axis === Part.horizontal
      ? [left - reach, top - growth - breadth, 1, breadth]
      : [left + BLOCK + growth, top - reach, breadth, 1];
  }

  /** Where the channels cross, at the top right corner of a place. */
  switchBox(x: number, y: number): Box {
    return [x + BLOCK, this.rows - y - 1, 1 - BLOCK, 1 - BLOCK];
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

  /** A pin may lie on several sides. Given a wire, this is the one that faces it. */
  pinPoint(pin: Site, wire?: Site): Point {
    const facing =
      wire !== undefined && isWireSite(wire)
        ? this.pinPoints[sideFacing(pin, wire)].get(pin)
        : undefined;
    return facing ?? this.pointsOfPin(pin).at(0) ?? this.centre(xOf(pin), yOf(pin));
  }

  pointsOfPin(pin: Site): Point[] {
    return this.pinPoints.map((points) => points.get(pin)).filter((point) => point !== undefined);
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

  /** Where a single-driver wire leaves the switch box in which it starts. */
  wireMouth(wire: number): Point {
    const site = this.fabric.wires[wire];
    const along =
      this.fabric.wireDirections[wire] < 0 ? this.fabric.wireLengths[wire] - 1 + BLOCK : 0;
    return partOf(site) === Part.horizontal
      ? [xOf(site) + along, this.trackLine(site)]
      : [this.trackLine(site), this.rows - yOf(site) - along];
  }

  /** Where the switch between two pins or wires is. */
  junction(from: Site, to: Site): Point {
    if (!isWireSite(from) && !isWireSite(to)) return this.pinPoint(to);
    const [wire, other] = isWireSite(to) ? [to, from] : [from, to];
    const isHorizontal = partOf(wire) === Part.horizontal;
    let along: number;
    if (!isWireSite(other)) along = this.pinPoint(other, wire)[isHorizontal ? 0 : 1];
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
      this.pinPoint(path[0], path.at(1)),
      ...path.slice(1).map((site, step) => this.junction(path[step], site)),
      this.pinPoint(path[path.length - 1], path.at(-2)),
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

  private addTile(x: number, y: number, type: SceneTileType): void {
    const [left, top] = this.block(x, y + type.height - 1);
    const tile = {
      x,
      y,
      type,
      box: [left, top, type.width - 1 + BLOCK, type.height - 1 + BLOCK] as const,
    };
    this.dieTiles.push(tile);
    for (let row = y; row < y + type.height; row++)
      this.covering.fill(tile, this.tile(x, row), this.tile(x + type.width, row));
  }

  /** Facing sides share their `steps` and take different halves of each, so no two stubs lie on each other. */
  private spread(pins: readonly Site[], side: number, steps: number): void {
    pins.forEach((pin, rank) => {
      const [left, top] = this.block(xOf(pin), yOf(pin));
      const step = Math.floor(((rank + 0.5) * steps) / pins.length) + (side <= RIGHT ? 0.25 : 0.75);
      const along = BLOCK * ((1 - PINNED) / 2 + (PINNED * step) / steps);
      const isLevel = side === TOP || side === BOTTOM;
      this.pinPoints[side].set(
        pin,
        isLevel
          ? [left + along, top + (side === BOTTOM ? BLOCK : 0)]
          : [left + (side === RIGHT ? BLOCK : 0), top + along],
      );
    });
  }
}

function sideFacing(pin: Site, wire: Site): number {
  if (partOf(wire) === Part.horizontal) return yOf(wire) >= yOf(pin) ? TOP : BOTTOM;
  return xOf(wire) >= xOf(pin) ? RIGHT : LEFT;
}

export function lutOf(outputPin: Site): Site {
  return siteAt(Part.lut, xOf(outputPin), yOf(outputPin), indexOf(outputPin));
}
