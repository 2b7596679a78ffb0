/**
 * What it costs to get from a wire to a tile on an empty fabric, measured on the graph itself so
 * that it suits any mix of segments and switch boxes. Reserved tracks are left out, so that a base
 * route is the same with and without them.
 */
import { MinHeap } from "../../../base/heap";
import { Part, partOf, xOf, yOf } from "../../../formats/resource-name";
import { pinSite, type Spot } from "../../fabric/floorplan";
import {
  isReserved,
  isWire,
  nodeAt,
  nodeCount,
  type NodeId,
  type RoutingGraph,
} from "../../fabric/graph";
import type { Grid } from "../../fabric/grid";
import type { SlotPin } from "../../fabric/tiled/tiling";
import type { NodeCosts } from "./node-costs";

/** Tables of tiles still to go, indexed by `dy * stride + dx`. */
export interface DistanceTable {
  readonly stride: number;
  readonly delay: Float32Array;
  readonly base: Float32Array;
}

/** From a horizontal wire, then from a vertical one at `plane` entries further on. */
export interface Lookahead extends DistanceTable {
  readonly plane: number;
}

/** Enough for one pin on each side. */
const SAMPLE_PINS = 4;

export function measureLookahead(graph: RoutingGraph, costs: NodeCosts): Lookahead {
  const x = marginOf(graph.grid.width);
  const y = marginOf(graph.grid.height);
  const [horizontal, vertical] = [Part.horizontal, Part.vertical].map((part) => {
    const starts = nodesWhere(graph, (node) => {
      return (
        partOf(graph.site[node]) === part && graph.xHigh[node] === x && graph.yHigh[node] === y
      );
    });
    // A wire touches the tiles on both of its sides.
    const [nearX, nearY] = part === Part.horizontal ? [x, y + 1] : [x + 1, y];
    return measureFrom(graph, costs, starts, nearX, nearY);
  });
  return {
    stride: horizontal.stride,
    plane: horizontal.delay.length,
    delay: Float32Array.from([...horizontal.delay, ...vertical.delay]),
    base: Float32Array.from([...horizontal.base, ...vertical.base]),
  };
}

/** From the output pins of a spot to the inputs of any tile of a die: one table per pin. */
export function measureFromPins(
  graph: RoutingGraph,
  costs: NodeCosts,
  spot: Spot,
  die: Grid,
): (DistanceTable & Pick<SlotPin, "sides">)[] {
  return spot.outputs
    .map((pin) => ({ sides: pin.sides, node: nodeAt(graph, pinSite(spot, Part.output, pin)) }))
    .filter(({ node }) => !isReserved(graph, node))
    .slice(0, SAMPLE_PINS)
    .map(({ sides, node }) => ({
      sides,
      ...measureFrom(graph, costs, [node], spot.x, spot.y, die),
    }));
}

/** A coordinate far enough from the edge of the die that the wires there have their full length. */
export function marginOf(extent: number): number {
  return Math.min(4, Math.ceil(extent / 4));
}

function nodesWhere(graph: RoutingGraph, test: (node: NodeId) => boolean): NodeId[] {
  const nodes: NodeId[] = [];
  for (let node = 0; node < nodeCount(graph); node++)
    if (test(node) && !isReserved(graph, node)) nodes.push(node);
  return nodes;
}

/** Dijkstra's search to every tile above and right of (nearX, nearY). */
function measureFrom(
  graph: RoutingGraph,
  costs: NodeCosts,
  starts: readonly NodeId[],
  nearX: number,
  nearY: number,
  die = graph.grid,
): DistanceTable {
  const stride = die.width + 2;
  const size = stride * (die.height + 2);
  const table = {
    stride,
    delay: new Float32Array(size).fill(Infinity),
    base: new Float32Array(size).fill(Infinity),
  };
  const delay = new Float32Array(nodeCount(graph));
  const base = new Float32Array(nodeCount(graph));
  const isReached = new Uint8Array(nodeCount(graph));
  const heap = new MinHeap();
  for (const node of starts) {
    isReached[node] = 1;
    heap.push(node, 0);
  }
  while (heap.size > 0) {
    const node = heap.pop();
    for (let edge = graph.firstEdge[node]; edge < graph.firstEdge[node + 1]; edge++) {
      const next = graph.target[edge];
      // Costs belong to nodes, so the first way to one is the cheapest.
      if (isReached[next] || isReserved(graph, next)) continue;
      isReached[next] = 1;
      delay[next] = delay[node] + costs.delay[next];
      base[next] = base[node] + costs.base[next];
      if (isWire(graph, next)) {
        heap.push(next, delay[next] + base[next]);
        continue;
      }
      const dx = xOf(graph.site[next]) - nearX;
      const dy = yOf(graph.site[next]) - nearY;
      if (dx < 0 || dy < 0) continue;
      table.delay[dy * stride + dx] = Math.min(table.delay[dy * stride + dx], delay[next]);
      table.base[dy * stride + dx] = Math.min(table.base[dy * stride + dx], base[next]);
    }
  }
  extrapolate(table.delay, stride);
  extrapolate(table.base, stride);
  return table;
}

/** Fills in the distances that the search had no tile for, at the mean cost per tile. */
function extrapolate(table: Float32Array, stride: number): void {
  const origin = Number.isFinite(table[0]) ? table[0] : 0;
  let cost = 0;
  let tiles = 0;
  table.forEach((value, at) => {
    if (!Number.isFinite(value)) return;
    cost += value - origin;
    tiles += (at % stride) + Math.floor(at / stride);
  });
  const perTile = Math.max(0, cost / tiles || 0);
  table[0] = origin;
  for (let at = 1; at < table.length; at++) {
    if (Number.isFinite(table[at])) continue;
    const left = at % stride > 0 ? table[at - 1] : Infinity;
    const below = at >= stride ? table[at - stride] : Infinity;
    table[at] = Math.min(left, below) + perTile;
  }
}
