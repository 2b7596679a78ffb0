/** Gives critical signals the fast pins of their LUTs, as far as the wiring inside a block lets it. */
import { largest } from "../../../base/arrays";
import { BlockGraph, type InnerPin } from "../../fabric/blocks/block-graph";
import { LUT_MODEL } from "../../fabric/blocks/block-type";
import { constrained } from "../timing/constrain";
import { analyseTiming } from "../timing/static-timing";
import { type BlockDesign, blockDesign, wiresOf } from "./block-design";
import { CellTypes } from "./cell-types";
import type { CellId } from "./cells";
import type { BlockWires, FilledBlock } from "./filled-block";
import type { WiringTerms } from "./open-block";
import { seatings } from "./pack-blocks";
import { termsOf, wireBlock } from "./rewire";

const ROUNDS = 4;
const PASSES = 40;
/** In pins of the router: what the slowest pin costs a signal on the critical path. */
const CRITICAL_PENALTY = 40;
const CRITICALITY_EXPONENT = 6;
/** What was critical must not lose its pin in the next round. */
const MEMORY = 0.7;

/** `delays` are those of the connections, which stay as they are. */
export function withPinsByCriticality<Design extends BlockDesign>(
  design: Design,
  delays: Float64Array,
): Design {
  const { architecture, netlist } = design;
  const isUneven = architecture.tiling.blocks.map(
    ({ type }, at) =>
      design.inside.blocks.some((block) => block.type === at) && hasUnevenLuts(BlockGraph.of(type)),
  );
  if (!isUneven.includes(true)) return design;
  const seatingOf = seatings(architecture.tiling, new CellTypes(netlist, architecture.tiling));
  const weights = new Map<string, number>();
  let [current, best] = [design, design];
  let shortest = Infinity;
  for (let round = 0; ; round++) {
    const criticalPath = reweigh(current, delays, weights);
    if (criticalPath < shortest) [best, shortest] = [current, criticalPath];
    if (round === ROUNDS) return best;
    const before = current;
    const blocks = before.inside.blocks.map((filled, block) => {
      if (!isUneven[filled.type]) return filled;
      const wires = wiresOf(before, block);
      const { entries, exit } = termsOf(wires);
      const terms = { entries, exit, choose: penalising(wires.graph, weights) };
      const rewired = wireBlock(seatingOf(filled.type).block, filled.seats, terms, PASSES);
      return rewired && outerPinsOf(wires, rewired) === outerPinsOf(wires, filled)
        ? rewired
        : filled;
    });
    current = constrained(
      { ...design, ...blockDesign(architecture, netlist, blocks) },
      design.timingGraph.constraints?.sdc,
    );
  }
}

function pinDelay(graph: BlockGraph, pin: InnerPin): number {
  return graph.delayThrough(pin, graph.pinsOf(graph.owner[pin], "output")[0]) ?? 0;
}

function hasUnevenLuts(graph: BlockGraph): boolean {
  return graph.primitives.some(
    (lut) =>
      graph.instances[lut].type.model?.name === LUT_MODEL &&
      new Set(graph.pinsOf(lut, "input").map((pin) => pinDelay(graph, pin))).size > 1,
  );
}

const keyOf = (lut: CellId, net: number): string => `${lut} ${net}`;

/** Weighs each input of each LUT, and returns the critical path. */
function reweigh(
  { netlist, timingGraph }: BlockDesign,
  delays: Float64Array,
  weights: Map<string, number>,
): number {
  const { from, to, delay, connection } = timingGraph;
  const { arrival, required, criticalPath } = analyseTiming(timingGraph, delays);
  const lutDriving = new Map(netlist.luts.map(({ output }, lut) => [output, lut]));
  to.forEach((vertex, arc) => {
    const lut = lutDriving.get(vertex);
    if (lut === undefined) return;
    const slack =
      required[vertex] - arrival[from[arc]] - delay[arc] - (delays[connection[arc]] ?? 0);
    const criticality = Math.min(1, Math.max(0, 1 - slack / criticalPath)) || 0;
    const key = keyOf(lut, from[arc]);
    weights.set(
      key,
      Math.max(criticality ** CRITICALITY_EXPONENT, MEMORY * (weights.get(key) ?? 0)),
    );
  });
  return criticalPath;
}

function penalising(
  graph: BlockGraph,
  weights: ReadonlyMap<string, number>,
): WiringTerms["choose"] {
  return ({ cell }, { net }, sink) => {
    if (sink.pins.length < 2) return sink;
    const seconds = sink.pins.map((pin) => pinDelay(graph, pin));
    const scale =
      (CRITICAL_PENALTY * (weights.get(keyOf(cell, net)) ?? 0)) / (largest(seconds) || 1);
    return { ...sink, penalties: seconds.map((own) => scale * own) };
  };
}

/** Equal for two wirings that need the same connections. */
function outerPinsOf({ graph }: BlockWires, { pins, nets }: FilledBlock): string {
  return Array.from(pins)
    .flatMap((pin, at) =>
      pin < graph.outerPins && graph.port[pin].kind !== "clock" ? `${pin} ${nets[at]}` : [],
    )
    .sort()
    .join();
}
