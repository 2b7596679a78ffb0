/** Describes a graph that was read from a file, and adds reserved tracks in its own style. */
import { range } from "../../../base/arrays";
import { Part, partOf, xOf, yOf } from "../../../formats/resource-name";
import type { Architecture, Pin, Routing } from "../architecture";
import { addChannels } from "../build-graph";
import { nodeCount, NodeFlag, NONE, type RoutingGraph, wireLength } from "../graph";
import { GraphBuilder } from "../graph-builder";
import { isLogicTile } from "../grid";
import type { TilePins } from "../island/tiles";
import { pinReach, sidesIn, sidesWithChannels } from "../pin-sides";

function commonest<T>(items: readonly T[], keyOf: (item: T) => number): T | undefined {
  const counts = new Map<number, number>();
  for (const item of items) counts.set(keyOf(item), (counts.get(keyOf(item)) ?? 0) + 1);
  const [[key] = []] = [...counts].sort((a, b) => b[1] - a[1]);
  return items.find((item) => keyOf(item) === key);
}

/** Only the pins that meet a wire. */
function tilesOf(graph: RoutingGraph): TilePins[] {
  const reach = pinReach(graph);
  const tiles = new Map<
    string,
    TilePins & Record<"inputs" | "outputs", { pin: Pin; node: number }[]>
  >();
  graph.site.forEach((site, node) => {
    if (reach.wires[node] === 0) return;
    const [x, y] = [xOf(site), yOf(site)];
    // A pin behind an inner multiplexer, or one that faces off the die, takes any channel beside it.
    const beside = sidesWithChannels(graph.grid, x, y);
    const met = sidesIn(reach.sides[node]).filter((side) => beside.includes(side));
    const sides = met.length > 0 ? met : beside.slice(0, 1);
    if (sides.length === 0) return;
    const tile = tiles.get(`${x} ${y}`) ?? { x, y, inputs: [], outputs: [] };
    tiles.set(`${x} ${y}`, tile);
    const flexibility = { unit: "tracks", value: reach.wires[node] / sides.length } as const;
    tile[partOf(site) === Part.input ? "inputs" : "outputs"].push({
      pin: { group: 0, sides, flexibility, spare: false },
      node,
    });
  });
  return [...tiles.values()];
}

/** One type of wire: the commonest, with its commonest switches. */
function routingOf(graph: RoutingGraph): Routing {
  const wires = range(0, nodeCount(graph)).filter((node) => wireLength(graph, node) > 0);
  const length = wireLength(graph, commonest(wires, (wire) => wireLength(graph, wire)) ?? 0) || 1;
  const typical =
    commonest(
      wires.filter((wire) => wireLength(graph, wire) === length),
      (wire) => graph.capacitance[wire],
    ) ?? 0;
  const canBeOff = (edge: number): boolean => !graph.switches[graph.switchType[edge]].alwaysOn;
  const switchOf = (first: Int32Array, end: (wire: number) => number): number | undefined => {
    const edges = wires.flatMap((wire) => range(first[wire], end(wire)).find(canBeOff) ?? []);
    return graph.switchType[commonest(edges, (edge) => graph.switchType[edge]) ?? NONE];
  };
  const wireSwitch = switchOf(graph.firstEdge, (wire) => graph.firstPinEdge[wire]) ?? 0;
  const segment = {
    share: 1,
    length,
    wireSwitch,
    pinSwitch: wireSwitch,
    switchBoxes: range(0, length + 1).map(() => true),
    connectionBoxes: range(0, length).map(() => true),
    resistancePerTile: graph.resistance[typical] / length,
    capacitancePerTile: graph.capacitance[typical] / length,
  };
  return {
    wires:
      graph.flags[typical] & (NodeFlag.increasing | NodeFlag.decreasing)
        ? "singleDriver"
        : "bidirectional",
    switchBox: "wilton",
    segments: [segment],
    // The capacitance of the typical wire already includes that of its switches.
    switches: graph.switches.map(({ buffered, resistance, delay }) => ({
      buffered,
      resistance,
      delay,
      inputCapacitance: 0,
      outputCapacitance: 0,
    })),
    inputSwitch: switchOf(graph.firstPinEdge, (wire) => graph.firstEdge[wire + 1]) ?? wireSwitch,
  };
}

/** Enough for costs and variation. The delays within blocks are in the design's timing graph instead. */
export function architectureOfGraph(graph: RoutingGraph, lutSize: number): Architecture {
  const logic = tilesOf(graph).filter(({ x, y }) => isLogicTile(graph.grid, x, y));
  const { inputs = [], outputs = [] } =
    commonest(logic, (tile) => 1000 * tile.inputs.length + tile.outputs.length) ?? {};
  const everyTrack = { unit: "fraction", value: 1 } as const;
  return {
    cluster: {
      lutSize,
      inputs: inputs.map(({ pin }) => pin),
      outputs: outputs.map(({ pin }) => pin),
      clocks: 1,
    },
    pads: { perTile: 1, inputFlexibility: everyTrack, outputFlexibility: everyTrack },
    layout: { aspectRatio: 1, fixed: graph.grid, hardColumns: [] },
    routing: routingOf(graph),
    delays: {
      inputPad: 0,
      outputPad: 0,
      clusterInputToLut: 0,
      feedback: 0,
      lutToClusterOutput: 0,
      lut: 0,
      lutAndSetup: 0,
      clockToOutput: 0,
    },
  };
}

/** Every node and edge of the original stays as it is. */
export function withReservedTracks(
  graph: RoutingGraph,
  routing: Routing,
  reserved: number,
): RoutingGraph {
  if (reserved === 0) return graph;
  const builder = GraphBuilder.copying(graph);
  const tracks = { base: graph.tracks.base, reserved };
  addChannels({ builder, routing, grid: graph.grid, tracks, tiles: tilesOf(graph) }, "reserved");
  return { ...builder.finish(graph.grid, tracks, graph.switches), twists: graph.twists };
}
