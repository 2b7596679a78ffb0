/** Packs LUTs and flip-flops into plain clusters, where counting pins tells what fits. */
import type { Progress } from "../../../base/progress";
import type { Architecture } from "../../fabric/architecture";
import { NONE } from "../../fabric/graph";
import type { Netlist } from "../../netlist/netlist";
import { connectionsOf } from "../connections";
import { DESIGN_RULES, DesignError } from "../design-error";
import { timingGraphOf } from "../timing/timing-graph";
import { Capacity } from "./capacity";
import { type Bin, clusterItems, type Items, LUT_DELAY } from "./clustering";
import { Hosts } from "./hosts";
import { Membership } from "./membership";
import { type Element, formElements, netsOf, outputOf, type Packing } from "./packing";
import { tradeSeats } from "./trade-seats";

const TIMING_WEIGHT = 1.3;
const UNIT_DELAYS = {
  inputPad: 0,
  outputPad: 0,
  clusterInputToLut: 0,
  feedback: 0,
  lutToClusterOutput: 0,
  lut: LUT_DELAY,
  lutAndSetup: LUT_DELAY,
  clockToOutput: 0,
};

export function pack(netlist: Netlist, architecture: Architecture, progress: Progress): Packing {
  const elements = formElements(netlist);
  const items = itemsOf(netlist, elements);
  const capacity = new Capacity(netlist, architecture.cluster);
  const bin = new ClusterBin(netlist, elements, capacity);
  const clusters = clusterItems(items, bin, (done) => progress(done / 2));
  const membership = new Membership(items, clusters, capacity, clockNumbers(netlist, elements));
  tradeSeats(items, membership, (done) => progress((1 + done) / 2));
  const packing = membership.clusters().map((members) => members.map((at) => elements[at]));
  return new Hosts(netlist, capacity).withoutStragglers(packing);
}

export function itemsOf(netlist: Netlist, elements: readonly Element[]): Items {
  const singles = elements.map((element) => [element]);
  const connections = connectionsOf(netlist, singles);
  return {
    connections,
    timingWeight: TIMING_WEIGHT,
    timingGraph: timingGraphOf(netlist, singles, connections, UNIT_DELAYS),
    nets: elements.map((element) => [...new Set(netsOf(netlist, element))]),
  };
}

function clockNumbers({ latches }: Netlist, elements: readonly Element[]): Int32Array {
  const numbers = new Map(latches.map(({ clock }, latch) => [clock, latch]));
  return Int32Array.from(elements, ({ latch }) =>
    latch === NONE ? NONE : (numbers.get(latches[latch].clock) ?? NONE),
  );
}

class ClusterBin implements Bin {
  constructor(
    private readonly netlist: Netlist,
    private readonly elements: readonly Element[],
    private readonly capacity: Capacity,
  ) {}

  get isFull(): boolean {
    return this.capacity.isFull;
  }

  open(seed: number): void {
    this.capacity.clear();
    if (!this.admits(seed)) throw this.misfit(seed);
    this.add(seed);
  }

  admits(element: number): boolean {
    return this.capacity.admits(this.elements[element]);
  }

  add(element: number): boolean {
    this.capacity.add(this.elements[element]);
    return true;
  }

  private misfit(element: number): DesignError {
    const net = outputOf(this.netlist, this.elements[element]);
    const message = `"${this.netlist.netNames[net]}" fits in no cluster: ${this.capacity.shortage(this.elements[element])}`;
    return new DesignError(DESIGN_RULES["does-not-fit"], message, { kind: "net" }, [
      { net, message },
    ]);
  }
}
