import { basename } from "node:path";
import { type Command, InvalidArgumentError, Option } from "commander";
import { repairShares } from "../../analyses/yield/repair-shares";
import { UsageError, valueOrThrow } from "../../base/diagnostic";
import { BUILTIN_FABRICS } from "../../engine/fabric/builtin";
import type { RoutingGraph } from "../../engine/fabric/graph";
import { readArchitecture } from "../../engine/fabric/read-architecture";
import { fileKind } from "../../formats/file-kinds";
import { boxAround, Camera, dieBox } from "../../picture/camera";
import type { Focus } from "../../picture/draw-focus";
import { drawScene, LEGEND_HEIGHT } from "../../picture/draw-scene";
import { type OverlayName, overlayOf, OVERLAYS } from "../../picture/overlays";
import { DARK, LIGHT } from "../../picture/palette";
import { SceneIndex } from "../../picture/scene-index";
import type { Point } from "../../picture/shapes";
import { shapesToSvg } from "../../picture/svg";
import type { Scene } from "../../protocol/scene";
import { build } from "../../runtime/build/build";
import { requireNet } from "../../runtime/build/net";
import { chipView } from "../../runtime/load/chip-view";
import { openFabric } from "../../runtime/open/design-input";
import { previewGraph, routedScene, sceneFabric, switchesAt } from "../../runtime/reports/scene";
import {
  addSettings,
  CHIP_KEYS,
  chipOption,
  type CommonFlags,
  designCommand,
  settingOption,
  settingParser,
  wholeNumber,
} from "../options";
import { Session } from "../session";

interface Flags extends CommonFlags {
  readonly output: string;
  readonly select?: string[];
  readonly chip?: number;
  readonly use?: number;
  readonly overlay: OverlayName;
  readonly tile?: Point;
  readonly size: number;
  readonly dark?: boolean;
}

interface Subject {
  readonly scene: Scene;
  readonly graph: RoutingGraph;
  readonly focus: Focus;
}

function parseTile(text: string): Point {
  const match = /^x(\d+)y(\d+)$/.exec(text);
  if (!match) throw new InvalidArgumentError("Expected a tile such as x3y4.");
  return [Number(match[1]), Number(match[2])];
}

export function addView(program: Command): void {
  const command = designCommand(
    program,
    "view",
    "Draw a design, or an architecture by itself, as SVG",
    [
      ["Two nets", "cya view uart.blif --select tx --select tx_busy -o nets.svg"],
      ["A chip with its repairs", "cya view uart.blif --chip 7 --rate 3e-3 -o chip7.svg"],
      ["One tile of a fabric", "cya view k4-n4-sparse --tile x2y2 -o tile.svg"],
    ],
  )
    .requiredOption("-o, --output <file>", "The SVG file to write")
    .option(
      "--select <net>",
      "A net to pick out; may be repeated",
      (net: string, earlier: string[] = []) => [...earlier, net],
    )
    .addOption(chipOption().conflicts("defects"))
    .addOption(settingOption("defects"))
    .option("--use <k>", "Try only the first k alternatives", settingParser("alternatives"))
    .addOption(
      new Option("--overlay <name>", "What the colours show")
        .choices(Object.keys(OVERLAYS))
        .default("occupancy"),
    )
    .option("--tile <xNyN>", "Zoom in on one tile", parseTile)
    .option("--size <pixels>", "The width of the picture", wholeNumber(200, 20_000), 1000)
    .option("--dark", "Draw on a dark background");
  addSettings(command, "Chips:", [
    ...CHIP_KEYS,
    "chips",
    "vdd",
    "sigma",
    "delays",
    "orientation",
  ]).action(async (path: string, flags: Flags) => {
    if (!/\.svg$/i.test(flags.output)) throw new UsageError("The picture's name ends in .svg.");
    const session = new Session(flags);
    const isFabric = fileKind(path) === "architecture" || BUILTIN_FABRICS.has(path);
    session.files.write(
      flags.output,
      draw(
        isFabric ? fabricSubject(session, path) : await designSubject(session, path, flags),
        flags,
      ),
    );
    session.show({ output: flags.output }, () => `Wrote ${flags.output}`);
  });
}

function fabricSubject({ files }: Session, path: string): Subject {
  const graph = previewGraph(valueOrThrow(readArchitecture(valueOrThrow(openFabric(files, path)))));
  return { scene: { fabric: sceneFabric(graph, basename(path)) }, graph, focus: { nets: [] } };
}

async function designSubject(session: Session, path: string, flags: Flags): Promise<Subject> {
  const input = session.open(path, flags.use);
  const nets = (flags.select ?? []).map((name) => requireNet(input, name));
  const { delays, orientation } = flags;
  const number = flags.chip ?? ((delays ?? orientation) === undefined ? undefined : 0);
  const source =
    flags.defects === undefined ? number : valueOrThrow(session.files.text(flags.defects));
  const { bitstream, fabric } = await build(input, session.context);
  const shares =
    flags.overlay === "repairs"
      ? repairShares(bitstream, input.settings, input.settings.chips, (fraction) =>
          session.context.progress("chips", fraction),
        )
      : [];
  const chip =
    source === undefined
      ? undefined
      : chipView(bitstream, input.settings, source, flags.use, (warnings) =>
          session.warn(warnings),
        );
  const scene = routedScene(bitstream, fabric.path, bitstream.alternatives, shares);
  return {
    scene: chip?.design ? { ...scene, design: { ...chip.design, repairShares: shares } } : scene,
    graph: bitstream.graph,
    focus: { nets, chip },
  };
}

function draw({ scene, graph, focus }: Subject, { tile, size, overlay, dark }: Flags): string {
  const sceneIndex = new SceneIndex(scene);
  const { geometry } = sceneIndex;
  if (tile && (tile[0] >= geometry.columns || tile[1] >= geometry.rows))
    throw new UsageError(`The last tile is x${geometry.columns - 1}y${geometry.rows - 1}.`);
  const box = tile ? boxAround([geometry.centre(...tile)], 0.9) : dieBox(geometry);
  const height = Math.round((size * box[3]) / box[2]);
  const { scale, left, top } = Camera.fitting(box, size, height);
  const camera = new Camera(size, height + LEGEND_HEIGHT, scale, left, top);
  const view = {
    sceneIndex,
    camera,
    palette: dark ? DARK : LIGHT,
    overlay: overlayOf(sceneIndex, overlay, focus.chip),
    switchesAt: (x: number, y: number) => switchesAt(graph, x, y),
  };
  return shapesToSvg(
    drawScene(view, focus),
    camera.width,
    camera.height,
    scene.design?.name ?? scene.fabric.name,
  );
}
