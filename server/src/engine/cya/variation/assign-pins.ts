/** With every crosspoint known: the latest input of each critical LUT gets the pin that is fastest for it. */
import { range } from "../../../base/arrays";
import { rowOf } from "../../../base/rows";
import { type NodeId, NONE } from "../../fabric/graph";
import type { Negotiated } from "./negotiate";
import { lutCopies, type VariedDesign } from "./varied-design";

const PASSES = 3;
/** As a share of the period: a LUT with more slack is left alone. */
const NEAR_CRITICAL = 0.1;

/** Never slower than `start`. */
export function withPinsAssigned(design: VariedDesign, start: Negotiated): Negotiated {
  const { bitstream, logic } = design;
  const { from, connection } = bitstream.timingGraph;
  const { lutSize } = bitstream.architecture.cluster;
  const { paths, lutPins } = start.mapping;
  const copies = lutCopies(bitstream, logic, start.mapping);
  const sourceOf = (arc: number): NodeId =>
    connection[arc] === NONE
      ? lutPins[from[arc]]
      : paths[connection[arc]][paths[connection[arc]].length - 1];
  let [best, mapping] = [start, start.mapping];
  for (let pass = 0; pass < PASSES; pass++) {
    const { arrival, required, criticalPath } = design.timing(mapping);
    const delays = design.arcDelays(mapping);
    const forms = new Map(mapping.forms);
    for (const [net, own] of lutPins.entries()) {
      const vertex = logic.capture.get(net) ?? net;
      if (logic.home[net] === NONE) continue;
      if (required[vertex] - arrival[vertex] > NEAR_CRITICAL * criticalPath) continue;
      const atCrossbar = (arc: number): number =>
        arrival[from[arc]] +
        delays[arc] -
        design.crosspointExcess(sourceOf(arc), own, design.offsetOf(arc, own, mapping.forms));
      const arcs = [...rowOf(logic.inputArcs, net)].sort((a, b) => atCrossbar(b) - atCrossbar(a));
      for (const lut of [own, ...(copies.get(net) ?? [])]) {
        const inputs = range(0, lutSize).fill(NONE);
        for (const arc of arcs) {
          const input = logic.inputOfArc[arc];
          const timeTo = (pin: number): number =>
            design.crosspointExcess(sourceOf(arc), lut, (pin - input + lutSize) % lutSize);
          const free = range(0, lutSize).filter((pin) => inputs[pin] === NONE);
          inputs[free.reduce((a, b) => (timeTo(b) < timeTo(a) ? b : a))] = input;
        }
        forms.set(lut, { inputs });
      }
    }
    mapping = { ...mapping, forms };
    const period = design.period(mapping);
    if (period < best.period) best = { mapping, period };
  }
  return best;
}
