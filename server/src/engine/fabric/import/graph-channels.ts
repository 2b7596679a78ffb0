/** Takes the wires and switches of VPR's graph for our own flow, on the tiles of its architecture. */
import { IntList, range } from "../../../base/arrays";
import type { StoredChannels } from "../../../formats/bitstream/channels";
import { storedArray, writePackedJson } from "../../../formats/bitstream/packed-json";
import {
  indexOf,
  Part,
  partOf,
  type Site,
  siteName,
  xOf,
  yOf,
} from "../../../formats/resource-name";
import { quoted } from "../../../formats/suggest";
import type { TiledArchitecture } from "../architecture";
import { Floorplan, pinSite } from "../floorplan";
import { isWire, nodeCount, type NodeId, NONE, type RoutingGraph, twistOf } from "../graph";
import { channelsProblem } from "../tiled/check-channels";
import { withGivenChannels } from "../tiled/given-channels";
import type { ImportedGraph } from "./from-rr-graph";

const DEVICE_ADVICE = "; --device picks the layout that VPR built";

/** A string names the first thing in which the two differ. */
export function onGraph(
  architecture: TiledArchitecture,
  file: ImportedGraph,
): TiledArchitecture | string {
  const { graph } = file;
  const { grid } = graph;
  const { fixed = grid } = architecture.layout;
  if (file.tiles.length === 0 || grid.width < 1 || grid.height < 1)
    return "the graph has no <grid> of tiles, as VPR writes it";
  if (fixed.width !== grid.width || fixed.height !== grid.height)
    return `the graph has ${grid.width + 2} by ${grid.height + 2} places, and the layout ${fixed.width + 2} by ${fixed.height + 2}${DEVICE_ADVICE}`;
  const floorplan = Floorplan.of(architecture, grid);
  const pinSites =
    tileDifference(architecture, floorplan, file) ?? ourPins(architecture, floorplan, graph);
  if (typeof pinSites === "string") return pinSites;
  const given = {
    tracks: graph.tracks.base,
    encoded: writePackedJson(channelsOf(graph, pinSites)),
  };
  return channelsProblem(architecture, grid, given) ?? withGivenChannels(architecture, grid, given);
}

function tileDifference(
  { tiling }: TiledArchitecture,
  floorplan: Floorplan,
  { tiles, tileTypes }: ImportedGraph,
): string | undefined {
  for (const { x, y, rootX, rootY, type } of tiles) {
    const tile = floorplan.tileAt(x, y);
    const { name = "EMPTY", pins = [] } = tile ? tiling.types[tile.type] : {};
    const theirs = tileTypes.get(type);
    if (name !== theirs?.name || (tile && (tile.x !== rootX || tile.y !== rootY)))
      return `at x${x}y${y} the graph has a tile ${quoted(theirs?.name ?? "")} from x${rootX}y${rootY}, and the layout ${quoted(name)}${DEVICE_ADVICE}`;
    if (pins.length > 0 && pins.length !== theirs.pins.size)
      return `the tile ${quoted(name)} has ${theirs.pins.size} pins in the graph, and ${pins.length} in the architecture`;
  }
  return undefined;
}

/** By node of a pin: our name for it. VPR counts a tile's inputs and outputs together. */
function ourPins(
  { tiling }: TiledArchitecture,
  floorplan: Floorplan,
  graph: RoutingGraph,
): Map<NodeId, Site> | string {
  const sites = new Map<NodeId, Site>();
  for (const [node, site] of graph.site.entries()) {
    const part = partOf(site);
    if (part !== Part.input && part !== Part.output) continue;
    const tile = floorplan.tileAt(xOf(site), yOf(site));
    const pins = tile && tiling.types[tile.type].pins;
    if (pins?.length === 0) continue;
    const pin = pins?.at(indexOf(site));
    if (!tile || pin?.isOutput !== (part === Part.output))
      return `the architecture has no pin for the graph's ${siteName(site)}`;
    sites.set(node, pinSite(tile, part, pin));
  }
  return sites;
}

/** Links from pin to pin are left out, as the architecture gives them again. */
function channelsOf(graph: RoutingGraph, pinSites: ReadonlyMap<NodeId, Site>): StoredChannels {
  const wires = range(0, nodeCount(graph)).filter((node) => isWire(graph, node));
  const numbers = new Int32Array(nodeCount(graph)).fill(NONE);
  wires.forEach((node, wire) => (numbers[node] = wire));
  const pins: Site[] = [];
  const numberOf = (node: NodeId): number => {
    const site = numbers[node] === NONE ? pinSites.get(node) : undefined;
    if (site !== undefined) numbers[node] = wires.length + pins.push(site) - 1;
    return numbers[node];
  };
  const [from, to, switchType] = [new IntList(), new IntList(), new IntList()];
  for (let node = 0; node < nodeCount(graph); node++) {
    for (let edge = graph.firstEdge[node]; edge < graph.firstEdge[node + 1]; edge++) {
      const next = graph.target[edge];
      if (!isWire(graph, node) && !isWire(graph, next)) continue;
      if (numberOf(node) === NONE || numberOf(next) === NONE) continue;
      from.push(numbers[node]);
      to.push(numbers[next]);
      switchType.push(graph.switchType[edge]);
    }
  }
  const byWire = (byNode: ArrayLike<number>): number[] => wires.map((node) => byNode[node]);
  return {
    switches: graph.switches,
    wires: {
      site: storedArray("Int32Array", byWire(graph.site)),
      xHigh: storedArray("Int32Array", byWire(graph.xHigh)),
      yHigh: storedArray("Int32Array", byWire(graph.yHigh)),
      flags: storedArray("Uint8Array", byWire(graph.flags)),
      resistance: storedArray("Float32Array", byWire(graph.resistance)),
      capacitance: storedArray("Float32Array", byWire(graph.capacitance)),
      twists: wires
        .map((node, wire) => [wire, ...twistOf(graph, node)])
        .filter((row) => row.length > 1),
    },
    pins: storedArray("Int32Array", pins),
    edges: {
      from: storedArray("Int32Array", from.view()),
      to: storedArray("Int32Array", to.view()),
      switchType: storedArray("Uint8Array", switchType.view()),
    },
  };
}
