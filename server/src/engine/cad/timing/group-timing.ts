/** Times each group of paths as a graph of its own, and sets the time that it should aim for. */
import { Memo } from "../../../base/memo";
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

type PartShape = Omit<DelayGraph, "launch" | "delay">;

/** A graph is timed thousands of times, so what no delay changes is made once. */
const shapes = new Memo<PartShape>();

function shapeOf(group: PathGroup): PartShape {
  const { vertices, arcs, ends } = group;
  const from = new Int32Array([...group.from, ...ends.map(({ at }) => at)]);
  const to = new Int32Array(from.length).fill(vertices.length, arcs.length);
  to.set(group.to);
  return { from, to, connection: from.map((_, at) => at) };
}

function partOf(graph: TimingGraph, delays: Float64Array, group: PathGroup): GroupPart {
  const { vertices, arcs, starts, ends } = group;
  const { from, to, connection } = shapes.get(group, "", () => shapeOf(group));
  const delay = new Float64Array(from.length);
  const partDelays = new Float64Array(from.length);
  const launch = new Float64Array(vertices.length + 1);
  // An arc to a register is negative where the clock takes longer to get there than the data.
  const margin = -copyArcDelays(graph, delays, arcs, delay, partDelays);
  const clockDelay = ({ clockConnection }: GroupEnd): number =>
    clockConnection === NONE ? 0 : delays[clockConnection];
  const startTime = (start: GroupEnd): number =>
    graph.launch[vertices[start.at]] + group.launchOffset + start.delay + clockDelay(start);
  const endTime = (end: GroupEnd): number => group.captureOffset + end.delay - clockDelay(end);

  const startShift = margin - starts.reduce((least, start) => Math.min(least, startTime(start)), 0);
  const endShift = margin - ends.reduce((least, end) => Math.min(least, endTime(end)), 0);
  for (const start of starts)
    launch[start.at] = Math.max(launch[start.at], startTime(start) + startShift);
  ends.forEach((end, at) => (delay[arcs.length + at] = endTime(end) + endShift));
  const part = { launch, from, to, delay, connection };
  const { arrival } = longestArrivals(part, partDelays);
  const shift = startShift + endShift;
  return { group, part, partDelays, shift, arrival, longest: arrival[vertices.length] - shift };
}

/** Returns the least fixed delay, or 0 if that is less. */
function copyArcDelays(
  graph: TimingGraph,
  delays: Float64Array,
  arcs: Int32Array,
  fixed: Float64Array,
  routed: Float64Array,
): number {
  let least = 0;
  for (let at = 0; at < arcs.length; at++) {
    const connection = graph.connection[arcs[at]];
    fixed[at] = graph.delay[arcs[at]];
    routed[at] = connection === NONE ? 0 : delays[connection];
    if (fixed[at] < least) least = fixed[at];
  }
  return least;
}
