/**
 * Static timing analysis, as placement, routing, budgets and repairs see it. Times are in seconds.
 *
 * Under constraints, paths have different times to settle. A slack is then scaled so that its ratio
 * to the critical path is the share of its own path's time that is to spare. `slacksOf` in
 * `slacks.ts` gives the slacks that a user reads.
 */
import { NONE } from "../../fabric/graph";
import { type GroupTiming, leastSlackOf, timeGroups } from "./group-timing";
import { longestArrivals, longestPaths, longestPathShares, type Timing } from "./longest-paths";
import type { TimingGraph } from "./timing-graph";

export type { Timing };

/** A path this slow is broken, and no constraint excuses that. */
const BROKEN = 1e3;

/** Nothing where every path counts alike: without constraints, or if they time no path. */
function groupsOf(graph: TimingGraph, delays: Float64Array): GroupTiming[] | undefined {
  if (!graph.constraints?.groups.length) return undefined;
  return longestArrivals(graph, delays).criticalPath < BROKEN
    ? timeGroups(graph, delays)
    : undefined;
}

/** As in VPR, the critical path is the one with the least slack. `delays` are by connection. */
export function arrivals(
  graph: TimingGraph,
  delays: Float64Array,
): Pick<Timing, "arrival" | "criticalPath"> {
  const longest = longestArrivals(graph, delays);
  const groups = groupsOf(graph, delays);
  return groups ? { ...longest, criticalPath: leastSlackOf(groups).longest } : longest;
}

export function analyseTiming(graph: TimingGraph, delays: Float64Array): Timing {
  const groups = groupsOf(graph, delays);
  if (!groups) return longestPaths(graph, delays);
  const { arrival } = longestArrivals(graph, delays);
  // Latency can leave a path with no delay at all, and slacks need something to be a share of.
  const criticalPath = Math.max(leastSlackOf(groups).longest, 1e-15);
  const required = arrival.map((time) => time + criticalPath);
  const slack = new Float64Array(delays.length).fill(criticalPath);
  for (const { group, part, partDelays, longest, aim, shift } of groups) {
    const timing = longestPaths(part, partDelays);
    const scaled = (spare: number): number =>
      (criticalPath * Math.max(0, spare + aim - longest)) / (aim + shift) || 0;
    group.vertices.forEach((vertex, at) => {
      const spare = scaled(timing.required[at] - timing.arrival[at]);
      required[vertex] = Math.min(required[vertex], arrival[vertex] + spare);
    });
    group.arcs.forEach((arc, at) => {
      const connection = graph.connection[arc];
      if (connection !== NONE)
        slack[connection] = Math.min(slack[connection], scaled(timing.slack[at]));
    });
    // Any delay of a routed clock is skew.
    for (const { clockConnection } of [...group.starts, ...group.ends])
      if (clockConnection !== NONE) slack[clockConnection] = 0;
  }
  return { criticalPath, arrival, required, slack };
}

/** By connection: 1 on the critical path, falling to 0 where slack is plentiful. */
export function criticalities({ criticalPath, slack }: Timing): Float64Array {
  const values = new Float64Array(slack.length);
  if (criticalPath > 0)
    for (let at = 0; at < slack.length; at++) values[at] = 1 - slack[at] / criticalPath;
  return values;
}

/** By connection: its share of the paths that are nearly critical. See `longestPathShares`. */
export function pathShares(
  graph: TimingGraph,
  delays: Float64Array,
  softness: number,
): Float64Array {
  const groups = groupsOf(graph, delays);
  if (!groups) return longestPathShares(graph, delays, softness);
  const relativeSoftness = softness / Math.abs(leastSlackOf(groups).longest || softness);
  const shares = new Float64Array(delays.length);
  for (const { group, part, partDelays, longest, aim, shift } of groups) {
    const own = relativeSoftness * (aim + shift) || 1;
    const weight = Math.exp((longest - aim) / own);
    const ofArcs = longestPathShares(part, partDelays, own);
    group.arcs.forEach((arc, at) => {
      const connection = graph.connection[arc];
      if (connection !== NONE)
        shares[connection] = Math.min(1, shares[connection] + weight * ofArcs[at]);
    });
  }
  return shares;
}
