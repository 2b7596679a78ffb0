/** A design at each stage of the flow. Each is plain data that extends the one before. */
import { sum } from "../../base/arrays";
import { Memo } from "../../base/memo";
import { rowOf, type Rows } from "../../base/rows";
import type { Architecture } from "../fabric/architecture";
import { modelsIn } from "../fabric/blocks/block-type";
import { Floorplan, type Spot } from "../fabric/floorplan";
import { nodeCount, type RoutingGraph, wireLength } from "../fabric/graph";
import type { Grid } from "../fabric/grid";
import type { GraphExtras } from "../fabric/import/from-rr-graph";
import { withJoined } from "../fabric/import/joined-nodes";
import type { BlockSite, SpotKind } from "../fabric/tiled/tiling";
import type { Netlist } from "../netlist/netlist";
import { unreadInputs } from "../netlist/reader-pins";
import { cellName } from "./blocks/cells";
import type { InsideBlocks } from "./blocks/filled-block";
import {
  type BlockId,
  type ConnectionId,
  type Connections,
  connectionsOf,
  kindOf,
} from "./connections";
import { type LutPins, outputOf, type Packing } from "./pack/packing";
import { type TimingGraph, timingGraphOf } from "./timing/timing-graph";

/** What a design that VTR packed and routed has besides. Its blocks follow VTR's rules, not ours. */
export interface ImportDetails {
  /** By block. */
  readonly blockNames: readonly string[];
  /** Absent from bitstreams that release 0.1 wrote. */
  readonly blockTypes?: readonly string[];
  readonly graphExtras: GraphExtras;
  /** What its `.route` file needs to be written again. */
  readonly routeHeader: readonly string[];
  readonly routeNets: readonly {
    readonly number: number;
    readonly name: string;
    readonly net: number;
    readonly globalLines?: readonly string[];
  }[];
  /** By connection. */
  readonly netPins: readonly number[];
  /** Absent from bitstreams that release 0.1 wrote. */
  readonly wiring?: PackedWiring;
}

/** What the packing wires to each pin that reads a net, in the order of `readerPins`. */
export interface PackedWiring {
  /** The connection that brings the signal to its block, or `NONE`. */
  readonly connection: Int32Array;
  /** Without a connection: a net of its own block, or a global one. `NO_NET` if it has no wire. */
  readonly net: Int32Array;
}

export interface PackedDesign {
  readonly architecture: Architecture;
  readonly netlist: Netlist;
  readonly packing: Packing;
  readonly connections: Connections;
  readonly timingGraph: TimingGraph;
  readonly imported?: ImportDetails;
  readonly inside?: InsideBlocks;
  /** By LUT of a plain cluster: the pin that each input takes, once that is chosen and where it matters. */
  readonly lutPins?: LutPins;
  /** Only while it is placed and routed for one measured chip. See `slow-tiles.ts`. */
  readonly tileFactors?: Float64Array;
}

/** By block: the lowest, leftmost place of its tile, and which of the slots there it has. */
export interface Placement {
  readonly grid: Grid;
  readonly x: Int32Array;
  readonly y: Int32Array;
  readonly slot: Int32Array;
}

export interface PlacedDesign extends PackedDesign {
  readonly placement: Placement;
}

export interface RoutedDesign extends PlacedDesign {
  readonly graph: RoutingGraph;
  /** By connection: its output pin, its wires and its input pin. Those of one net form a tree. */
  readonly paths: Rows;
}

/** All of an import but its paths. */
export interface ImportedDesign extends Omit<RoutedDesign, "paths"> {
  readonly imported: ImportDetails;
}

const IDLE_PADS = new Memo<ReadonlySet<BlockId>>();

/** Only the design's own fields, also of a bitstream. */
export function withoutPaths(design: RoutedDesign): Omit<RoutedDesign, "paths"> {
  const { architecture, netlist, packing, connections, timingGraph, placement, graph } = design;
  const { imported, inside, lutPins } = design;
  const always = { architecture, netlist, packing, connections, timingGraph, placement, graph };
  return { ...always, imported, inside, lutPins };
}

export function packedDesign(
  architecture: Architecture,
  netlist: Netlist,
  packing: Packing,
): PackedDesign {
  const connections = connectionsOf(netlist, packing, architecture.tiling !== undefined);
  const timingGraph = timingGraphOf(netlist, packing, connections, architecture.delays);
  return { architecture, netlist, packing, connections, timingGraph };
}

/** Whether each LUT is tied to an output pin, behind a full crossbar, so that any can stand in for another. */
export function hasPlainClusters({
  imported,
  inside,
}: Pick<PackedDesign, "imported" | "inside">): boolean {
  return !imported && !inside;
}

/**
 * As in VPR, an input that nothing reads has no claim to a pad in VTR's dialect. It gets one that is
 * left over, or else is listed on that of another.
 */
export function idlePadsOf({
  architecture,
  netlist,
  connections,
}: PackedDesign): ReadonlySet<BlockId> {
  return IDLE_PADS.get(
    connections,
    "",
    () =>
      new Set(
        architecture.tiling ? [...unreadInputs(netlist)].map((net) => connections.driver[net]) : [],
      ),
  );
}

/** What a spot must hold for the block to stand there. */
export function spotKindOf(design: PackedDesign, block: BlockId): SpotKind {
  return design.inside?.blocks[block]?.type ?? kindOf(design, block);
}

/** Of a block of a sound placement, unless that came with an imported routing. */
export function spotOfBlock({ architecture, placement }: PlacedDesign, block: BlockId): Spot {
  const { grid, x, y, slot } = placement;
  return Floorplan.of(architecture, grid).spotsAt(x[block], y[block])[slot[block]];
}

export function basePath(design: RoutedDesign, connection: ConnectionId): Int32Array {
  return rowOf(design.paths, connection);
}

/** As in VPR: a cluster is named after its first element, and an output pad `out:` and its port. */
export function blockName(
  {
    netlist,
    packing,
    imported,
    inside,
  }: Pick<PackedDesign, "netlist" | "packing" | "imported" | "inside">,
  block: BlockId,
): string {
  if (imported) return imported.blockNames[block];
  const { netNames, inputs, outputs } = netlist;
  const first = inside?.blocks[block]?.seats[0].cell;
  if (first !== undefined) return cellName(netlist, first);
  if (block < packing.length) return netNames[outputOf(netlist, packing[block][0])];
  const pad = block - packing.length;
  return pad < inputs.length ? netNames[inputs[pad]] : `out:${outputs[pad - inputs.length].name}`;
}

/** The architecture's name for the type of a block. It is empty for a pad that VPR swept away. */
export function typeNameOf(design: PlacedDesign, block: BlockId): string {
  const { architecture, imported, inside } = design;
  const isPad = block >= design.packing.length;
  if (imported)
    return imported.blockTypes?.[block] ?? (imported.blockNames[block] && (isPad ? "io" : "clb"));
  if (!architecture.tiling) return isPad ? "io" : "clb";
  const type = isPad ? padSiteOf(design, block)?.type : inside?.blocks[block].type;
  return architecture.tiling.blocks[type ?? 0].type.name;
}

/** Of the blocks that can stand on a pad's spot, the first with a primitive of its direction. */
function padSiteOf(design: PlacedDesign, pad: BlockId): BlockSite | undefined {
  const types = design.architecture.tiling?.blocks ?? [];
  return spotOfBlock(design, pad).sites?.find(({ type }) =>
    modelsIn(types[type].type).includes(`.${kindOf(design, pad)}`),
  );
}

export function netNameOf(
  { netlist, connections }: PackedDesign,
  connection: ConnectionId,
): string {
  return netlist.netNames[connections.net[connection]];
}

export function sinkNameOf(design: PackedDesign, connection: ConnectionId): string {
  return blockName(design, design.connections.sink[connection]);
}

/** The total length of the wires in use, in tiles. */
export function wirelength({ graph, paths }: RoutedDesign): number {
  const lengths = new Int16Array(nodeCount(graph));
  for (const node of withJoined(graph, paths.items)) lengths[node] = wireLength(graph, node);
  return sum(lengths);
}
