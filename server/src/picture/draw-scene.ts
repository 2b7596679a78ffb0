import { groupBy } from "../base/group";
import { ORIENTATION_TITLES } from "../protocol/orientations";
import type { Shape } from "../protocol/shapes";
import { detailOf, drawFabric, type FabricView, SHADES } from "./draw-fabric";
import { drawFocus, type Focus } from "./draw-focus";
import { OVERLAYS } from "./overlays";
import { blockColor, colorIn } from "./palette";
import { textWidth } from "./shapes";

export const LEGEND_HEIGHT = 44;

export type SceneView = Omit<FabricView, "isDimmed">;

/** The whole picture, with its legend along the bottom. */
export function drawScene(scene: SceneView, focus: Focus): Shape[] {
  const overlay = scene.layers.overlay
    ? scene.overlay
    : { name: "occupancy" as const, byChannel: scene.overlay.byChannel };
  const showsRepairs = focus.chip !== undefined && !overlay.byTile;
  const isDimmed =
    focus.nets.length > 0 || (focus.resource ?? focus.traces) !== undefined || showsRepairs;
  const view = { ...scene, overlay, isDimmed };
  return [...drawFabric(view), ...drawFocus(view, focus), ...drawLegend(view, focus)];
}

/** A label with the colours before it. */
type Entry = readonly [colors: readonly string[], label: string, opacities?: readonly number[]];

/** Each type of tile, with how many of it are in use, and what the shades mean. */
function tileEntries({ sceneIndex: { geometry, design, fullness }, palette }: FabricView): Entry[] {
  const byHue = [...groupBy(geometry.dieTiles, ({ type }) => type.hue)].sort(([a], [b]) => a - b);
  const types = byHue.map(([hue, tiles]): Entry => {
    const [name, ...others] = new Set(tiles.map(({ type }) => type.name));
    const used = design ? `${tiles.filter((tile) => fullness.has(tile)).length}/` : "";
    return [
      [blockColor(palette, hue)],
      `${name}${others.length > 0 ? ", …" : ""} ${used}${tiles.length}`,
    ];
  });
  const shades: Entry = [SHADES.map(() => blockColor(palette, 0)), "0 to 100% full", SHADES];
  return design ? [...types, shades] : types;
}

function legendEntries(
  { sceneIndex, camera, palette, overlay, layers, isDimmed }: FabricView,
  focus: Focus,
): Entry[] {
  const showsTracks = detailOf(sceneIndex.geometry, camera) !== "die";
  const when = (condition: unknown, ...entries: Entry[]): Entry[] => (condition ? entries : []);
  const [calm, alarming] = overlay.legend ?? [];
  const usesRamp = layers.routes && overlay.legend && (overlay.byWire || !showsTracks);
  const { baseTracks, reservedTracks } = sceneIndex.geometry.fabric;
  const { drivers = [], driven = [] } = focus.resource ?? {};
  const orientation = focus.chip?.orientation;
  const unknown = overlay.name === "delays" ? "load a chip that varies" : "not known yet";
  return [
    ...when(drivers.length, [[palette.repair], `driven by ${drivers.length}`]),
    ...when(driven.length, [[palette.alternative], `drives ${driven.length}`]),
    ...(focus.traces ?? []).map(({ color, label }): Entry => [[colorIn(palette, color)], label]),
    ...when(focus.nets.length > 0, [[palette.selected], "base route"]),
    ...when(focus.alternative, [[palette.alternative], "alternative"]),
    ...when(focus.chip, [[palette.defect], "defect, broken path"], [[palette.repair], "repair"]),
    ...when(focus.step !== undefined, [[palette.alternative], "rejected alternative"]),
    ...when(focus.chip?.slow.length, [[palette.alternative], "slow"]),
    ...when(
      usesRamp && !isDimmed,
      [[], `${OVERLAYS[overlay.name]}: ${calm}`],
      [palette.ramp, alarming ?? ""],
    ),
    ...when(orientation, [[], `Design ${ORIENTATION_TITLES[orientation ?? "upright"]}`]),
    ...when(!overlay.legend && overlay.name !== "occupancy", [
      [],
      `${OVERLAYS[overlay.name]}: ${unknown}`,
    ]),
    ...when(overlay.name === "slack" && overlay.legend && !isDimmed, [
      [palette.defect],
      "critical path",
    ]),
    ...when(sceneIndex.design && !isDimmed && !usesRamp && (layers.routes || layers.connections), [
      [palette.used],
      sceneIndex.isRouted ? "in use" : "connection, not routed yet",
    ]),
    ...when(
      showsTracks && layers.channels,
      [[palette.track], `${baseTracks} base tracks`],
      [[palette.reserved], `${reservedTracks} reserved`],
    ),
  ];
}

function drawLegend(view: FabricView, focus: Focus): Shape[] {
  const { camera, palette } = view;
  const top = camera.height - LEGEND_HEIGHT;
  return [
    { kind: "boxes", color: palette.background, at: [0, top, camera.width, LEGEND_HEIGHT] },
    ...drawEntries(view, tileEntries(view), top + 13),
    ...drawEntries(view, legendEntries(view, focus), top + 31),
  ];
}

function drawEntries(
  { camera, palette }: FabricView,
  entries: readonly Entry[],
  y: number,
): Shape[] {
  const shapes: Shape[] = [];
  let x = 10;
  for (const [colors, text, opacities] of entries) {
    // The entries come in order of importance, so a narrow picture does without the last.
    if (x + 12 * colors.length + textWidth(text, 11) > camera.width) break;
    for (const [rank, color] of colors.entries())
      shapes.push({
        kind: "boxes",
        color,
        opacity: opacities?.[rank],
        at: [(x += 12) - 12, y - 5, 12, 10],
      });
    shapes.push({
      kind: "text",
      text,
      x: x + (colors.length > 0 ? 5 : 0),
      y,
      size: 11,
      align: "start",
      color: palette.text,
    });
    x += textWidth(text, 11) + (colors.length > 0 ? 18 : 6);
  }
  return shapes;
}
