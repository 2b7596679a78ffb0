import { ORIENTATION_TITLES } from "../protocol/orientations";
import type { Shape } from "../protocol/shapes";
import { detailOf, drawFabric, type FabricView } from "./draw-fabric";
import { drawFocus, type Focus } from "./draw-focus";
import { OVERLAYS } from "./overlays";

export const LEGEND_HEIGHT = 28;

const CHARACTER_WIDTH = 6.2;

export type SceneView = Omit<FabricView, "isDimmed">;

/** The whole picture, with its legend along the bottom. */
export function drawScene(scene: SceneView, focus: Focus): Shape[] {
  const showsRepairs = focus.chip !== undefined && !scene.overlay.byTile;
  const view = { ...scene, isDimmed: focus.nets.length > 0 || showsRepairs };
  return [...drawFabric(view), ...drawFocus(view, focus), ...drawLegend(view, focus)];
}

/** A label with the colours before it. */
type Entry = readonly [colors: readonly string[], label: string];

function legendEntries(
  { sceneIndex, camera, palette, overlay, isDimmed }: FabricView,
  focus: Focus,
): Entry[] {
  const showsTracks = detailOf(sceneIndex.geometry, camera) !== "die";
  const when = (condition: unknown, ...entries: Entry[]): Entry[] => (condition ? entries : []);
  const [calm, alarming] = overlay.legend ?? [];
  const usesRamp = overlay.legend && (overlay.byWire || !showsTracks);
  const orientation = focus.chip?.orientation;
  const unknown = overlay.name === "delays" ? "load a chip that varies" : "not known yet";
  return [
    ...when(focus.nets.length > 0, [[palette.selected], "base route"]),
    ...when(focus.alternative, [[palette.alternative], "alternative"]),
    ...when(focus.chip, [[palette.defect], "defect, broken path"], [[palette.repair], "repair"]),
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
    ...when(sceneIndex.design && !isDimmed && !usesRamp, [
      [palette.used],
      sceneIndex.isRouted ? "in use" : "connection, not routed yet",
    ]),
    ...when(showsTracks, [[palette.track], "base track"], [[palette.reserved], "reserved"]),
  ];
}

function drawLegend(view: FabricView, focus: Focus): Shape[] {
  const { camera, palette } = view;
  const y = camera.height - LEGEND_HEIGHT / 2;
  const shapes: Shape[] = [
    {
      kind: "boxes",
      color: palette.background,
      at: [0, camera.height - LEGEND_HEIGHT, camera.width, LEGEND_HEIGHT],
    },
  ];
  let x = 10;
  for (const [colors, text] of legendEntries(view, focus)) {
    // The entries come in order of importance, so a narrow picture does without the last.
    if (x + 12 * colors.length + CHARACTER_WIDTH * text.length > camera.width) break;
    for (const color of colors)
      shapes.push({ kind: "boxes", color, at: [(x += 12) - 12, y - 5, 12, 10] });
    shapes.push({
      kind: "text",
      text,
      x: x + (colors.length > 0 ? 5 : 0),
      y,
      size: 11,
      align: "start",
      color: palette.text,
    });
    x += CHARACTER_WIDTH * text.length + (colors.length > 0 ? 18 : 6);
  }
  return shapes;
}
