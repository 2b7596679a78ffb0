/** Sorts the paths of a timing graph into groups, by their clocks and by the time that they have. */
import { range } from "../../../base/arrays";
import { groupBy } from "../../../base/group";
import { NONE } from "../../fabric/graph";
import type { Netlist } from "../../netlist/netlist";
import type { Clock, PathEnds, PathGroup, RegisterPin, TimingGraph } from "./timing-graph";

/** How long after an edge of a clock an input changes, or how long before one an output must. */
export interface PortDelay {
  /** An index into the netlist's inputs or outputs. */
  readonly port: number;
  readonly clock: number;
  readonly delay: number;
}

/** What constraints ask of a design. A clock is known by its index, and times are in seconds. */
export interface TimingRules {
  readonly clocks: readonly Clock[];
  readonly inputDelays: readonly PortDelay[];
  readonly outputDelays: readonly PortDelay[];
  /** The time from launch to capture. Nothing if such paths are false. */
  limit(launchClock: number, captureClock: number, pin?: RegisterPin): number | undefined;
  /** What latency and uncertainty add to a path, at its start and at its end. */
  launchOffset?(launchClock: number): number;
  captureOffset?(launchClock: number, captureClock: number): number;
}

interface ClockedEnd {
  readonly vertex: number;
  readonly clock: number;
  readonly delay: number;
  readonly pin?: RegisterPin;
}

export function pathGroupsOf(
  graph: TimingGraph,
  { launches, captures, outputs }: PathEnds,
  netlist: Netlist,
  rules: TimingRules,
): PathGroup[] {
  const clocksOfNet = groupBy(
    rules.clocks.flatMap(({ nets }, clock) => nets.map((net) => ({ net, clock }))),
    ({ net }) => net,
  );
  const clocked = (pin: RegisterPin): ClockedEnd[] =>
    (clocksOfNet.get(pin.clock) ?? []).map(({ clock }) => ({
      vertex: pin.vertex,
      clock,
      delay: 0,
      pin,
    }));
  const allStarts: ClockedEnd[] = [
    ...launches.flatMap(clocked),
    ...rules.inputDelays.map((input) => ({ ...input, vertex: netlist.inputs[input.port] })),
  ];
  const allEnds: ClockedEnd[] = [
    ...captures.flatMap(clocked),
    ...rules.outputDelays.map((output) => ({ ...output, vertex: outputs[output.port] })),
  ];
  const allArcs = range(0, graph.from.length);

  return [...groupBy(allStarts, ({ clock }) => clock)].flatMap(([launchClock, starts]) => {
    const ahead = cone(graph, starts, allArcs, graph.from, graph.to);
    const backwards = ahead.arcs.toReversed();
    const timed = allEnds.flatMap((end) => {
      const limit = ahead.has[end.vertex]
        ? rules.limit(launchClock, end.clock, end.pin)
        : undefined;
      return limit === undefined ? [] : { ...end, limit };
    });
    return [...groupBy(timed, ({ clock, limit }) => `${clock} ${limit}`).values()].map((ends) => {
      const { clock: captureClock, limit } = ends[0];
      const behind = cone(graph, ends, backwards, graph.to, graph.from);
      const arcs = Int32Array.from(behind.arcs).reverse();
      const vertices = Int32Array.from(behind.vertices);
      const index = new Map(behind.vertices.map((vertex, at) => [vertex, at]));
      const indexOf = (vertex: number): number => index.get(vertex) ?? NONE;
      const within = (list: readonly ClockedEnd[]): PathGroup["ends"] =>
        list
          .filter(({ vertex }) => behind.has[vertex])
          .map(({ vertex, delay, pin }) => ({
            at: indexOf(vertex),
            delay,
            clockConnection: pin?.clockConnection ?? NONE,
          }));
      return {
        launchClock,
        captureClock,
        limit,
        launchOffset: rules.launchOffset?.(launchClock) ?? 0,
        captureOffset: rules.captureOffset?.(launchClock, captureClock) ?? 0,
        starts: within(starts),
        ends: within(ends),
        vertices,
        arcs,
        from: arcs.map((arc) => indexOf(graph.from[arc])),
        to: arcs.map((arc) => indexOf(graph.to[arc])),
      };
    });
  });
}

/** All that the seeds reach, by arcs that are in order from their `near` ends to their `far` ones. */
function cone(
  { launch }: TimingGraph,
  seeds: readonly ClockedEnd[],
  candidates: readonly number[],
  near: Int32Array,
  far: Int32Array,
): { has: Uint8Array; vertices: number[]; arcs: number[] } {
  const has = new Uint8Array(launch.length);
  const vertices: number[] = [];
  const reach = (vertex: number): void => {
    if (!has[vertex]) vertices.push(vertex);
    has[vertex] = 1;
  };
  for (const { vertex } of seeds) reach(vertex);
  const arcs = candidates.filter((arc) => {
    if (has[near[arc]]) reach(far[arc]);
    return has[near[arc]];
  });
  return { has, vertices, arcs };
}
