import { basename } from "node:path";
import { type Command, InvalidArgumentError, Option } from "commander";
import { repairShares } from "../../analyses/yield/repair-shares";
import { UsageError, valueOrThrow } from "../../base/diagnostic";
import type { RoutedDesign } from "../../engine/cad/design";
import type { Architecture } from "../../engine/fabric/architecture";
import { BUILTIN_FABRICS } from "../../engine/fabric/builtin";
import type { RoutingGraph } from "../../engine/fabric/graph";
import { readArchitecture } from "../../engine/fabric/read-architecture";
import { fileKind } from "../../formats/file-kinds";
import { blockPicture } from "../../picture/block-picture";
import { boxAround, Camera, dieBox } from "../../picture/camera";
import type { Focus } from "../../picture/draw-focus";
import { drawScene, LEGEND_HEIGHT } from "../../picture/draw-scene";
import { type LayerName, LAYERS, type Layers, layersOf } from "../../picture/layers";
import { type OverlayName, overlayOf, OVERLAYS } from "../../picture/overlays";
import { DARK, LIGHT } from "../../picture/palette";
import { SceneIndex } from "../../picture/scene-index";
import type { Point } from "../../picture/shapes";
import { pictureToSvg, shapesToSvg } from "../../picture/svg";
import type { Scene } from "../../protocol/scene";
import { build } from "../../runtime/build/build";
import { requireNet } from "../../runtime/build/net";
import { chipView } from "../../runtime/load/chip-view";
import { openFabric } from "../../runtime/open/design-input";
import { resourceView } from "../../runtime/reports/resource-view";
import { previewGraph, routedScene, sceneFabric, switchesAt } from "../../runtime/reports/scene";
import { tileDiagram } from "../../runtime/reports/tile-diagram";
import { blockTypesOf, typeDiagram } from "../../runtime/reports/type-diagram";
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
  readonly show?: LayerName[];
  readonly hide?: LayerName[];
  readonly tile?: Point;
  readonly inside?: Point;
  readonly block?: string;
  readonly inspect?: string;
  readonly size: number;
  readonly dark?: boolean;
}

interface Subject {
  readonly scene: Scene;
  readonly architecture: Architecture;
  readonly graph: RoutingGraph;
  readonly design?: RoutedDesign;
  readonly focus: Focus;
}

function parseTile(text: string): Point {
  const match = /^x(\d+)y(\d+)$/.exec(text);
  if (!match) throw new InvalidArgumentError("Expected a tile such as x3y4.");
  return [Number(match[1]), Number(match[2])];
}

function parseLayers(text: string): string[] {
  const names = text.split(",").map((name) => name.trim());
  if (names.every((name) => Object.hasOwn(LAYERS, name))) return names;
  throw new InvalidArgumentError(`Expected some of ${Object.keys(LAYERS).join(", ")}.`);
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
      ["The nets inside a block", "cya view uart.blif --inside x2y2 -o inside.svg"],
      ["The modes of a type of block", "cya view k6-n8-hard --block logic -o logic.svg"],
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
    .option("--hide <layers>", `Leave out some of ${Object.keys(LAYERS).join(", ")}`, parseLayers)
    .option("--show <layers>", "Draw these layers, such as the straight connections", parseLayers)
    .option(
      "--inspect <resource>",
      "Light up what drives a wire, pin or switch, and what it drives",
    )
    .addOption(
      new Option("--inside <xNyN>", "Draw the inside of the block on a tile")
        .argParser(parseTile)
        .conflicts(["tile", "block", "inspect", "chip", "defects"]),
    )
    .addOption(
      new Option("--block <type>", "Draw the inside of a type of block").conflicts([
        "tile",
        "inspect",
        "chip",
        "defects",
      ]),
    )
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
    const subject = isFabric
      ? fabricSubject(session, path)
      : await designSubject(session, path, flags);
    const isBlock = (flags.inside ?? flags.block) !== undefined;
    session.files.write(flags.output, isBlock ? drawBlock(subject, flags) : draw(subject, flags));
    session.show({ output: flags.output }, () => `Wrote ${flags.output}`);
  });
}

function fabricSubject({ files }: Session, path: string): Subject {
  const architecture = valueOrThrow(readArchitecture(valueOrThrow(openFabric(files, path))));
  const graph = previewGraph(architecture);
  return {
    scene: { fabric: sceneFabric(graph, architecture, basename(path)) },
    architecture,
    graph,
    focus: { nets: [] },
  };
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
    architecture: bitstream.architecture,
    graph: bitstream.graph,
    design: bitstream,
    focus: { nets, chip },
  };
}

function requireTile([x, y]: Point, { grid: { width, height } }: RoutingGraph): void {
  if (x > width + 1 || y > height + 1)
    throw new UsageError(`The last tile is x${width + 1}y${height + 1}.`);
}

function drawBlock(
  { architecture, graph, design, focus }: Subject,
  { inside, block, dark }: Flags,
): string {
  if (inside) requireTile(inside, graph);
  const types = blockTypesOf(architecture);
  const type = types.find(({ name }) => name === block);
  const diagram = inside
    ? tileDiagram(architecture, graph.grid, { x: inside[0], y: inside[1] }, design)
    : type && typeDiagram(type);
  if (!diagram)
    throw new UsageError(
      inside
        ? `The architecture describes no block on x${inside[0]}y${inside[1]}.`
        : `The types of block are ${types.map(({ name }) => name).join(", ")}.`,
    );
  const selected = focus.nets.flatMap((net) => design?.netlist.netNames[net] ?? []);
  return pictureToSvg(blockPicture(diagram, selected), dark ? DARK : LIGHT);
}

function draw({ scene, architecture, graph, focus }: Subject, flags: Flags): string {
  const { tile, size, overlay, dark, inspect, show = [], hide = [] } = flags;
  const sceneIndex = new SceneIndex(scene);
  const { geometry } = sceneIndex;
  if (tile) requireTile(tile, graph);
  const resource = inspect === undefined ? undefined : resourceView(graph, architecture, inspect);
  if (resource === null)
    throw new UsageError(`The fabric has no wire, pin or switch "${inspect}".`);
  const chosen = Object.fromEntries([
    ...show.map((name) => [name, true]),
    ...hide.map((name) => [name, false]),
  ]) as Partial<Layers>;
  const box = tile ? boxAround([geometry.centre(...tile)], 0.9) : dieBox(geometry);
  const height = Math.round((size * box[3]) / box[2]);
  const { scale, left, top } = Camera.fitting(box, size, height);
  const camera = new Camera(size, height + LEGEND_HEIGHT, scale, left, top);
  const view = {
    sceneIndex,
    camera,
    palette: dark ? DARK : LIGHT,
    overlay: overlayOf(sceneIndex, overlay, focus.chip),
    layers: layersOf(chosen, sceneIndex.isRouted),
    switchesAt: (x: number, y: number) => switchesAt(graph, x, y),
  };
  return shapesToSvg(
    drawScene(view, { ...focus, resource }),
    camera.width,
    camera.height,
    scene.design?.name ?? scene.fabric.name,
  );
}
