/** Slacks as a user reads them: against the limits of the constraints, or else the period that is reached. */
import { range } from "../../../base/arrays";
import { NONE } from "../../fabric/graph";
import { type NetId, NO_NET } from "../../netlist/netlist";
import { type GroupTiming, timeGroups } from "./group-timing";
import { longestPaths } from "./longest-paths";
import { clockName, clockNetsOf, IO_CLOCK } from "./netlist-clocks";
import type { Constraints, GroupEnd, TimedNetlist } from "./timing-graph";

/** Each is infinite where no path is timed. */
export interface Slacks {
  /** By connection. */
  readonly connections: Float64Array;
  /** By net: of the worst path through it, routed or not. */
  readonly nets: Float64Array;
}

/** `target` is the period for all that is to be as fast as possible. */
export function groupsAgainst(
  design: TimedNetlist,
  delays: Float64Array,
  target?: number,
): GroupTiming[] {
  const constraints = constraintsOf(design);
  return timeGroups({ ...design.timingGraph, constraints }, delays).map((timing) =>
    target !== undefined && timing.group.limit === 0 ? { ...timing, period: target } : timing,
  );
}

/** Its own, or the one clock and one group of a graph in which every path counts. */
export function constraintsOf({ netlist, timingGraph: graph }: TimedNetlist): Constraints {
  if (graph.constraints) return graph.constraints;
  const nets = graph.ends ? clockNetsOf(graph.ends) : netlist.latches.map(({ clock }) => clock);
  const vertices = range(0, graph.launch.length);
  const isEnd = new Uint8Array(vertices.length).fill(1, netlist.netNames.length);
  for (const vertex of graph.to) isEnd[vertex] = 1;
  for (const vertex of graph.from) isEnd[vertex] = 0;
  const endAt = (at: number): GroupEnd => ({ at, delay: 0, clockConnection: NONE });
  const group = {
    ...{ launchClock: 0, captureClock: 0, limit: 0, launchOffset: 0, captureOffset: 0 },
    starts: vertices.map(endAt),
    ends: vertices.filter((at) => isEnd[at]).map(endAt),
    vertices: Int32Array.from(vertices),
    arcs: Int32Array.from(graph.from.keys()),
    from: graph.from,
    to: graph.to,
  };
  const name =
    nets.length > 0
      ? clockName(netlist, nets.find((net) => netlist.inputs.includes(net)) ?? nets[0])
      : IO_CLOCK;
  return { clocks: [{ name, period: 0, nets }], groups: group.ends.length > 0 ? [group] : [] };
}

export function slacksOf(design: TimedNetlist, delays: Float64Array, target?: number): Slacks {
  const { netlist, timingGraph: graph } = design;
  const connections = new Float64Array(delays.length).fill(Infinity);
  const vertices = new Float64Array(graph.launch.length).fill(Infinity);
  for (const { group, part, partDelays, longest, period } of groupsAgainst(
    design,
    delays,
    target,
  )) {
    const { slack, required, arrival } = longestPaths(part, partDelays);
    const lower = (slacks: Float64Array, at: number, spare: number): void => {
      slacks[at] = Math.min(slacks[at], Math.max(0, spare) + (period - longest));
    };
    group.arcs.forEach((arc, at) => {
      if (graph.connection[arc] !== NONE) lower(connections, graph.connection[arc], slack[at]);
      lower(vertices, graph.from[arc], slack[at]);
    });
    for (const { at } of group.ends)
      if (group.vertices[at] >= netlist.netNames.length)
        lower(vertices, group.vertices[at], required[at] - arrival[at]);
  }
  const nets = vertices.slice(0, netlist.netNames.length);
  // A LUT and the flip-flop that alone reads it are one step, which has no vertex between them.
  for (const [net, vertex] of capturesByInput(design))
    nets[net] = Math.min(nets[net], vertices[vertex]);
  return { connections, nets };
}

/** For each flip-flop: the net at its input, and the vertex at which it captures. */
export function capturesByInput({ netlist, timingGraph }: TimedNetlist): [NetId, number][] {
  const inputOf = new Map(netlist.latches.map(({ output, input }) => [output, input]));
  return (timingGraph.ends?.captures ?? []).flatMap(({ cell, vertex }) => {
    const input = inputOf.get(cell) ?? NO_NET;
    return input === NO_NET ? [] : [[input, vertex] as [NetId, number]];
  });
}
