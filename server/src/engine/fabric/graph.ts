/**
 * The routing graph: pins and wires as nodes, switches as edges.
 *
 * Invariant: it is immutable plain data on shared memory, and knows neither the dialect that it
 * came from nor what occupies it.
 */
import { Memo } from "../../base/memo";
import { rowOf, type Rows } from "../../base/rows";
import {
  indexOf,
  Part,
  partOf,
  type Site,
  siteAt,
  siteName,
  xOf,
  yOf,
} from "../../formats/resource-name";
import type { Switch } from "./architecture";
import type { Grid } from "./grid";

export type NodeId = number;
export type EdgeId = number;

/** Stands for a node, edge, block or other index that does not exist. */
export const NONE = -1;

export interface Tracks {
  readonly base: number;
  readonly reserved: number;
}

export const NodeFlag = {
  /** A reserved wire or spare pin: for alternatives only. */
  reserved: 1,
  /** A single-driver wire, driven at its low end or at its high end. */
  increasing: 2,
  decreasing: 4,
  /** An output pin that no LUT drives, as that of a memory or a carry chain. */
  withoutLut: 8,
  /** The inner stage of a multiplexer. It is searched like a wire, but has no length or track. */
  innerMux: 16,
  /** A pin of a pad, or its source or sink. */
  pad: 32,
} as const;

/**
 * A horizontal wire at (x, y) runs above tile row y, and a vertical one right of tile column x.
 * A source leads to a group of interchangeable output pins; input pins lead to their group's sink.
 */
export interface RoutingGraph {
  readonly grid: Grid;
  readonly tracks: Tracks;
  readonly switches: readonly Switch[];

  /** By node. The site holds its part, its low end, and its track or pin number. */
  readonly site: Int32Array;
  readonly xHigh: Int16Array;
  readonly yHigh: Int16Array;
  readonly flags: Uint8Array;
  readonly resistance: Float32Array;
  /** Of the metal and of every switch that hangs on it. */
  readonly capacitance: Float32Array;

  /** The edges of node n run up to `firstEdge[n + 1]`. Those to input pins come last. */
  readonly firstEdge: Int32Array;
  readonly firstPinEdge: Int32Array;
  /** By edge. */
  readonly target: Int32Array;
  readonly switchType: Uint8Array;

  /** Every node, ordered by site. */
  readonly bySite: Int32Array;

  /** Only in a tileable graph. By wire that changes track on its way: its track at each tile. */
  readonly twists?: Rows;
}

export function nodeCount(graph: RoutingGraph): number {
  return graph.site.length;
}

export function isWire(graph: RoutingGraph, node: NodeId): boolean {
  return partOf(graph.site[node]) <= Part.vertical;
}

export function isReserved(graph: RoutingGraph, node: NodeId): boolean {
  return (graph.flags[node] & NodeFlag.reserved) !== 0;
}

export function isOfPad(graph: RoutingGraph, node: NodeId): boolean {
  return (graph.flags[node] & NodeFlag.pad) !== 0;
}

/** Whether an output pin is driven by a LUT, and not by a pad or a hard block. */
export function hasLut(graph: RoutingGraph, outputPin: NodeId): boolean {
  return (graph.flags[outputPin] & (NodeFlag.pad | NodeFlag.withoutLut)) === 0;
}

export function isInnerMux(graph: RoutingGraph, node: NodeId): boolean {
  return (graph.flags[node] & NodeFlag.innerMux) !== 0;
}

/** The number of tiles that a wire spans; 0 for any other node. */
export function wireLength(graph: RoutingGraph, node: NodeId): number {
  if (!isWire(graph, node) || isInnerMux(graph, node)) return 0;
  const site = graph.site[node];
  return graph.xHigh[node] - xOf(site) + graph.yHigh[node] - yOf(site) + 1;
}

export function nodeName(graph: RoutingGraph, node: NodeId): string {
  return siteName(graph.site[node]);
}

export function targetsOf(graph: RoutingGraph, node: NodeId): Int32Array {
  return graph.target.subarray(graph.firstEdge[node], graph.firstEdge[node + 1]);
}

/** The sink of the group to which an input pin belongs. */
export function sinkBehind(graph: RoutingGraph, inputPin: NodeId): NodeId {
  return graph.target[graph.firstEdge[inputPin]];
}

export function edgeBetween(graph: RoutingGraph, from: NodeId, to: NodeId): EdgeId {
  const toPin = partOf(graph.site[to]) === Part.input;
  const end = toPin ? graph.firstEdge[from + 1] : graph.firstPinEdge[from];
  for (let edge = toPin ? graph.firstPinEdge[from] : graph.firstEdge[from]; edge < end; edge++) {
    if (graph.target[edge] === to) return edge;
  }
  return NONE;
}

export function nodeAt(graph: RoutingGraph, site: Site): NodeId {
  let low = 0;
  let high = graph.bySite.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    const found = graph.site[graph.bySite[middle]];
    if (found === site) return graph.bySite[middle];
    if (found < site) low = middle + 1;
    else high = middle;
  }
  return NONE;
}

/** The tracks of a wire that changes track, from its low end. Any other node has none. */
export function twistOf(
  { twists }: RoutingGraph,
  node: NodeId,
): ArrayLike<number> & Iterable<number> {
  return twists && node + 1 < twists.starts.length ? rowOf(twists, node) : [];
}

/** Where a wire is, `offset` tiles from its low end. */
export function siteAlong(graph: RoutingGraph, wire: NodeId, offset: number): Site {
  const site = graph.site[wire];
  const track = (graph.twists && twistOf(graph, wire)[offset]) ?? indexOf(site);
  return partOf(site) === Part.horizontal
    ? siteAt(Part.horizontal, xOf(site) + offset, yOf(site), track)
    : siteAt(Part.vertical, xOf(site), yOf(site) + offset, track);
}

const WIRES_BY_SITE = new Memo<Map<Site, NodeId>>();

function wiresBySite(graph: RoutingGraph): Map<Site, NodeId> {
  return WIRES_BY_SITE.get(graph, "", () => {
    const wires = new Map<Site, NodeId>();
    for (let node = 0; node < nodeCount(graph); node++)
      for (let offset = 0; offset < wireLength(graph, node); offset++)
        wires.set(siteAlong(graph, node, offset), node);
    return wires;
  });
}

/** Like `nodeAt`, but finds a wire by any tile that it passes and not only by its first. */
export function nodeThrough(graph: RoutingGraph, site: Site): NodeId {
  const part = partOf(site);
  if (part > Part.vertical) return nodeAt(graph, site);
  if (graph.twists) return wiresBySite(graph).get(site) ?? nodeAt(graph, site);
  const [stepX, stepY] = part === Part.horizontal ? [1, 0] : [0, 1];
  for (let x = xOf(site), y = yOf(site); x >= 0 && y >= 0; x -= stepX, y -= stepY) {
    const wire = nodeAt(graph, siteAt(part, x, y, indexOf(site)));
    if (wire === NONE) continue;
    return graph.xHigh[wire] >= xOf(site) && graph.yHigh[wire] >= yOf(site) ? wire : NONE;
  }
  return NONE;
}
