/** The pins of a LUT differ in delay, so the signal that comes last gets the fastest. */
import { range } from "../../base/arrays";
import { NONE } from "../fabric/graph";
import { isBlockDesign } from "./blocks/block-design";
import { withPinsByCriticality } from "./blocks/retime";
import type { PackedDesign, RoutedDesign } from "./design";
import type { Element, LutPins } from "./pack/packing";
import { connectionDelays } from "./timing/elmore";

/** Changes nothing outside the blocks. */
export function withFastestLutPins(design: RoutedDesign): RoutedDesign {
  if (design.imported) return design;
  const delays = connectionDelays(design.graph, design.connections, design.paths);
  if (isBlockDesign(design)) return withPinsByCriticality(design, delays);
  return design.architecture.delays.lutPins
    ? withLutPins(design, pinsByArrival(design, delays))
    : design;
}

/** Of plain clusters that have so far been timed by the mean of the pins. */
export function withLutPins<Design extends PackedDesign>(design: Design, lutPins: LutPins): Design {
  const { netlist, timingGraph } = design;
  const { lut: mean, lutPins: seconds = [] } = design.architecture.delays;
  const elementAt = elementsByVertex(design);
  const delay = timingGraph.delay.map((before, arc) => {
    const element = elementAt.get(timingGraph.to[arc]);
    if (!element) return before;
    const { lut } = element;
    const pin =
      lut === NONE
        ? pinsBySpeed(seconds)[0]
        : lutPins[lut][netlist.luts[lut].inputs.indexOf(timingGraph.from[arc])];
    return before - mean + (seconds[pin] ?? mean);
  });
  return { ...design, lutPins, timingGraph: { ...timingGraph, delay } };
}

export function pinsBySpeed(seconds: readonly number[]): number[] {
  return range(0, seconds.length).sort((a, b) => seconds[a] - seconds[b]);
}

/** Behind a full crossbar this makes every LUT's output as early as it can be. */
function pinsByArrival(design: PackedDesign, delays: Float64Array): LutPins {
  const { netlist, timingGraph: graph } = design;
  const { lut: mean, lutPins: seconds = [] } = design.architecture.delays;
  const fastest = pinsBySpeed(seconds);
  const elementAt = elementsByVertex(design);
  const lutPins = netlist.luts.map(({ inputs }) => fastest.slice(0, inputs.length));
  const arrival = graph.launch.slice();
  // The arcs into one vertex stand together.
  for (let first = 0, end = 0; first < graph.to.length; first = end) {
    const vertex = graph.to[first];
    while (graph.to[end] === vertex) end++;
    const { lut = NONE } = elementAt.get(vertex) ?? {};
    if (lut === NONE) continue;
    const times = new Map(
      range(first, end).map((arc) => [
        graph.from[arc],
        arrival[graph.from[arc]] + graph.delay[arc] - mean + (delays[graph.connection[arc]] ?? 0),
      ]),
    );
    const { inputs } = netlist.luts[lut];
    const timeOf = (input: number): number => times.get(inputs[input]) ?? 0;
    range(0, inputs.length)
      .sort((a, b) => timeOf(b) - timeOf(a))
      .forEach((input, rank) => {
        lutPins[lut][input] = fastest[rank];
        arrival[vertex] = Math.max(arrival[vertex], timeOf(input) + seconds[fastest[rank]]);
      });
  }
  return lutPins;
}

function elementsByVertex({ netlist, packing, timingGraph }: PackedDesign): Map<number, Element> {
  const captures = new Map(timingGraph.ends?.captures.map(({ cell, vertex }) => [cell, vertex]));
  return new Map(
    packing
      .flat()
      .map((element) => [
        element.latch === NONE
          ? netlist.luts[element.lut].output
          : (captures.get(netlist.latches[element.latch].output) ?? NONE),
        element,
      ]),
  );
}
