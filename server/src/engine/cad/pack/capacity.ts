import type { Cluster, Pin } from "../../fabric/architecture";
import { NONE } from "../../fabric/graph";
import type { NetId, Netlist } from "../../netlist/netlist";
import { type Element, inputsOf, outputOf } from "./packing";

function basePinCount(pins: readonly Pin[]): number {
  return pins.filter(({ spare }) => !spare).length;
}

/** Counts the LUTs, input pins and clocks that the elements of one cluster use. */
export class Capacity {
  readonly lutLimit: number;
  readonly inputLimit: number;
  private readonly driven = new Set<NetId>();
  private readonly entering = new Set<NetId>();
  private readonly clocks = new Set<NetId>();

  constructor(
    private readonly netlist: Netlist,
    readonly cluster: Cluster,
  ) {
    this.lutLimit = basePinCount(cluster.outputs);
    // K(N + 1) / 2 inputs fill nearly any cluster. Using more only crowds the channels around it.
    const enough = Math.ceil((cluster.lutSize * (this.lutLimit + 1)) / 2);
    this.inputLimit = Math.min(basePinCount(cluster.inputs), enough);
  }

  get isFull(): boolean {
    return this.driven.size >= this.lutLimit;
  }

  clear(): void {
    this.driven.clear();
    this.entering.clear();
    this.clocks.clear();
  }

  admits(element: Element): boolean {
    return this.shortage(element) === undefined;
  }

  /** Which limit the element would break, if any. */
  shortage(element: Element): string | undefined {
    if (this.isFull) return "no LUT is left";
    const inputs = inputsOf(this.netlist, element);
    if (inputs.length > this.cluster.lutSize) return "it has more inputs than a LUT";
    if (element.latch !== NONE && this.cluster.clocks === 0)
      return "it is a flip-flop, and the fabric's cluster has no flip-flop with a clock pin";
    if (element.latch !== NONE && this.clocks.size >= this.cluster.clocks) {
      if (!this.clocks.has(this.netlist.latches[element.latch].clock))
        return "no clock pin is left";
    }
    const output = outputOf(this.netlist, element);
    let entering = this.entering.size - (this.entering.has(output) ? 1 : 0);
    for (const net of inputs) {
      if (net !== output && !this.driven.has(net) && !this.entering.has(net)) entering++;
    }
    return entering > this.inputLimit ? "too few input pins are left" : undefined;
  }

  add(element: Element): void {
    const output = outputOf(this.netlist, element);
    this.driven.add(output);
    this.entering.delete(output);
    for (const net of inputsOf(this.netlist, element))
      if (!this.driven.has(net)) this.entering.add(net);
    if (element.latch !== NONE) this.clocks.add(this.netlist.latches[element.latch].clock);
  }
}
