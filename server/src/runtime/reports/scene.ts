/** Describes a fabric, and what is on it, for the viewer. */
import { range, sum } from "../../base/arrays";
import { UsageError } from "../../base/diagnostic";
import { rowOf, type Rows } from "../../base/rows";
import { grouped } from "../../base/wording";
import { blockCount, kindOf } from "../../engine/cad/connections";
import { blockName, type PlacedDesign, type RoutedDesign } from "../../engine/cad/design";
import { routedTiming } from "../../engine/cad/timing/routed-timing";
import { worstPaths } from "../../engine/cad/timing/worst-paths";
import { alternativeCount, type PathLists } from "../../engine/cya/alternatives/alternatives";
import { lutSitesOf } from "../../engine/cya/lut-sites";
import { nanoseconds } from "../../engine/cya/units";
import type { Architecture } from "../../engine/fabric/architecture";
import { buildGraph } from "../../engine/fabric/build-graph";
import { Floorplan } from "../../engine/fabric/floorplan";
import {
  hasLut,
  isInnerMux,
  isOfPad,
  isReserved,
  isWire,
  nodeCount,
  NodeFlag,
  type NodeId,
  NONE,
  type RoutingGraph,
  targetsOf,
  wireLength,
} from "../../engine/fabric/graph";
import type { Grid } from "../../engine/fabric/grid";
import { gridFor } from "../../engine/fabric/grid-size";
import { pinReach } from "../../engine/fabric/pin-sides";
import { Part, partOf, xOf, yOf } from "../../formats/resource-name";
import type {
  CriticalStage,
  PreviewSize,
  Scene,
  SceneDesign,
  SceneFabric,
  Switches,
} from "../../protocol/scene";
import { dieOf, fullness } from "./die";

const PREVIEW_ROOM = { clusters: 36, pads: 0, inputs: 0, outputs: 0 };
const PREVIEW_SIDE = 20;
const PREVIEW_TRACKS = { base: 16, reserved: 4 };

/** Tiles times tracks. A preview is built at each keystroke. */
const PREVIEW_LIMIT = 200_000;
const PREVIEW_RANGES = { tracks: [2, 400], columns: [1, 100], rows: [1, 100] } as const;

/** What is left open has the size of any preview. A grid with one side given is square. */
export function sizedPreview(architecture: Architecture, size: PreviewSize): RoutingGraph {
  for (const [key, [least, most]] of Object.entries(PREVIEW_RANGES)) {
    const value = size[key as keyof PreviewSize] ?? least;
    if (!Number.isInteger(value) || value < least || value > most)
      throw new UsageError(`A preview has ${least} to ${most} ${key}.`);
  }
  const { tracks = PREVIEW_TRACKS.base, columns = size.rows, rows = size.columns } = size;
  if (architecture.routing.wires === "singleDriver" && tracks % 2 === 1)
    throw new UsageError("Single-driver wires come in pairs, so give an even number of tracks.");
  const grid = columns && rows ? { width: columns, height: rows } : undefined;
  if (grid && grid.width * grid.height * tracks > PREVIEW_LIMIT)
    throw new UsageError(`In a preview, tiles times tracks is at most ${grouped(PREVIEW_LIMIT)}.`);
  return previewGraph(architecture, grid, tracks);
}

/** A graph to draw while the real width is not known. */
export function previewGraph(
  architecture: Architecture,
  grid?: Grid,
  base = PREVIEW_TRACKS.base,
): RoutingGraph {
  const { layout, tiling } = architecture;
  if (tiling?.givenChannels && layout.fixed)
    return buildGraph(architecture, layout.fixed, {
      base: tiling.givenChannels.tracks,
      reserved: 0,
    });
  // The rules of a fixed layout may make sense at its own size only.
  const isKept =
    tiling && layout.fixed && Math.max(layout.fixed.width, layout.fixed.height) <= 2 * PREVIEW_SIDE;
  const sized = isKept
    ? architecture
    : ({ ...architecture, layout: { ...layout, fixed: undefined } } as Architecture);
  return buildGraph(architecture, grid ?? gridFor(sized, PREVIEW_ROOM, PREVIEW_SIDE), {
    ...PREVIEW_TRACKS,
    base,
  });
}

export function sceneFabric(
  graph: RoutingGraph,
  architecture: Architecture,
  name: string,
): SceneFabric {
  const nodes = range(0, nodeCount(graph));
  const wires = nodes.filter((node) => wireLength(graph, node) > 0);
  const pins = nodes.filter(
    (node) => partOf(graph.site[node]) === Part.input || partOf(graph.site[node]) === Part.output,
  );
  const outputs = pins.filter((pin) => partOf(graph.site[pin]) === Part.output);
  const { sides } = pinReach(graph);
  const sitesOf = (list: readonly NodeId[]): number[] => list.map((node) => graph.site[node]);
  return {
    name,
    width: graph.grid.width,
    height: graph.grid.height,
    baseTracks: graph.tracks.base,
    reservedTracks: graph.tracks.reserved,
    ...dieOf(architecture, graph.grid, sitesOf(pins)),
    wires: sitesOf(wires),
    wireLengths: wires.map((wire) => wireLength(graph, wire)),
    wireDirections: wires.map((wire) =>
      graph.flags[wire] & NodeFlag.increasing
        ? 1
        : graph.flags[wire] & NodeFlag.decreasing
          ? -1
          : 0,
    ),
    pins: sitesOf(pins),
    pinSides: pins.map((pin) => sides[pin] || 1),
    sparePins: sitesOf(pins.filter((pin) => isReserved(graph, pin))),
    padPins: sitesOf(outputs.filter((pin) => isOfPad(graph, pin))),
    otherPins: sitesOf(outputs.filter((pin) => !isOfPad(graph, pin) && !hasLut(graph, pin))),
  };
}

/** The switches onto the pins of a tile, from them, and in the box at its top right corner. */
export function switchesAt(graph: RoutingGraph, x: number, y: number): Switches {
  const { site, xHigh, yHigh } = graph;
  const isOnTile = (pin: NodeId): boolean => xOf(site[pin]) === x && yOf(site[pin]) === y;
  const meetsCorner = (wire: NodeId): boolean => {
    const isHorizontal = partOf(site[wire]) === Part.horizontal;
    return (
      xOf(site[wire]) - (isHorizontal ? 1 : 0) <= x &&
      x <= xHigh[wire] &&
      yOf(site[wire]) - (isHorizontal ? 0 : 1) <= y &&
      y <= yHigh[wire]
    );
  };
  const pairs: number[] = [];
  for (let from = 0; from < nodeCount(graph); from++) {
    const isNear =
      xOf(site[from]) <= x + 1 &&
      xHigh[from] >= x - 1 &&
      yOf(site[from]) <= y + 1 &&
      yHigh[from] >= y - 1;
    if (!isNear || (!isWire(graph, from) && partOf(site[from]) !== Part.output)) continue;
    for (const to of targetsOf(graph, from)) {
      const isHere = !isWire(graph, from)
        ? isOnTile(from)
        : isWire(graph, to)
          ? meetsCorner(from) && meetsCorner(to)
          : isOnTile(to);
      if (isHere) pairs.push(site[from], site[to]);
    }
  }
  return pairs;
}

/** Among the LUTs and pads that are drawn on its tile, each by its output pin. */
function padRank({ architecture, placement, imported }: PlacedDesign, pad: number): number {
  const { grid, x, y, slot } = placement;
  if (imported) return slot[pad];
  const pins = Floorplan.of(architecture, grid)
    .spotsAt(x[pad], y[pad])
    .map(({ outputs }) => outputs.length);
  return pins[slot[pad]] > 0 ? sum(pins.slice(0, slot[pad])) : NONE;
}

export function placedScene(
  design: PlacedDesign,
  graph: RoutingGraph,
  fabricName: string,
): Scene & { design: SceneDesign } {
  const { netlist, packing, placement, connections } = design;
  const blocks = range(0, blockCount(netlist, packing)).map((block) => ({
    name: blockName(design, block),
    x: placement.x[block],
    y: placement.y[block],
    pad: kindOf(design, block) === "cluster" ? undefined : padRank(design, block),
    fullness: fullness(design, block),
  }));
  const unknown = {
    netLuts: [],
    paths: [],
    slacksNs: [],
    alternativeCounts: [],
    repairShares: [],
    criticalStages: [],
    overused: [],
  };
  const ends = {
    netDrivers: [...connections.driver],
    connectionNets: [...connections.net],
    sinks: [...connections.sink],
  };
  return {
    fabric: sceneFabric(graph, design.architecture, fabricName),
    design: {
      name: netlist.name,
      blocks,
      nets: netlist.netNames,
      ...ends,
      ...unknown,
      criticalPathNs: 0,
    },
  };
}

function sitePaths(graph: RoutingGraph, paths: Rows): number[][] {
  return range(0, paths.starts.length - 1).map((connection) =>
    [...rowOf(paths, connection)]
      .filter((node) => !isInnerMux(graph, node))
      .map((node) => graph.site[node]),
  );
}

export function congestedScene(
  design: RoutedDesign,
  overused: readonly NodeId[],
  fabricName: string,
): Scene {
  const { graph, paths } = design;
  const scene = placedScene(design, graph, fabricName);
  return {
    ...scene,
    design: {
      ...scene.design,
      paths: sitePaths(graph, paths),
      overused: overused.map((node) => graph.site[node]),
    },
  };
}

function criticalStages(design: RoutedDesign, delays: Float64Array): CriticalStage[] {
  const { netNames, outputs } = design.netlist;
  // A path starts and ends at pins, which are called after their cells or ports.
  const netOfPin = (pin: string): string | undefined => {
    const cell = pin.slice(0, pin.lastIndexOf("."));
    const port = outputs.find(({ name }) => `out:${name}` === cell);
    return port ? netNames[port.net] : netNames.find((name) => name === cell);
  };
  let arrival = 0;
  return (worstPaths(design, delays, 1).at(0)?.stages ?? []).map(
    ({ kind, name, delay, connection }) => ({
      kind,
      name,
      delayNs: nanoseconds(delay),
      arrivalNs: nanoseconds((arrival += delay)),
      net: kind === "routing" || kind === "logic" ? name : netOfPin(name),
      connection: connection === NONE ? undefined : connection,
    }),
  );
}

export function routedScene(
  design: RoutedDesign,
  fabricName: string,
  alternatives?: PathLists,
  repairShares: readonly number[] = [],
): Scene {
  const { graph, paths, connections } = design;
  const scene = placedScene(design, graph, fabricName);
  const timing = routedTiming(design);
  return {
    ...scene,
    design: {
      ...scene.design,
      netLuts: Array.from(lutSitesOf(design).home, (pin, net) =>
        pin === NONE || kindOf(design, connections.driver[net]) !== "cluster" ? 0 : graph.site[pin],
      ),
      paths: sitePaths(graph, paths),
      slacksNs: Array.from(timing.slack, nanoseconds),
      alternativeCounts: alternatives
        ? Array.from(connections.net, (_, connection) => alternativeCount(alternatives, connection))
        : [],
      repairShares,
      criticalPathNs: nanoseconds(timing.criticalPath),
      criticalStages: criticalStages(design, timing.delays),
    },
  };
}
