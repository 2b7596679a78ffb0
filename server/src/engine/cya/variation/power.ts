/** What a mapping switches, and what a chip leaks, at one supply voltage. */
import normalQuantile from "@stdlib/stats-base-dists-normal-quantile";
import { sum } from "../../../base/arrays";
import { mix, toUnit } from "../../../base/random";
import { inputsOf, outputOf } from "../../cad/pack/packing";
import { chipKey } from "../../chip/chip";
import type { SuppliedFabric } from "../../chip/supplied-fabric";
import { Floorplan } from "../../fabric/floorplan";
import { nodeCount, type NodeId, NONE } from "../../fabric/graph";
import { JoinedNodes } from "../../fabric/import/joined-nodes";
import type { NetId } from "../../netlist/netlist";
import type { Bitstream } from "../bitstream";
import type { LogicMap } from "./logic-map";
import { lutCopies, type Mapping } from "./varied-design";

/** Keeps this draw apart from those of the defects and the thresholds. */
const LEAKAGE_STREAM = 0x1eac;

/** In sigmas: where a chip lies among all others by its leakage. It is the same at every voltage. */
export function leakageDeviation(seed: number, chip: number): number {
  const unit = toUnit(mix(chipKey(seed, chip), LEAKAGE_STREAM));
  return normalQuantile(Math.max(unit, 1e-9), 0, 1);
}

export class Power {
  private readonly capacitances: number[] = [];
  private wholeDie?: number;

  constructor(
    private readonly bitstream: Bitstream,
    private readonly logic: LogicMap,
    private readonly fabric: SuppliedFabric,
  ) {}

  /** In joules for one clock cycle. `activity` holds each net's transitions in a cycle. */
  dynamicEnergy(mapping: Mapping, activity: ArrayLike<number>): number {
    const { bitstream, fabric, capacitances } = this;
    const { netlist, packing } = bitstream;
    let farads = 0;
    this.forEachDriven(mapping, (node, net) => {
      farads += activity[net] * (capacitances[node] ??= fabric.switchedCapacitance(node));
    });
    const { lutInput, output, localWire, flipFlop } = fabric.model.cluster.capacitances();
    const copies = lutCopies(bitstream, this.logic, mapping);
    for (const element of packing.flat()) {
      const net = outputOf(netlist, element);
      const one =
        lutInput * sum(inputsOf(netlist, element).map((input) => activity[input])) +
        activity[net] * (output + localWire + (element.latch === NONE ? 0 : flipFlop));
      farads += one * (1 + (copies.get(net)?.length ?? 0));
    }
    return fabric.model.switchingEnergy(farads);
  }

  /**
   * In watts: of the whole die, or with ideal gating of only the LUTs and multiplexers that a
   * mapping uses. A sum over so many transistors is normal, and `deviation` is the chip's place in it.
   */
  leakage(deviation: number, gatedTo?: Mapping): number {
    const mean = gatedTo ? this.leakageInUse(gatedTo) : (this.wholeDie ??= this.dieLeakage());
    return Math.max(0, mean + deviation * this.fabric.model.leakageSpread(mean));
  }

  private dieLeakage(): number {
    const { architecture, graph } = this.bitstream;
    const clusters = Floorplan.of(architecture, graph.grid).spotsFor("cluster").length;
    return this.fabric.leakage(clusters * architecture.cluster.outputs.length);
  }

  private leakageInUse(mapping: Mapping): number {
    const { bitstream, fabric } = this;
    const copies = [...lutCopies(bitstream, this.logic, mapping).values()].flat();
    let watts = (bitstream.packing.flat().length + copies.length) * fabric.elementLeakage;
    this.forEachDriven(mapping, (node) => (watts += fabric.leakageAt(node)));
    return watts;
  }

  /** Visits each wire and input pin in use once. */
  private forEachDriven({ paths }: Mapping, visit: (node: NodeId, net: NetId) => void): void {
    const { graph, connections } = this.bitstream;
    const joined = JoinedNodes.of(graph);
    const isSeen = new Uint8Array(nodeCount(graph));
    paths.forEach((path, connection) => {
      const reach = (node: NodeId): void => {
        if (!isSeen[node]) visit(node, connections.net[connection]);
        isSeen[node] = 1;
      };
      for (let step = 1; step < path.length; step++) {
        reach(path[step]);
        joined?.groupOf(path[step]).forEach(reach);
      }
    });
  }
}
