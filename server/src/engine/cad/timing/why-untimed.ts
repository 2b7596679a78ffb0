import { quoted } from "../../../formats/suggest";
import type { NetId } from "../../netlist/netlist";
import { rulesOf } from "./constrain";
import { clockName, clockNetsOf } from "./netlist-clocks";
import type { PortDelay } from "./path-groups";
import { capturesByInput } from "./slacks";
import type { RegisterPin, TimedNetlist } from "./timing-graph";

/** Why a net has no slack, as the end of a sentence. */
export function whyUntimed(design: TimedNetlist, net: NetId): string {
  const { netlist, timingGraph: graph } = design;
  const { ends, constraints } = graph;
  const seeds = [
    net,
    ...capturesByInput(design).flatMap(([input, vertex]) =>
      input === net && !graph.from.includes(net) ? vertex : [],
    ),
  ];
  const [ahead, behind] = [new Set(seeds), new Set(seeds)];
  graph.from.forEach((from, arc) => ahead.has(from) && ahead.add(graph.to[arc]));
  for (let arc = graph.from.length - 1; arc >= 0; arc--)
    if (behind.has(graph.to[arc])) behind.add(graph.from[arc]);

  const captures = ends?.captures.filter(({ vertex }) => ahead.has(vertex)) ?? [];
  const outputs = ends?.outputs.flatMap((vertex, port) => (ahead.has(vertex) ? port : [])) ?? [];
  if (captures.length + outputs.length === 0) {
    const clocks = ends ? clockNetsOf(ends) : netlist.latches.map(({ clock }) => clock);
    if (clocks.includes(net)) return "it is a clock, and no data path runs through it";
    if (clocks.some((clock) => ahead.has(clock))) return "it only gates or inverts a clock";
    if (graph.cuts.some(({ from }) => ahead.has(from)))
      return "it leads only to where a loop of LUTs is cut";
    return ahead.size === 1 ? "nothing reads it" : "it leads to no register or output";
  }
  const launches = ends?.launches.filter(({ vertex }) => behind.has(vertex)) ?? [];
  const inputs = netlist.inputs.flatMap((input, port) => (behind.has(input) ? port : []));
  if (!ends || launches.length + inputs.length === 0) return "it is constant";

  const { clocks, inputDelays, outputDelays } = rulesOf(netlist, ends, constraints?.sdc);
  const clocksAt = (
    pins: readonly RegisterPin[],
    ports: readonly number[],
    delays: readonly PortDelay[],
  ): string[] =>
    clocks.flatMap(({ name, nets }, at) =>
      pins.some(({ clock }) => nets.includes(clock)) ||
      delays.some(({ port, clock }) => clock === at && ports.includes(port))
        ? quoted(name)
        : [],
    );
  const lacking = (pins: readonly RegisterPin[], command: string, port: string): string =>
    pins.length > 0
      ? `no create_clock covers ${quoted(clockName(netlist, pins[0].clock))}`
      : `no ${command} covers ${quoted(port)}`;
  const [from, to] = [
    clocksAt(launches, inputs, inputDelays),
    clocksAt(captures, outputs, outputDelays),
  ];
  if (from.length === 0)
    return `${lacking(launches, "set_input_delay", netlist.netNames[netlist.inputs[inputs[0]]])}, where its paths start`;
  if (to.length === 0)
    return `${lacking(captures, "set_output_delay", netlist.outputs[outputs[0]]?.name)}, where its paths end`;
  const paths = `its paths run from ${from.join(", ")} to ${to.join(", ")}`;
  return constraints?.sdc === undefined
    ? `${paths}, and without an SDC file paths between clocks are not timed`
    : `${paths}, which the constraints make false or put in different clock groups`;
}
