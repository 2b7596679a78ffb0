/** Which clocks a netlist has, and what VPR asks of them when there are no constraints. */
import { groupBy } from "../../../base/group";
import { type NetId, type Netlist, NO_NET } from "../../netlist/netlist";
import type { TimingRules } from "./path-groups";
import type { Clock, PathEnds } from "./timing-graph";

export const IO_CLOCK = "virtual_io_clock";

export function clockName({ netNames }: Netlist, net: NetId): string {
  return net === NO_NET ? "clock" : netNames[net];
}

/** The nets at the clock pins of registers. */
export function clockNetsOf({ launches, captures }: PathEnds): NetId[] {
  const nets = new Set<NetId>();
  for (const pins of [launches, captures]) for (const { clock } of pins) nets.add(clock);
  return [...nets].sort((a, b) => a - b);
}

/** Follows clocks back through the LUTs that invert or gate them. */
export class ClockTracer {
  private readonly lutInputs: ReadonlyMap<NetId, readonly NetId[]>;

  constructor({ luts }: Netlist) {
    this.lutInputs = new Map(luts.map(({ output, inputs }) => [output, inputs]));
  }

  /** The net and all that reaches it through LUTs, but nothing behind a net at which it `stops`. */
  upstream(net: NetId, stops: (net: NetId) => boolean = () => false): NetId[] {
    const found = new Set([net]);
    for (const next of found)
      if (!stops(next)) for (const input of this.lutInputs.get(next) ?? []) found.add(input);
    return [...found];
  }

  /** The net before any buffers and inverters. */
  unbuffered(net: NetId): NetId {
    return this.upstream(net, (next) => this.lutInputs.get(next)?.length !== 1).at(-1) ?? net;
  }
}

/** By source: the nets at clock pins that follow it. A gated clock follows the one that it gates. */
export function clockDomainsOf(netlist: Netlist, nets: readonly NetId[]): Map<NetId, NetId[]> {
  if (nets.length === 0) return new Map();
  const tracer = new ClockTracer(netlist);
  const sources = new Set(nets.map((net) => tracer.unbuffered(net)));
  const sourcesBehind = (net: NetId): NetId[] =>
    tracer.upstream(net).filter((other) => sources.has(other));
  return groupBy(nets, (net) => {
    const roots = sourcesBehind(net).filter((source) => sourcesBehind(source).length === 1);
    return roots.length === 1 ? roots[0] : tracer.unbuffered(net);
  });
}

/**
 * Every clock is to be as fast as possible, and paths from one to another are not timed. Ports are
 * on the only clock, or else on a virtual one.
 */
export function defaultRules(netlist: Netlist, clockNets: readonly NetId[]): TimingRules {
  const clocks: Clock[] = [...clockDomainsOf(netlist, clockNets)].map(([source, nets]) => ({
    name: clockName(netlist, source),
    period: 0,
    nets,
  }));
  if (clocks.length !== 1) clocks.push({ name: IO_CLOCK, period: 0, nets: [] });
  const clock = clocks.length - 1;
  return {
    clocks,
    inputDelays: netlist.inputs.map((_, port) => ({ port, clock, delay: 0 })),
    outputDelays: netlist.outputs.map((_, port) => ({ port, clock, delay: 0 })),
    limit: (from, to) => (from === to || from === clock || to === clock ? 0 : undefined),
  };
}
