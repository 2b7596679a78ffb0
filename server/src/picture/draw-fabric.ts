/** Draws the fabric and the base route. Detail grows with the zoom: die, then tracks, then one tile. */
import { Memo } from "../base/memo";
import { Part, partOf, type Site } from "../formats/resource-name";
import type { Switches } from "../protocol/scene";
import type { Shape } from "../protocol/shapes";
import type { Camera } from "./camera";
import { BLOCK, type DieTile, type Geometry, isWireSite } from "./geometry";
import type { Layers } from "./layers";
import type { Overlay } from "./overlays";
import { blockColor, type Palette, rampColor } from "./palette";
import type { SceneIndex } from "./scene-index";
import { Batches, type Box, type Point, shortened, textWidth } from "./shapes";

export type Detail = "die" | "tracks" | "tile";

/** In pixels between two tracks. Any closer, and switches would run together. */
const TRACKS_FROM = 1.5;
const SWITCHES_FROM = 3;
/** In pixels across one tile. */
const TILE_FROM = 230;
const LABELS_FROM = 70;
/** In pixels between two tracks. */
const WIRE_ENDS_FROM = 4;
/** On a floor plan, blocks grow by this much on each side, and leave a seam for the channels. */
const GROWTH = { plain: 0.2, underOverlay: 0.13 };
/** The opacity of a block: vacant, and then by quarters of its fullness. */
export const SHADES = [0.14, 0.45, 0.62, 0.8, 1];
const DIMMED = 0.3;
/** Before routing, a larger design shows only a sample of its connections. */
const STRAIGHT_LINES = 2500;

const SWITCH_POINTS = new Memo<Point[]>();
const PIN_STUBS = new Memo<Map<Point, Point>>();

export function detailOf({ trackSpacing }: Geometry, { scale }: Camera): Detail {
  return scale * trackSpacing < TRACKS_FROM ? "die" : scale < TILE_FROM ? "tracks" : "tile";
}

/** The pixels per tile from which a tile shows its pins and wires, with a little to spare. */
export function closeUpScale({ trackSpacing }: Geometry): number {
  return 1 + Math.max(TILE_FROM, TRACKS_FROM / trackSpacing);
}

export function showsSwitches({ trackSpacing }: Geometry, { scale }: Camera): boolean {
  return scale >= TILE_FROM && scale * trackSpacing >= SWITCHES_FROM;
}

export interface FabricView {
  readonly sceneIndex: SceneIndex;
  readonly camera: Camera;
  readonly palette: Palette;
  readonly overlay: Overlay;
  readonly layers: Layers;
  /** Something else is in focus. */
  readonly isDimmed: boolean;
  /** Of a tile, if they are known. */
  switchesAt(x: number, y: number): Switches | undefined;
}

/** From afar blocks fill the die. An overlay keeps more room for its channels. */
function growthOf({ sceneIndex, camera, overlay, layers }: Omit<FabricView, "isDimmed">): number {
  if (detailOf(sceneIndex.geometry, camera) !== "die") return 0;
  return overlay.byConnection && layers.routes ? GROWTH.underOverlay : GROWTH.plain;
}

/** A tile as it is drawn. */
export function tileBox(
  view: Omit<FabricView, "isDimmed">,
  { box: [x, y, width, height] }: DieTile,
): Box {
  const growth = growthOf(view);
  return [x - growth, y - growth, width + 2 * growth, height + 2 * growth];
}

export function drawFabric(view: FabricView): Shape[] {
  const { sceneIndex, camera, palette, layers } = view;
  const tiles = camera.visibleTiles(sceneIndex.geometry);
  const detail = detailOf(sceneIndex.geometry, camera);
  const { free, used } =
    detail === "die" ? { free: drawChannels(view, tiles), used: [] } : drawTracks(view, tiles);
  const { boxes, labels } = drawBlocks(view, detail);
  const isClose = detail === "tile";
  return [
    { kind: "boxes", color: palette.background, at: [0, 0, camera.width, camera.height] },
    ...(isClose && layers.channels ? drawSwitchBoxes(view, tiles) : []),
    // Tracks pass over a tall block, but only from close by do they matter more than it.
    ...(isClose ? [...boxes, ...free] : [...free, ...boxes]),
    ...(layers.channels && showsSwitches(sceneIndex.geometry, camera)
      ? drawSwitches(view, tiles)
      : []),
    ...(layers.routes ? used : []),
    ...(isClose ? tiles.flatMap((tile) => drawTile(view, tile)) : []),
    ...(layers.connections ? drawStraightConnections(view) : []),
    ...labels,
  ];
}

function drawBlocks(view: FabricView, detail: Detail): { boxes: Shape[]; labels: Shape[] } {
  const { sceneIndex, camera, palette, overlay, isDimmed } = view;
  const { geometry, design } = sceneIndex;
  const [opaque, shaded] = [new Batches(), SHADES.map(() => new Batches())];
  const labels: Shape[] = [];
  for (const tile of geometry.dieTiles) {
    const { type } = tile;
    const box = camera.box(tileBox(view, tile));
    const [left, top, width, height] = box;
    if (left > camera.width || top > camera.height || left + width < 0 || top + height < 0)
      continue;
    const fullness = design ? (sceneIndex.fullness.get(tile) ?? 0) : 0.75;
    const level = overlay.byTile?.[geometry.tile(tile.x, tile.y)] ?? -1;
    if (level >= 0) opaque.add(rampColor(palette, level), ...box);
    else {
      if (type.width * type.height > 1) opaque.add(palette.background, ...box);
      shaded[Math.ceil(fullness * (SHADES.length - 1))].add(blockColor(palette, type.hue), ...box);
    }
    // The upper half of the ramp is too near the colour of text.
    const color =
      level >= 0.5 ? palette.background : fullness > 0 ? palette.text : palette.faintText;
    labels.push(...blockLabels(tile, box, color, detail, camera));
  }
  const isFaint = overlay.byConnection ?? overlay.byTile ?? isDimmed;
  const boxes = shaded.flatMap((batches, shade) =>
    batches.boxes(SHADES[shade] * (isFaint ? 0.5 : 1)),
  );
  return { boxes: [...opaque.boxes(), ...boxes], labels };
}

/** The name of its type wherever that fits, if need be upright, and from closer by its place. */
function blockLabels(
  { x, y, type }: DieTile,
  [left, top, width, height]: Box,
  color: string,
  detail: Detail,
  { scale }: Camera,
): Shape[] {
  const room = textWidth(type.name, 10) + 3;
  const isUpright = width < room;
  const label = (text: string, atY: number, turned = false): Shape => ({
    kind: "text",
    text,
    x: left + width / 2,
    y: atY,
    size: 10,
    align: "middle",
    color,
    isUpright: turned,
  });
  if (detail === "tile") {
    // The name of a tall block stays in sight while its top is not.
    const from = type.height > 1 ? Math.max(top, Math.min(0, top + height - scale * BLOCK)) : top;
    return [label(`${type.name} x${x}y${y}`, from + scale * BLOCK * 0.055)];
  }
  const middle = top + height / 2;
  if (isUpright && height >= room && height > width && width >= 10)
    return [label(type.name, middle, true)];
  const lines = [
    ...(isUpright || scale < LABELS_FROM / 2 ? [] : [type.name]),
    ...(scale >= LABELS_FROM ? [`x${x}y${y}`] : []),
  ];
  return lines.map((text, line) => label(text, middle + 12 * (line - (lines.length - 1) / 2)));
}

function drawChannels(view: FabricView, tiles: readonly Point[]): Shape[] {
  const {
    sceneIndex: { geometry },
    camera,
    palette,
    overlay,
    layers,
    isDimmed,
  } = view;
  const growth = growthOf(view);
  const boxes = new Batches();
  for (const [x, y] of tiles) {
    for (const axis of [Part.horizontal, Part.vertical]) {
      const channel = geometry.channel(axis, x, y);
      const level = layers.routes ? overlay.byChannel[channel] : -1;
      if (geometry.wireOn(channel, 0) < 0 || (level < 0 && !layers.channels)) continue;
      boxes.add(
        level < 0 ? palette.vacant : overlay.legend ? rampColor(palette, level) : palette.used,
        ...camera.box(geometry.channelBox(axis, x, y, growth)),
      );
    }
  }
  return boxes.boxes(isDimmed ? DIMMED : undefined);
}

/** A bar across each end of a wire, and an arrowhead where it leaves the box of its single driver. */
function addWireEnds(
  { sceneIndex: { geometry }, camera, palette }: FabricView,
  wire: number,
  marks: Batches,
): void {
  const direction = geometry.fabric.wireDirections[wire];
  const size = Math.min(4, 0.4 * camera.scale * geometry.trackSpacing);
  const [alongX, alongY] =
    partOf(geometry.fabric.wires[wire]) === Part.horizontal ? [size, 0] : [0, -size];
  const mark = (point: Point, spread: number, reach: number): void => {
    const [x, y] = camera.point(point);
    if (x < 0 || y < 0 || x > camera.width || y > camera.height) return;
    for (const side of [-spread, spread])
      marks.add(
        palette.faintText,
        x + side * alongY - reach * alongX,
        y + side * alongX - reach * alongY,
        x,
        y,
      );
  };
  for (const end of geometry.wireEnds(wire)) mark(end, 0.5, 0);
  if (direction !== 0) mark(geometry.wireMouth(wire), 1, 2 * direction);
}

function drawTracks(view: FabricView, tiles: readonly Point[]): { free: Shape[]; used: Shape[] } {
  const { sceneIndex, camera, palette, overlay, layers, isDimmed } = view;
  const { geometry } = sceneIndex;
  const spacing = camera.scale * geometry.trackSpacing;
  const [free, used, marks] = [new Batches(), new Batches(), new Batches()];
  const colorAt = (level: number | undefined): string =>
    level === undefined || level < 0 ? palette.used : rampColor(palette, level);
  // Thin boxes on whole pixels stay crisp, and fill several times faster than lines are stroked.
  const addBar = (
    into: Batches,
    color: string,
    [x1, y1]: Point,
    [x2, y2]: Point,
    width: number,
  ): void => {
    const [left, top] = [
      Math.max(-width, camera.x(Math.min(x1, x2))),
      Math.max(-width, camera.y(Math.min(y1, y2))),
    ];
    const [right, bottom] = [
      Math.min(camera.width + width, camera.x(Math.max(x1, x2))),
      Math.min(camera.height + width, camera.y(Math.max(y1, y2))),
    ];
    if (right >= left && bottom >= top)
      into.add(
        color,
        Math.round(left - width / 2),
        Math.round(top - width / 2),
        Math.round(right - left) + width,
        Math.round(bottom - top) + width,
      );
  };
  const usedWidth = Math.max(1, Math.min(3, Math.floor(spacing / 1.8)));
  const drawn = new Set<number>();
  for (const [x, y] of tiles) {
    for (const axis of [Part.horizontal, Part.vertical]) {
      for (let track = 0; track < geometry.tracks; track++) {
        const wire = geometry.wireOn(geometry.channel(axis, x, y), track);
        if (wire < 0 || drawn.has(wire)) continue;
        drawn.add(wire);
        const [low, high] = geometry.wireEnds(wire);
        addBar(
          free,
          track < geometry.fabric.baseTracks ? palette.track : palette.reserved,
          low,
          high,
          1,
        );
        if (spacing >= WIRE_ENDS_FROM) addWireEnds(view, wire, marks);
        if (sceneIndex.wireUser[wire] < 0) continue;
        const at = (along: number): Point =>
          axis === Part.horizontal ? [along, low[1]] : [low[0], along];
        addBar(
          used,
          colorAt(overlay.byWire?.[wire]),
          at(sceneIndex.usedFrom[wire]),
          at(sceneIndex.usedTo[wire]),
          usedWidth,
        );
      }
    }
    for (const { connection, ends } of sceneIndex.stubs[geometry.tile(x, y)])
      addBar(used, colorAt(overlay.byConnection?.[connection]), ...ends, usedWidth);
  }
  return {
    free: layers.channels ? [...free.boxes(isDimmed ? 0.7 : undefined), ...marks.lines(1)] : [],
    used: used.boxes(isDimmed ? DIMMED : undefined),
  };
}

function drawSwitchBoxes(
  { sceneIndex: { geometry }, camera, palette }: FabricView,
  tiles: readonly Point[],
): Shape[] {
  const at = tiles
    .filter(([x, y]) => x < geometry.columns - 1 && y < geometry.rows - 1)
    .flatMap(([x, y]) => camera.box(geometry.switchBox(x, y)));
  return [{ kind: "boxes", color: palette.vacant, at }];
}

/** From each pin to the farthest of its switches. */
function pinStubs(geometry: Geometry, switches: Switches): Map<Point, Point> {
  return PIN_STUBS.get(switches, 0, () => {
    const stubs = new Map<Point, Point>();
    for (let at = 0; at < switches.length; at += 2) {
      const [from, to] = [switches[at], switches[at + 1]];
      if (isWireSite(from) === isWireSite(to)) continue;
      const pin = isWireSite(from) ? geometry.pinPoint(to, from) : geometry.pinPoint(from, to);
      const reach = ([x, y]: Point): number => Math.hypot(x - pin[0], y - pin[1]);
      const end = geometry.junction(from, to);
      if (reach(end) > reach(stubs.get(pin) ?? pin)) stubs.set(pin, end);
    }
    return stubs;
  });
}

/** A switch that works both ways is two of the graph's, in one place. */
function switchPoints(geometry: Geometry, switches: Switches): Point[] {
  return SWITCH_POINTS.get(switches, 0, () => {
    const points = new Map<number, Point>();
    for (let at = 0; at < switches.length; at += 2) {
      const point = geometry.junction(switches[at], switches[at + 1]);
      points.set(point[0] + point[1] * 2 ** 20, point);
    }
    return [...points.values()];
  });
}

function drawSwitches(view: FabricView, tiles: readonly Point[]): Shape[] {
  const {
    sceneIndex: { geometry },
    camera,
    palette,
  } = view;
  const size = Math.round(Math.max(2, Math.min(5, camera.scale * geometry.trackSpacing * 0.4)));
  const [at, stubs]: number[][] = [[], []];
  for (const tile of tiles) {
    const switches = view.switchesAt(...tile);
    for (const [pin, end] of switches ? pinStubs(geometry, switches) : []) {
      const [[x1, y1], [x2, y2]] = [camera.point(pin), camera.point(end)];
      stubs.push(
        Math.round(Math.min(x1, x2) - 0.5),
        Math.round(Math.min(y1, y2) - 0.5),
        Math.abs(x2 - x1) + 1,
        Math.abs(y2 - y1) + 1,
      );
    }
    for (const point of switches ? switchPoints(geometry, switches) : []) {
      const left = Math.round(camera.x(point[0]) - size / 2);
      const top = Math.round(camera.y(point[1]) - size / 2);
      if (left > -size && top > -size && left < camera.width && top < camera.height)
        at.push(left, top, size, size);
    }
  }
  return [
    { kind: "boxes", color: palette.faintText, opacity: 0.3, at: stubs },
    { kind: "boxes", color: palette.faintText, opacity: 0.7, at },
  ];
}

function drawTile(view: FabricView, [x, y]: Point): Shape[] {
  const { sceneIndex, camera, palette } = view;
  const { geometry } = sceneIndex;
  const pins = new Batches();
  const largest = Math.min(
    7 * Math.min(1.5, camera.scale / 400 + 0.3),
    Math.max(2, 0.8 * camera.scale * geometry.pinPitch[geometry.tile(x, y)]),
  );
  for (const pin of geometry.pins[geometry.tile(x, y)]) {
    const color = sceneIndex.pinUser.has(pin)
      ? palette.used
      : sceneIndex.sparePins.has(pin)
        ? palette.reserved
        : palette.faintText;
    const size = largest * (partOf(pin) === Part.output ? 1 : 0.7);
    for (const [atX, atY] of geometry.pointsOfPin(pin).map((point) => camera.point(point)))
      pins.add(color, atX - size / 2, atY - size / 2, size, size);
  }
  return [...drawSlots(view, x, y), ...pins.boxes()];
}

/** The name on a LUT or pad, given its output pin. */
export function slotName(
  sceneIndex: SceneIndex,
  x: number,
  y: number,
  pin: Site,
): string | undefined {
  const { design } = sceneIndex;
  const net = sceneIndex.lutNet.get(pin);
  const pad = sceneIndex.blocks[sceneIndex.geometry.tile(x, y)].find(
    (block) => design?.blocks[block].pad === sceneIndex.geometry.outputsOf(x, y).indexOf(pin),
  );
  return net === undefined ? design?.blocks[pad ?? -1]?.name : design?.nets[net];
}

function drawSlots({ sceneIndex, camera, palette }: FabricView, x: number, y: number): Shape[] {
  const outputs = sceneIndex.geometry.outputsOf(x, y);
  const boxes = new Batches();
  const labels = outputs.flatMap((pin, slot): Shape[] => {
    const [left, top, width, height] = camera.box(
      sceneIndex.geometry.slotBox(x, y, slot, outputs.length),
    );
    boxes.add(
      sceneIndex.sparePins.has(pin) ? palette.reserved : palette.lut,
      left,
      top,
      width,
      height,
    );
    const name = slotName(sceneIndex, x, y, pin);
    if (name === undefined || height < 10) return [];
    const size = Math.min(12, height * 0.7, Math.max(9, width / (0.6 * name.length)));
    const room = Math.max(3, Math.floor(width / (0.59 * size)));
    return [
      {
        kind: "text",
        text: shortened(name, room),
        x: left + width / 2,
        y: top + height / 2,
        size,
        align: "middle",
        color: palette.text,
      },
    ];
  });
  return [...boxes.boxes(), ...labels];
}

function drawStraightConnections({ sceneIndex, camera, palette, isDimmed }: FabricView): Shape[] {
  const count = sceneIndex.design?.sinks.length ?? 0;
  const at: number[] = [];
  for (let connection = 0; connection < count; connection += Math.ceil(count / STRAIGHT_LINES)) {
    at.push(...sceneIndex.connectionEnds(connection).flatMap((point) => camera.point(point)));
  }
  return [
    {
      kind: "lines",
      color: palette.used,
      width: 1,
      opacity: isDimmed || count > STRAIGHT_LINES ? 0.15 : 0.45,
      at,
    },
  ];
}
