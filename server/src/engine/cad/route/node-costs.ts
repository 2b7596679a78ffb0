import {
  isReserved,
  nodeCount,
  type NodeId,
  type RoutingGraph,
  wireLength,
} from "../../fabric/graph";
import { stageDelay } from "../timing/elmore";

/** What a search charges for a node before any congestion. Both are counted in typical wires. */
export interface NodeCosts {
  readonly delay: Float32Array;
  /** The routing that it takes from other nets. */
  readonly base: Float32Array;
  /** The delay of a typical wire, in seconds. */
  readonly unit: number;
}

const PIN_COST = 0.5;
/** The part of a wire's cost that does not grow with its length, so that hops count too. */
const FIXED_SHARE = 0.3;
/** Behind a pass transistor the true delay depends on the whole tree; assume one more such stage. */
const UNBUFFERED_LOAD = 2;

/** In typical wires. */
export function pathDelay(costs: NodeCosts, path: ArrayLike<NodeId>): number {
  let delay = 0;
  for (let step = 0; step < path.length; step++) delay += costs.delay[path[step]];
  return delay;
}

/** By node: its base cost, or `Infinity` on the reserved tracks. */
export function basePrices(graph: RoutingGraph, { base }: NodeCosts): Float32Array {
  const prices = base.slice();
  for (let node = 0; node < prices.length; node++)
    if (isReserved(graph, node)) prices[node] = Infinity;
  return prices;
}

export function nodeCosts(graph: RoutingGraph): NodeCosts {
  const count = nodeCount(graph);
  const { target, switchType, switches, resistance, capacitance } = graph;
  const driver = new Uint8Array(count);
  // Wires are numbered after pins, so the last edge into a wire comes from another wire.
  for (let edge = 0; edge < target.length; edge++) driver[target[edge]] = switchType[edge];

  const seconds = new Float64Array(count);
  let wires = 0;
  let totalDelay = 0;
  let totalLength = 0;
  for (let node = 0; node < count; node++) {
    const through = switches[driver[node]];
    const length = wireLength(graph, node);
    const load = capacitance[node] * (through.buffered ? 1 : UNBUFFERED_LOAD);
    seconds[node] = stageDelay(through, resistance[node], load);
    if (length === 0 || isReserved(graph, node)) continue;
    wires++;
    totalDelay += seconds[node];
    totalLength += length;
  }

  const unit = totalDelay / wires || 1;
  const delay = new Float32Array(count);
  const base = new Float32Array(count);
  for (let node = 0; node < count; node++) {
    const length = wireLength(graph, node);
    delay[node] = seconds[node] / unit;
    base[node] =
      length === 0 ? PIN_COST : FIXED_SHARE + ((1 - FIXED_SHARE) * length * wires) / totalLength;
  }
  return { delay, base, unit };
}
