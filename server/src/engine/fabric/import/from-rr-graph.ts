import { largest, range, sharedCopy } from "../../../base/arrays";
import { rowsOf } from "../../../base/rows";
import {
  indexOf,
  MAX_INDEX,
  Part,
  partOf,
  siteAt,
  siteName,
  xOf,
  yOf,
} from "../../../formats/resource-name";
import {
  Field,
  NODE_TYPES,
  type RrGraphFile,
  type StoredSwitch,
} from "../../../formats/vpr/rr-graph";
import type { Switch } from "../architecture";
import {
  isInnerMux,
  isWire,
  NodeFlag,
  type NodeId,
  type RoutingGraph,
  twistOf,
  wireLength,
} from "../graph";
import { GraphBuilder } from "../graph-builder";
import { isLogicTile } from "../grid";

/** What a graph of VTR holds that only VTR needs, kept so that it can be written again. */
export interface GraphExtras {
  readonly passedOn: string;
  readonly switches: readonly { readonly name: string; readonly type: string }[];
  /** By node. */
  readonly segments: Int32Array;
}

export interface ImportedGraph extends Pick<RrGraphFile, "tiles" | "tileTypes"> {
  readonly graph: RoutingGraph;
  readonly extras: GraphExtras;
}

const DIRECTION_FLAGS = [0, NodeFlag.increasing, NodeFlag.decreasing];
const MAX_SWITCH_TYPES = 250;

const MUX = NODE_TYPES.indexOf("MUX");

/** An inner multiplexer is named as a wire, on a track counted down from the last that names allow. */
const flipped = (index: number): number => MAX_INDEX - index;

/** The type and number by which VPR's files know a node. */
export function vprNameOf(graph: RoutingGraph, node: NodeId): { type: string; ptc: number } {
  const site = graph.site[node];
  return isInnerMux(graph, node)
    ? { type: "MUX", ptc: flipped(indexOf(site)) }
    : { type: NODE_TYPES[partOf(site)], ptc: indexOf(site) };
}

/** By VPR's name for a type of switch. */
export const isAlwaysOn = (type: string): boolean => type === "short" || type === "buffer";

function switchOf({ type, timing }: StoredSwitch): Switch {
  const { R = 0, Cin = 0, Cout = 0, Cinternal, Tdel = 0 } = timing;
  return {
    buffered: type !== "pass_gate" && type !== "short",
    resistance: R,
    inputCapacitance: Cin,
    outputCapacitance: Cout,
    delay: Tdel,
    alwaysOn: isAlwaysOn(type),
    internalCapacitance: Cinternal || undefined,
  };
}

/** Nodes keep their ids, in whatever order the file lists them. A string says what is wrong. */
export function graphFromFile({
  nodes,
  electrical,
  edges,
  switches,
  twists,
  tiles,
  tileTypes,
  passedOn,
}: RrGraphFile): ImportedGraph | string {
  const count = nodes.length / Field.count;
  const rowOfId = new Int32Array(count).fill(-1);
  for (let row = 0; row < count; row++) rowOfId[nodes[row * Field.count]] = row;
  const absent = rowOfId.findIndex((row) => row < 0 || nodes[row * Field.count + Field.xLow] < 0);
  if (absent >= 0)
    return `The graph has ${count} nodes, but none with the id ${absent} and a <loc>.`;
  const types = range(0, switches.size).flatMap((id) => switches.get(id) ?? []);
  if (types.length < switches.size || types.length > MAX_SWITCH_TYPES)
    return `Switches must be numbered from 0 without gaps, and be at most ${MAX_SWITCH_TYPES}.`;

  const builder = new GraphBuilder();
  const field = (id: number, which: number): number => nodes[rowOfId[id] * Field.count + which];
  rowOfId.forEach((row, id) => {
    const [type, index] = [field(id, Field.type), field(id, Field.index)];
    builder.addNode(
      siteAt(
        type === MUX ? Part.horizontal : (type as Part),
        field(id, Field.xLow),
        field(id, Field.yLow),
        type === MUX ? flipped(index) : index,
      ),
      {
        xHigh: field(id, Field.xHigh),
        yHigh: field(id, Field.yHigh),
        flags: type === MUX ? NodeFlag.innerMux : DIRECTION_FLAGS[field(id, Field.direction)],
        resistance: electrical[2 * row],
        capacitance: electrical[2 * row + 1],
      },
    );
  });
  for (let at = 0; at < edges.length; at += 3) {
    const [from, to, type] = [edges[at], edges[at + 1], edges[at + 2]];
    if (from >= count || to >= count || type >= types.length)
      return `The edge from ${from} to ${to} names a node or switch that the graph lacks.`;
    builder.addEdge(from, to, type);
  }

  const sized = {
    ...builder.finish({ width: 0, height: 0 }, { base: 0, reserved: 0 }, types.map(switchOf)),
    twists: twists.size > 0 ? rowsOf(range(0, count).map((id) => twists.get(id) ?? [])) : undefined,
  };
  const twin = sized.bySite.find(
    (node, rank) => rank > 0 && sized.site[node] === sized.site[sized.bySite[rank - 1]],
  );
  if (twin !== undefined)
    return `Two nodes are both ${siteName(sized.site[twin])}. Write the graph with VPR 9 or later.`;
  const grid = {
    width: largest(sized.xHigh, largest(tiles.map(({ x }) => x))) - 1,
    height: largest(sized.yHigh, largest(tiles.map(({ y }) => y))) - 1,
  };
  const highestTrack = (site: number, node: NodeId): number =>
    wireLength(sized, node) > 0 ? largest(twistOf(sized, node), indexOf(site)) : 0;
  const base = 1 + largest(sized.site.map(highestTrack));
  const extras = {
    passedOn,
    switches: types.map(({ name, type }) => ({ name, type })),
    segments: rowOfId.map((_, id) => field(id, Field.segment)),
  };
  const graph = withPadsOnRim({ ...sized, grid, tracks: { base, reserved: 0 } });
  return { graph, extras, tiles, tileTypes };
}

/** A stored import does not say which pins are those of pads, so every import takes the rim's. */
export function withPadsOnRim(graph: RoutingGraph): RoutingGraph {
  const flags = sharedCopy(Uint8Array, graph.flags);
  graph.site.forEach((site, node) => {
    if (!isWire(graph, node) && !isLogicTile(graph.grid, xOf(site), yOf(site)))
      flags[node] |= NodeFlag.pad;
  });
  return { ...graph, flags };
}
