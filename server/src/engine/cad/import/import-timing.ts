/** The timing graph of a design that VTR packed, from the delays that its architecture gives. */
import { leavesOf } from "../../../formats/vpr/net";
import type { XmlElement } from "../../../formats/xml/element";
import { NONE } from "../../fabric/graph";
import { type NetId, NO_NET } from "../../netlist/netlist";
import { type Arc, orderArcs, type TimingGraph } from "../timing/timing-graph";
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
  private readonly launch: number[];
  private readonly arcs: Arc[] = [];
  /** By net: from its primitive to the pin of its block. */
  private readonly exitDelay: Float64Array;

  constructor(
    private readonly logic: ImportedLogic,
    private readonly routes: ImportedRoutes,
    private readonly tracer: BlockTracer,
    private readonly onUnrouted: (origin: Origin) => void,
  ) {
    this.launch = logic.netlist.netNames.map(() => 0);
    this.exitDelay = new Float64Array(this.launch.length);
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
    return orderArcs(this.launch, this.arcs);
  }

  private addPrimitive(leaf: XmlElement, block: number): void {
    const { tracer, launch } = this;
    const type = tracer.primitiveOf(leaf);
    const outputs = tracer
      .usedPins(leaf, "outputs")
      .map((pin) => ({ pin, net: this.netOf(tracer.trace(pin)) }));
    // The clock is ideal between blocks, but takes time through its pad and within them.
    const [clock = 0] = tracer
      .usedPins(leaf, "clocks")
      .map((pin) => this.approach(pin, block).delay);
    const endpoint = (time = 0): number => launch.push(time) - 1;

    for (const { pin, net } of outputs) {
      const clockToOutput = tracer.registerDelay(type, "T_clock_to_Q", pin);
      if (clockToOutput !== undefined) launch[net] = clock + clockToOutput;
    }
    for (const input of tracer.usedPins(leaf, "inputs")) {
      const approach = this.approach(input, block);
      const setup =
        type.text("blif_model") === ".output" ? 0 : tracer.registerDelay(type, "T_setup", input);
      if (setup !== undefined)
        this.arcs.push({ ...approach, to: endpoint(), delay: approach.delay + setup - clock });
      for (const { pin, net } of outputs) {
        const through = tracer.primitiveDelay(type, input, pin);
        if (through === undefined) continue;
        const innerSetup = tracer.registerDelay(type, "T_setup", pin);
        if (setup === undefined) {
          this.arcs.push({
            ...approach,
            to: innerSetup === undefined ? net : endpoint(),
            delay: approach.delay + through + (innerSetup === undefined ? 0 : innerSetup - clock),
          });
          continue;
        }
        // The path starts at the register behind the input.
        const time = (tracer.registerDelay(type, "T_clock_to_Q", input) ?? 0) + through;
        if (innerSetup === undefined) launch[net] = Math.max(launch[net], clock + time);
        else endpoint(time + innerSetup);
      }
    }
  }

  /** From the primitive that drives a pin. */
  private approach(pin: BlockPin, block: number): Omit<Arc, "to"> {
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
