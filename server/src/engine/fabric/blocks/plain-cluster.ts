/** Recognises the blocks for which the flow has a faster way. */
import { Memo } from "../../../base/memo";
import { rowOf } from "../../../base/rows";
import type { BlockGraph, InnerPin, InstanceId } from "./block-graph";
import { LATCH_MODEL, LUT_MODEL } from "./block-type";
import { fanInOf, fanOutOf, feedbackOf } from "./symmetry";

/** One LUT with its flip-flop, and the pin of the block that they drive. */
export interface PlainElement {
  readonly lut: InstanceId;
  readonly latch: InstanceId;
  readonly output: InnerPin;
}

/**
 * The elements, in the order of their pins, if the block is nothing but equal LUTs behind a full
 * crossbar, each with a flip-flop that only it feeds and with one output pin.
 */
export function plainElementsOf(graph: BlockGraph): PlainElement[] | undefined {
  const { instances } = graph;
  const holding = (model: string): InstanceId[] =>
    graph.primitives.filter((at) => instances[at].type.model?.name === model);
  const [luts, latches] = [holding(LUT_MODEL), holding(LATCH_MODEL)];
  const [inputs, outputs] = [graph.pinsOf(0, "input"), graph.pinsOf(0, "output")];
  const isOfOneType = (list: readonly InstanceId[]): boolean =>
    list.length === outputs.length &&
    list.every((at) => instances[at].type === instances[list[0]].type);
  const hasPlainParts =
    instances.every(({ type }) => type.modes.length <= 1) &&
    graph.primitives.length === 2 * outputs.length &&
    isOfOneType(luts) &&
    isOfOneType(latches);
  if (!hasPlainParts || !hasEvenDelays(graph) || luts.length === 0) return undefined;

  const lutInputs = luts.flatMap((lut) => graph.pinsOf(lut, "input"));
  const reachOf = (instance: InstanceId): Uint8Array =>
    graph.reachedFrom(graph.pinsOf(instance, "output"), false);
  const entered = graph.reachedFrom(inputs.slice(0, 1), false);
  const dataPin = (latch: InstanceId): InnerPin => graph.pinsOf(latch, "input")[0];
  const elements = luts.flatMap((lut, rank) => {
    const latch = latches[rank];
    const [fromLut, fromLatch] = [reachOf(lut), reachOf(latch)];
    const exits = outputs.filter((pin) => fromLut[pin] || fromLatch[pin]);
    const isPlain =
      exits.length === 1 &&
      [...exits, ...lutInputs].every((pin) => fromLut[pin] && fromLatch[pin]) &&
      latches.every((other) => Boolean(fromLut[dataPin(other)]) === (other === latch)) &&
      !entered[dataPin(latch)];
    return isPlain ? { lut, latch, output: exits[0] } : [];
  });
  const isCrossbar =
    lutInputs.every((pin) => entered[pin]) &&
    areAlike(inputs, (pin) => fanOutOf(graph, pin)) &&
    areAlike(lutInputs, (pin) => fanInOf(graph, chooserBefore(graph, pin))) &&
    new Set(lutInputs.map((pin) => chooserBefore(graph, pin))).size === lutInputs.length &&
    areAlike(outputs, (pin) => feedbackOf(graph, graph.from[rowOf(graph.into, pin)[0]] ?? pin));
  return isCrossbar && new Set(elements.map(({ output }) => output)).size === luts.length
    ? elements.sort((a, b) => a.output - b.output)
    : undefined;
}

/** Outside its LUTs, all the pins of a port must be timed alike, and the clock must take no time. */
function hasEvenDelays(graph: BlockGraph): boolean {
  const delays = new Memo<number>();
  return graph.to.every((to, edge) => {
    if (graph.isThroughLut(edge)) return true;
    const [from, delay] = [graph.from[edge], graph.delay[edge]];
    const source = `${graph.instances[graph.owner[from]].type.name} ${graph.port[from].kind}`;
    return (
      delay ===
      (graph.port[to].kind === "clock" ? 0 : delays.get(graph.port[to], source, () => delay))
    );
  });
}

function areAlike(pins: readonly InnerPin[], describe: (pin: InnerPin) => string): boolean {
  return new Set(pins.map(describe)).size === 1;
}

/** The nearest pin before this one that has a choice of drivers. */
function chooserBefore(graph: BlockGraph, pin: InnerPin): InnerPin {
  for (let hops = 0; hops < graph.instances.length && rowOf(graph.into, pin).length === 1; hops++)
    pin = graph.from[rowOf(graph.into, pin)[0]];
  return pin;
}
