/** Says what is under the pointer. */
import { least } from "d3-array";
import { count } from "../base/wording";
import { indexOf, kindAt, type Resource, resourceName, type Site } from "../formats/resource-name";
import { detailOf, showsSwitches, slotName, tileBox } from "./draw-fabric";
import type { SceneView } from "./draw-scene";
import { type DieTile, lutOf } from "./geometry";
import type { SceneIndex } from "./scene-index";
import type { Box, Point } from "./shapes";

export interface Picked {
  readonly label: string;
  readonly resource?: string;
  readonly net?: number;
  /** Of a block, or of a LUT or pad in one. */
  readonly tile?: DieTile;
}

const REACH_PIXELS = 5;
const NAMES_SHOWN = 6;

function isInside([x, y]: Point, [left, top, width, height]: Box): boolean {
  return x >= left && x <= left + width && y >= top && y <= top + height;
}

export function pick(view: SceneView, pixel: Point): Picked | undefined {
  const { sceneIndex, camera } = view;
  const { geometry } = sceneIndex;
  const point = camera.unproject(pixel);
  const tile = geometry.tileAt(point);
  if (!tile) return undefined;
  const [x, y] = tile;
  const detail = detailOf(geometry, camera);
  const small = detail === "tile" ? pickDetail(view, point, tile) : undefined;
  if (small) return small;

  const site = geometry.wireAt(point);
  // A block that has grown reaches into the places to its left and below it.
  const block = [
    [x, y],
    [x + 1, y],
    [x, y + 1],
    [x + 1, y + 1],
  ]
    .map(([column, row]) => geometry.dieTileAt(column, row))
    .find((near) => near && isInside(point, tileBox(view, near)));
  if (block && (detail !== "tile" || site === undefined))
    return { label: `x${block.x}y${block.y} · ${describeTile(sceneIndex, block)}`, tile: block };
  if (site === undefined) return undefined;
  const kind = `${indexOf(site) < geometry.fabric.baseTracks ? "" : "reserved "}wire of ${count(geometry.fabric.wireLengths[geometry.wireOf(site)], "tile")}`;
  return described(view, { kind: "wire", site }, kind, sceneIndex.netOn(site));
}

/** Its type, how full it is, and the first of what it holds. */
export function describeTile(sceneIndex: SceneIndex, tile: DieTile): string {
  const { geometry, design } = sceneIndex;
  const { x, y, type } = tile;
  const size = type.width * type.height > 1 ? ` of ${type.width} × ${type.height} places` : "";
  const fullness = sceneIndex.fullness.get(tile);
  if (!design || fullness === undefined) return type.name + size + (design ? " · vacant" : "");
  const nets = geometry.outputsOf(x, y).flatMap((pin) => sceneIndex.netOn(pin) ?? []);
  const names =
    nets.length > 0
      ? nets.map((net) => design.nets[net])
      : sceneIndex.blocks[geometry.tile(x, y)].map((block) => design.blocks[block].name);
  const list = names.slice(0, NAMES_SHOWN).join(", ") + (names.length > NAMES_SHOWN ? ", …" : "");
  return `${type.name}${size} · ${Math.round(100 * fullness)}% full · ${list}`;
}

/** The net whose base route uses a wire, pin or switch. */
export function ownerOf(sceneIndex: SceneIndex, resource: Resource): number | undefined {
  const net = sceneIndex.netOn(resource.site);
  if (net === undefined || resource.kind !== "switch") return net;
  const passes = (path: readonly Site[] = []): boolean =>
    path.some((site, step) => site === resource.site && path[step + 1] === resource.other);
  return sceneIndex.connections[net].some((at) => passes(sceneIndex.design?.paths[at]))
    ? net
    : undefined;
}

function described(
  { sceneIndex }: SceneView,
  resource: Resource,
  kind: string,
  net: number | undefined,
): Picked {
  const name = resourceName(resource);
  const user =
    net === undefined
      ? sceneIndex.isRouted
        ? " · free"
        : ""
      : ` · ${sceneIndex.design?.nets[net]}`;
  return { label: `${name} · ${kind}${user}`, resource: name, net };
}

function pickDetail(view: SceneView, point: Point, [x, y]: Point): Picked | undefined {
  const { sceneIndex, camera } = view;
  const { geometry } = sceneIndex;
  const pixelsFrom = (other: Point): number =>
    camera.scale * Math.hypot(other[0] - point[0], other[1] - point[1]);
  const around: Point[] = [
    [x, y],
    [x + 1, y],
    [x, y + 1],
  ];
  const tiles = around.filter(([column, row]) => column < geometry.columns && row < geometry.rows);
  const pixelsTo = (site: Site): number => Math.min(...geometry.pointsOfPin(site).map(pixelsFrom));
  const pins = tiles.flatMap((tile) => geometry.pins[geometry.tile(...tile)]);
  const pin = least(
    pins.filter((site) => pixelsTo(site) < REACH_PIXELS),
    pixelsTo,
  );
  if (pin !== undefined)
    return described(
      view,
      { kind: kindAt(pin), site: pin },
      sceneIndex.sparePins.has(pin) ? "spare pin" : "pin",
      sceneIndex.netOn(pin),
    );

  const outputs = geometry.outputsOf(x, y);
  const slot = outputs.find((_, at) => isInside(point, geometry.slotBox(x, y, at, outputs.length)));
  if (slot !== undefined && geometry.fabric.padPins.includes(slot))
    return {
      label: `x${x}y${y} · pad ${indexOf(slot)} · ${slotName(sceneIndex, x, y, slot) ?? "free"}`,
      net: sceneIndex.netOn(slot),
      tile: geometry.dieTileAt(x, y),
    };
  if (slot !== undefined)
    return {
      ...described(
        view,
        { kind: "lut", site: lutOf(slot) },
        sceneIndex.sparePins.has(slot) ? "spare LUT" : "LUT",
        sceneIndex.netOn(slot),
      ),
      tile: geometry.dieTileAt(x, y),
    };

  const reach = Math.min(REACH_PIXELS, (camera.scale * geometry.trackSpacing) / 2);
  const near = (showsSwitches(geometry, camera) ? tiles : [])
    .flatMap((tile) => pairsOf(view.switchesAt(...tile) ?? []))
    .filter((pair) => pixelsFrom(geometry.junction(...pair)) < reach);
  const netThrough = ([site, other]: readonly [Site, Site]): number | undefined =>
    ownerOf(sceneIndex, { kind: "switch", site, other });
  // Several switches share one crossing, and the one in use is the one of interest.
  const pair =
    near.find((candidate) => netThrough(candidate) !== undefined) ??
    least(near, (candidate: [Site, Site]) => pixelsFrom(geometry.junction(...candidate)));
  return (
    pair &&
    described(view, { kind: "switch", site: pair[0], other: pair[1] }, "switch", netThrough(pair))
  );
}

function pairsOf(switches: readonly Site[]): [Site, Site][] {
  return Array.from({ length: switches.length / 2 }, (_, at) => [
    switches[2 * at],
    switches[2 * at + 1],
  ]);
}
