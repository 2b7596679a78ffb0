/** The paths with the least slack, stage by stage. */
import { NONE } from "../../fabric/graph";
import { pinName } from "./end-names";
import type { GroupTiming } from "./group-timing";
import { arcsLeadingTo } from "./longest-paths";
import { groupsAgainst } from "./slacks";
import type { GroupEnd, TimedNetlist } from "./timing-graph";

export interface PathStage {
  readonly kind: "clock" | "outside" | "launch" | "routing" | "logic" | "capture";
  /** Of the net or pin that it leads to, or what the constraints add. */
  readonly name: string;
  readonly delay: number;
  /** `NONE` but for routing. */
  readonly connection: number;
}

export interface WorstPath {
  readonly from: string;
  readonly to: string;
  /** Indices into the clocks of `constraintsOf`. */
  readonly launchClock: number;
  readonly captureClock: number;
  /** The time that it has, less the delays of its stages. */
  readonly slack: number;
  readonly period: number;
  /** Of the timing graph. */
  readonly arcs: readonly number[];
  readonly stages: readonly PathStage[];
}

interface Arrival {
  readonly timing: GroupTiming;
  readonly end: GroupEnd;
  readonly slack: number;
}

/** As in VPR, one path for each end point. `target` is the period for all that is to be as fast as possible. */
export function worstPaths(
  design: TimedNetlist,
  delays: Float64Array,
  count: number,
  target?: number,
): WorstPath[] {
  const byVertex = new Map<number, Arrival>();
  for (const timing of groupsAgainst(design, delays, target)) {
    const { group, part, arrival, shift, period } = timing;
    group.ends.forEach((end, at) => {
      const slack = period - (arrival[end.at] + part.delay[group.arcs.length + at] - shift);
      const vertex = group.vertices[end.at];
      if (slack < (byVertex.get(vertex)?.slack ?? Infinity))
        byVertex.set(vertex, { timing, end, slack });
    });
  }
  // Clocks that are as fast as they can be all have a slack of zero, and the slowest comes first.
  const rounded = ({ slack }: Arrival): number => Math.round(slack * 1e18);
  const names = endNames(design);
  return [...byVertex.values()]
    .sort((a, b) => rounded(a) - rounded(b) || b.timing.period - a.timing.period)
    .slice(0, count)
    .map((arrival) => pathTo(design, delays, arrival, names));
}

type EndNames = Record<"starts" | "ends", ReadonlyMap<number, string>>;

function endNames({ netlist, timingGraph: { ends } }: TimedNetlist): EndNames {
  return {
    starts: new Map([
      ...netlist.inputs.map(
        (net) => [net, pinName(netlist, { cell: net, pin: "inpad[0]" })] as const,
      ),
      ...(ends?.launches ?? []).map((pin) => [pin.vertex, pinName(netlist, pin)] as const),
    ]),
    ends: new Map([
      ...(ends?.outputs ?? []).map(
        (vertex, port) => [vertex, `out:${netlist.outputs[port].name}.outpad[0]`] as const,
      ),
      ...(ends?.captures ?? []).map((pin) => [pin.vertex, pinName(netlist, pin)] as const),
    ]),
  };
}

function pathTo(
  { netlist: { netNames }, timingGraph: graph }: TimedNetlist,
  delays: Float64Array,
  { timing, end, slack }: Arrival,
  names: EndNames,
): WorstPath {
  const { group, part, partDelays, arrival, period } = timing;
  const steps = arcsLeadingTo(part, partDelays, arrival, end.at);
  const arcs = steps.map((step) => group.arcs[step]);
  const first = steps.length > 0 ? group.from[steps[0]] : end.at;
  const clockDelay = ({ clockConnection }: GroupEnd): number =>
    clockConnection === NONE ? 0 : delays[clockConnection];
  const start = group.starts.find(({ at }) => at === first) ?? {
    at: first,
    delay: 0,
    clockConnection: NONE,
  };
  const nameOf = (vertex: number, known: ReadonlyMap<number, string>): string =>
    known.get(vertex) ?? netNames[vertex] ?? "a register or an output";
  const [from, to] = [
    nameOf(group.vertices[first], names.starts),
    nameOf(group.vertices[end.at], names.ends),
  ];

  const stage = (
    kind: PathStage["kind"],
    name: string,
    delay: number,
    connection = NONE,
  ): PathStage => ({ kind, name, delay, connection });
  const added = (kind: PathStage["kind"], name: string, delay: number): PathStage[] =>
    delay === 0 ? [] : [stage(kind, name, delay)];
  const stages = [
    ...added("clock", "latency of the launching clock", group.launchOffset),
    ...added("clock", "route of the launching clock", clockDelay(start)),
    ...added("outside", "input delay", start.delay),
    stage("launch", from, graph.launch[group.vertices[first]]),
    ...arcs.flatMap((arc) => {
      const [connection, vertex] = [graph.connection[arc], graph.to[arc]];
      const logic = stage(
        vertex < netNames.length ? "logic" : "capture",
        nameOf(vertex, names.ends),
        graph.delay[arc],
      );
      return connection === NONE
        ? logic
        : [stage("routing", netNames[graph.from[arc]], delays[connection], connection), logic];
    }),
    ...added("outside", "output delay", end.delay),
    ...added("clock", "route of the capturing clock", -clockDelay(end)),
    ...added("clock", "uncertainty, less latency of the capturing clock", group.captureOffset),
  ];
  const { launchClock, captureClock } = group;
  return { from, to, launchClock, captureClock, slack, period, arcs, stages };
}
