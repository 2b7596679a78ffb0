/** Times each group of paths as a graph of its own, and sets the time that it should aim for. */
import { largest } from "../../../base/arrays";
import { NONE } from "../../fabric/graph";
import { type DelayGraph, longestArrivals } from "./longest-paths";
import type { Clock, GroupEnd, PathGroup, TimingGraph } from "./timing-graph";

interface GroupPart {
  readonly group: PathGroup;
  /**
   * The group's vertices and arcs, and then one arc from each of its ends to one last vertex. Each
   * arc has a connection of its own, whose delay is in `partDelays`.
   */
  readonly part: DelayGraph;
  readonly partDelays: Float64Array;
  /** Added to every path, so that no time is negative and no vertex is later than the last. */
  readonly shift: number;
  /** By vertex of the part. */
  readonly arrival: Float64Array;
  /** The delay of its longest path, with all that the constraints add. */
  readonly longest: number;
}

export interface GroupTiming extends GroupPart {
  /** The clock whose report lists it: the capturing one, unless only that is virtual. */
  readonly clock: number;
  /** Its limit, or the period that its clock reaches if that is to be as fast as possible. */
  readonly period: number;
  /**
   * The time against which its paths are weighed. Where all limits are met, they all shrink by one
   * factor until one is only just met. A limit that is missed grows to the longest path.
   */
  readonly aim: number;
}

export function timeGroups(graph: TimingGraph, delays: Float64Array): GroupTiming[] {
  const { clocks = [], groups = [] } = graph.constraints ?? {};
  const parts = groups.map((group) => partOf(graph, delays, group));
  const reached = new Float64Array(clocks.length);
  let usedShare = 0;
  for (const { group, longest } of parts) {
    const clock = clockOf(clocks, group);
    if (group.limit > 0) usedShare = Math.max(usedShare, longest / group.limit);
    else reached[clock] = Math.max(reached[clock], longest);
  }
  return parts.map((part) => {
    const clock = clockOf(clocks, part.group);
    const { limit } = part.group;
    const period = limit > 0 ? limit : reached[clock];
    const aim = Math.max(part.longest, limit > 0 ? limit * Math.min(1, usedShare) : period);
    return { ...part, clock, period, aim };
  });
}

/** Of at least one group. As in VPR, "as fast as possible" counts as a limit of zero. */
export function leastSlackOf(groups: readonly GroupTiming[]): GroupTiming {
  const slackOf = ({ group, longest }: GroupTiming): number => group.limit - longest;
  return groups.reduce((worst, other) => (slackOf(other) < slackOf(worst) ? other : worst));
}

function clockOf(clocks: readonly Clock[], { launchClock, captureClock }: PathGroup): number {
  const isVirtual = (clock: number): boolean => clocks[clock].nets.length === 0;
  return isVirtual(captureClock) && !isVirtual(launchClock) ? launchClock : captureClock;
}

function partOf(graph: TimingGraph, delays: Float64Array, group: PathGroup): GroupPart {
  const { vertices, arcs, starts, ends } = group;
  const count = arcs.length + ends.length;
  const [from, to, connection] = [0, 1, 2].map(() => new Int32Array(count));
  const [delay, partDelays] = [0, 1].map(() => new Float64Array(count));
  from.set(group.from);
  to.fill(vertices.length).set(group.to);
  for (let at = 0; at < count; at++) connection[at] = at;
  let leastArc = 0;
  for (let at = 0; at < arcs.length; at++) {
    const routed = graph.connection[arcs[at]];
    delay[at] = graph.delay[arcs[at]];
    partDelays[at] = routed === NONE ? 0 : delays[routed];
    if (delay[at] < leastArc) leastArc = delay[at];
  }

  const clockDelay = ({ clockConnection }: GroupEnd): number =>
    clockConnection === NONE ? 0 : delays[clockConnection];
  const startTimes = starts.map(
    (end) => graph.launch[vertices[end.at]] + group.launchOffset + end.delay + clockDelay(end),
  );
  const endTimes = ends.map((end) => group.captureOffset + end.delay - clockDelay(end));
  // An arc to a register is negative where the clock takes longer to get there than the data.
  const startShift = largest(startTimes.map((time) => -time)) - leastArc;
  const endShift = largest(endTimes.map((time) => -time)) - leastArc;
  const launch = new Float64Array(vertices.length + 1);
  starts.forEach(({ at }, start) => {
    launch[at] = Math.max(launch[at], startTimes[start] + startShift);
  });
  ends.forEach(({ at }, end) => {
    from[arcs.length + end] = at;
    delay[arcs.length + end] = endTimes[end] + endShift;
  });
  const part = { launch, from, to, delay, connection };
  const { arrival } = longestArrivals(part, partDelays);
  const shift = startShift + endShift;
  const longest = arrival[vertices.length] - shift;
  return { group, part, partDelays, shift, arrival, longest };
}
