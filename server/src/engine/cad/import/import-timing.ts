/** The timing graph of a design that VTR packed, from the delays that its architecture gives. */
import { leavesOf } from "../../../formats/vpr/net";
import type { XmlElement } from "../../../formats/xml/element";
import { NONE } from "../../fabric/graph";
import { type NetId, NO_NET } from "../../netlist/netlist";
import { type Approach, PrimitiveTiming, type TimedPin } from "../timing/primitive-timing";
import type { TimingGraph } from "../timing/timing-graph";
import type { BlockPin, BlockTracer, Origin } from "./block-tracer";
import type { ImportedLogic } from "./import-logic";
import type { ImportedRoutes } from "./import-routes";

/** `onUnrouted` is told of a net that enters a block without a connection. Global nets do. */
export function importTiming(
  logic: ImportedLogic,
  routes: ImportedRoutes,
  tracer: BlockTracer,
  onUnrouted: (origin: Origin) => void,
): TimingGraph {
  return new TimingImport(logic, routes, tracer, onUnrouted).run();
}

class TimingImport {
  private readonly timing: PrimitiveTiming;
  /** By net: from its primitive to the pin of its block. */
  private readonly exitDelay: Float64Array;

  constructor(
    private readonly logic: ImportedLogic,
    private readonly routes: ImportedRoutes,
    private readonly tracer: BlockTracer,
    private readonly onUnrouted: (origin: Origin) => void,
  ) {
    this.timing = new PrimitiveTiming(logic.netlist);
    this.exitDelay = new Float64Array(logic.netlist.netNames.length);
  }

  run(): TimingGraph {
    const { logic, tracer, exitDelay } = this;
    const blocks = logic.blocks.map((block) => block?.element);
    for (const pin of blocks.flatMap((element) =>
      element ? tracer.usedPins(element, "outputs") : [],
    )) {
      const origin = tracer.trace(pin);
      const net = this.netOf(origin);
      if (!origin.isExternal) exitDelay[net] = Math.max(exitDelay[net], origin.delay);
    }
    blocks.forEach((element, block) => {
      for (const leaf of element ? leavesOf(element) : []) this.addPrimitive(leaf, block);
    });
    return this.timing.finish();
  }

  private addPrimitive(leaf: XmlElement, block: number): void {
    const { tracer, logic } = this;
    const type = tracer.primitiveOf(leaf);
    const [inputs, outputs] = [tracer.usedPins(leaf, "inputs"), tracer.usedPins(leaf, "outputs")];
    if (type.text("blif_model") === ".output") {
      // The output pads are the last blocks.
      const port = block - logic.blocks.length + logic.netlist.outputs.length;
      for (const pin of inputs) this.timing.addOutput(port, this.approach(pin, block));
      return;
    }
    // A clock takes time through its pad and within blocks. Between them it is ideal, unless routed.
    const [clock] = tracer.usedPins(leaf, "clocks").map((pin) => this.approach(pin, block));
    const timed = (pin: BlockPin): TimedPin => {
      const [setup, clockToOutput] = (["T_setup", "T_clock_to_Q"] as const).map((tag) => {
        const seconds = tracer.registerDelay(type, tag, pin);
        return seconds === undefined ? undefined : { seconds, clock };
      });
      return { name: `${pin.port}[${pin.index}]`, setup, clockToOutput };
    };
    this.timing.add({
      outputs: outputs.map((pin) => ({ ...timed(pin), net: this.netOf(tracer.trace(pin)) })),
      inputs: inputs.map((pin) => ({ ...timed(pin), approach: this.approach(pin, block) })),
      through: (input, output) => tracer.primitiveDelay(type, inputs[input], outputs[output]),
    });
  }

  private approach(pin: BlockPin, block: number): Approach {
    const origin = this.tracer.trace(pin);
    const from = this.netOf(origin);
    if (!origin.isExternal) return { from, delay: origin.delay, connection: NONE };
    const connection = this.routes.connectionAt(block, origin.pin);
    if (connection === NONE) this.onUnrouted(origin);
    return { from, delay: this.exitDelay[from] + origin.delay, connection };
  }

  private netOf(origin: Origin): NetId {
    const net = this.logic.netNamed(origin.net.text);
    if (net === NO_NET) this.onUnrouted(origin);
    return net;
  }
}
