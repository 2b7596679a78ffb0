/** Draws the fabric and the base route. Detail grows with the zoom: die, then tracks, then one tile. */
import { Memo } from "../base/memo";
import { Part, partOf, type Site } from "../formats/resource-name";
import type { Switches } from "../protocol/scene";
import type { Shape } from "../protocol/shapes";
import type { Camera } from "./camera";
import { BLOCK, type Geometry } from "./geometry";
import type { Overlay } from "./overlays";
import type { Palette } from "./palette";
import type { SceneIndex } from "./scene-index";
import { Batches, type Point } from "./shapes";

export type Detail = "die" | "tracks" | "tile";

/** In pixels between two tracks. Any closer, and switches would run together. */
const TRACKS_FROM = 1.5;
const SWITCHES_FROM = 3;
/** In pixels across one tile. */
const TILE_FROM = 230;
const LABELS_FROM = 70;
const DIMMED = 0.3;
/** Before routing, a larger design shows only a sample of its connections. */
const STRAIGHT_LINES = 2500;

const SWITCH_POINTS = new Memo<Point[]>();

export function detailOf({ trackSpacing }: Geometry, { scale }: Camera): Detail {
  return scale * trackSpacing < TRACKS_FROM ? "die" : scale < TILE_FROM ? "tracks" : "tile";
}

export function showsSwitches({ trackSpacing }: Geometry, { scale }: Camera): boolean {
  return scale >= TILE_FROM && scale * trackSpacing >= SWITCHES_FROM;
}

export interface FabricView {
  readonly sceneIndex: SceneIndex;
  readonly camera: Camera;
  readonly palette: Palette;
  readonly overlay: Overlay;
  /** Something else is in focus. */
  readonly isDimmed: boolean;
  /** Of a tile, if they are known. */
  switchesAt(x: number, y: number): Switches | undefined;
}

export function drawFabric(view: FabricView): Shape[] {
  const { sceneIndex, camera, palette } = view;
  const tiles = camera.visibleTiles(sceneIndex.geometry);
  const detail = detailOf(sceneIndex.geometry, camera);
  return [
    { kind: "boxes", color: palette.background, at: [0, 0, camera.width, camera.height] },
    ...drawBlocks(view, tiles, detail),
    ...(detail === "die" ? drawChannels(view, tiles) : drawTracks(view, tiles)),
    ...(showsSwitches(sceneIndex.geometry, camera) ? drawSwitches(view, tiles) : []),
    ...(detail === "tile" ? tiles.flatMap((tile) => drawTile(view, tile)) : []),
    ...(sceneIndex.isRouted ? [] : drawStraightConnections(view)),
  ];
}

function rampColor({ ramp }: Palette, level: number): string {
  return ramp[Math.min(ramp.length - 1, Math.floor(level * ramp.length))];
}

function drawBlocks(
  { sceneIndex, camera, palette, overlay }: FabricView,
  tiles: readonly Point[],
  detail: Detail,
): Shape[] {
  const { geometry } = sceneIndex;
  const boxes = new Batches();
  const labels: Shape[] = [];
  for (const [x, y] of tiles) {
    const tile = geometry.tile(x, y);
    const isUsed =
      sceneIndex.blocks[tile].length > 0 || (!sceneIndex.design && geometry.pins[tile].length > 0);
    const isCorner =
      (x === 0 || x === geometry.columns - 1) && (y === 0 || y === geometry.rows - 1);
    if (isCorner) continue;
    const level = overlay.byTile?.[tile] ?? -1;
    const plain = isUsed ? palette.cluster : palette.vacant;
    boxes.add(level < 0 ? plain : rampColor(palette, level), ...camera.box(geometry.block(x, y)));
    if (camera.scale < LABELS_FROM) continue;
    const [atX, atY] = camera.point(geometry.centre(x, y));
    const lift = detail === "tile" ? camera.scale * BLOCK * 0.445 : 0;
    labels.push({
      kind: "text",
      text: `x${x}y${y}`,
      x: atX,
      y: atY - lift,
      size: 10,
      align: "middle",
      // The upper half of the ramp is too near the colour of text.
      color: level >= 0.5 ? palette.background : isUsed ? palette.text : palette.faintText,
    });
  }
  return [...boxes.boxes(), ...labels];
}

function drawChannels(
  { sceneIndex: { geometry }, camera, palette, overlay, isDimmed }: FabricView,
  tiles: readonly Point[],
): Shape[] {
  const boxes = new Batches();
  for (const [x, y] of tiles) {
    for (const axis of [Part.horizontal, Part.vertical]) {
      const channel = geometry.channel(axis, x, y);
      if (geometry.wireOn(channel, 0) < 0) continue;
      const level = overlay.byChannel[channel];
      boxes.add(
        level < 0 ? palette.vacant : rampColor(palette, level),
        ...camera.box(geometry.channelBox(axis, x, y)),
      );
    }
  }
  return boxes.boxes(isDimmed ? DIMMED : undefined);
}

function drawTracks(
  { sceneIndex, camera, palette, overlay, isDimmed }: FabricView,
  tiles: readonly Point[],
): Shape[] {
  const { geometry } = sceneIndex;
  const spacing = camera.scale * geometry.trackSpacing;
  const [free, used] = [new Batches(), new Batches()];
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
  return [...free.boxes(isDimmed ? 0.7 : undefined), ...used.boxes(isDimmed ? DIMMED : undefined)];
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
  const at: number[] = [];
  for (const tile of tiles) {
    const switches = view.switchesAt(...tile);
    for (const point of switches ? switchPoints(geometry, switches) : []) {
      const left = Math.round(camera.x(point[0]) - size / 2);
      const top = Math.round(camera.y(point[1]) - size / 2);
      if (left > -size && top > -size && left < camera.width && top < camera.height)
        at.push(left, top, size, size);
    }
  }
  return [{ kind: "boxes", color: palette.faintText, opacity: 0.7, at }];
}

function drawTile(view: FabricView, [x, y]: Point): Shape[] {
  const { sceneIndex, camera, palette } = view;
  const { geometry } = sceneIndex;
  const pins = new Batches();
  for (const pin of geometry.pins[geometry.tile(x, y)]) {
    const color = sceneIndex.pinUser.has(pin)
      ? palette.used
      : sceneIndex.sparePins.has(pin)
        ? palette.reserved
        : palette.faintText;
    const [atX, atY] = camera.point(geometry.pinPoint(pin));
    const size = (partOf(pin) === Part.output ? 7 : 5) * Math.min(1.5, camera.scale / 400 + 0.3);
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
    const size = Math.min(12, height * 0.7);
    const room = Math.floor(width / (0.6 * size));
    if (name === undefined || size < 7) return [];
    return [
      {
        kind: "text",
        text: name.length > room ? `${name.slice(0, room - 1)}…` : name,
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
    at.push(...sceneIndex.connectionPoints(connection).flatMap((point) => camera.point(point)));
  }
  return [{ kind: "lines", color: palette.used, width: 1, opacity: isDimmed ? 0.15 : 0.45, at }];
}
