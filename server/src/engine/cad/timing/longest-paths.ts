/** The longest paths of a graph in which every path counts alike. Times are in seconds. */
import { largest } from "../../../base/arrays";
import { NONE } from "../../fabric/graph";
import type { TimingGraph } from "./timing-graph";

export type DelayGraph = Pick<TimingGraph, "launch" | "from" | "to" | "delay" | "connection">;

export interface Timing {
  readonly criticalPath: number;
  /** By vertex. */
  readonly arrival: Float64Array;
  readonly required: Float64Array;
  /** By connection: how much slower it could be without lengthening the critical path. */
  readonly slack: Float64Array;
}

const NEGLIGIBLE_LEAD = 40;

function arcDelay(graph: DelayGraph, delays: ArrayLike<number>, arc: number): number {
  const connection = graph.connection[arc];
  return graph.delay[arc] + (connection === NONE ? 0 : delays[connection]);
}

/** The forward half of an analysis. `delays` holds the delay of each connection. */
export function longestArrivals(
  graph: DelayGraph,
  delays: Float64Array,
): Pick<Timing, "arrival" | "criticalPath"> {
  const { from, to } = graph;
  const arrival = graph.launch.slice();
  for (let arc = 0; arc < from.length; arc++) {
    const time = arrival[from[arc]] + arcDelay(graph, delays, arc);
    if (time > arrival[to[arc]]) arrival[to[arc]] = time;
  }
  return { arrival, criticalPath: largest(arrival) };
}

export function longestPaths(graph: DelayGraph, delays: Float64Array): Timing {
  const { from, to, connection } = graph;
  const { arrival, criticalPath } = longestArrivals(graph, delays);
  const required = new Float64Array(arrival.length).fill(criticalPath);
  const slack = new Float64Array(delays.length).fill(criticalPath);
  for (let arc = from.length - 1; arc >= 0; arc--) {
    const latest = required[to[arc]] - arcDelay(graph, delays, arc);
    if (latest < required[from[arc]]) required[from[arc]] = latest;
    if (connection[arc] === NONE) continue;
    const spare = Math.max(0, latest - arrival[from[arc]]);
    if (spare < slack[connection[arc]]) slack[connection[arc]] = spare;
  }
  return { criticalPath, arrival, required, slack };
}

/** The arcs of one longest path to a vertex, from its start. */
export function arcsLeadingTo(
  graph: DelayGraph,
  delays: Float64Array,
  arrival: Float64Array,
  vertex: number,
): number[] {
  const path: number[] = [];
  for (let arc = graph.from.length - 1; arc >= 0; arc--) {
    if (graph.to[arc] !== vertex) continue;
    if (arrival[graph.from[arc]] + arcDelay(graph, delays, arc) < arrival[vertex]) continue;
    path.push(arc);
    vertex = graph.from[arc];
  }
  return path.reverse();
}

/**
 * By connection: the share of all paths that run through it, where a path counts for e times less
 * with each `softness` by which it is faster. Unlike slack, this tells a connection that many slow
 * paths share from one that only one of them uses.
 */
export function longestPathShares(
  graph: DelayGraph,
  delays: Float64Array,
  softness: number,
): Float64Array {
  const { from, to, connection } = graph;
  const { arrival, criticalPath } = longestArrivals(graph, delays);
  const discount = new Float64Array(from.length);
  const ahead = new Float64Array(arrival.length);
  const behind = new Float64Array(arrival.length);
  for (let vertex = 0; vertex < arrival.length; vertex++) {
    ahead[vertex] = arrival[vertex] === graph.launch[vertex] ? 1 : 0;
    behind[vertex] = discountFor((criticalPath - arrival[vertex]) / softness);
  }
  for (let arc = 0; arc < from.length; arc++) {
    const lead = arrival[to[arc]] - arrival[from[arc]] - arcDelay(graph, delays, arc);
    discount[arc] = discountFor(lead / softness);
    // Capped, since the number of paths can grow beyond any float.
    ahead[to[arc]] = Math.min(1e100, ahead[to[arc]] + ahead[from[arc]] * discount[arc]);
    behind[from[arc]] = 0;
  }

  let total = 0;
  for (let vertex = 0; vertex < ahead.length; vertex++) total += behind[vertex] * ahead[vertex];
  const shares = new Float64Array(delays.length);
  for (let arc = from.length - 1; arc >= 0; arc--) {
    const weight = behind[to[arc]] * discount[arc];
    behind[from[arc]] = Math.min(1e100, behind[from[arc]] + weight);
    if (connection[arc] !== NONE)
      shares[connection[arc]] += Math.min(1, (ahead[from[arc]] * weight) / total);
  }
  return shares;
}

/** Most arcs either set their vertex's time or are far from it, and need no exponential. */
function discountFor(lead: number): number {
  return lead === 0 ? 1 : lead > NEGLIGIBLE_LEAD ? 0 : Math.exp(-lead);
}
