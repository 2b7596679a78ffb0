/** A design at one supply voltage: its nominal timing, its power, and any of its chips. */
import { sum } from "../../../base/arrays";
import { inputsOf, outputOf } from "../../cad/pack/packing";
import { routedTiming } from "../../cad/timing/routed-timing";
import { type Chip, chipWithDefects } from "../../chip/chip";
import { ChipDelays } from "../../chip/chip-delays";
import type { DelayScale } from "../../chip/delay-scale";
import { SuppliedFabric } from "../../chip/supplied-fabric";
import { ChipVariation } from "../../chip/variation";
import { type Conditions, noShifts } from "../../device/device-model";
import { Floorplan } from "../../fabric/floorplan";
import { NONE } from "../../fabric/graph";
import { JoinedNodes } from "../../fabric/import/joined-nodes";
import type { Bitstream } from "../bitstream";
import type { NominalTiming } from "./delay-tester";
import type { LogicMap } from "./logic-map";
import { baseMapping, type Mapping, VariedDesign } from "./varied-design";

export const PERFECT_CHIP: Chip = chipWithDefects([]);

export class OperatingPoint {
  readonly fabric: SuppliedFabric;
  /** The chip without variation or defects. */
  readonly nominalDesign: VariedDesign;
  readonly nominal: NominalTiming;
  private readonly leakages = new Map<SuppliedFabric, number>();
  private readonly capacitances: number[] = [];

  constructor(
    private readonly bitstream: Bitstream,
    private readonly logic: LogicMap,
    conditions: Conditions,
  ) {
    const { architecture, graph } = bitstream;
    this.fabric = new SuppliedFabric(architecture, graph, conditions);
    const steady = new SuppliedFabric(architecture, graph, { ...conditions, sigma: 0 });
    const [here, there] = [steady.model, steady.reference].map(({ cluster }) => {
      const shifts = noShifts(cluster.elementTransistors);
      return cluster.crossbarDelay(shifts) + cluster.lutDelay(shifts) + cluster.outputDelay(shifts);
    });
    this.nominalDesign = new VariedDesign(
      bitstream,
      logic,
      new ChipDelays(steady, new ChipVariation({ sigma: 0, seed: 0 }, 0), PERFECT_CHIP),
      here / there,
    );
    const timing = this.nominalDesign.timing(baseMapping(bitstream, logic));
    this.nominal = {
      ...timing,
      stretch: timing.criticalPath / routedTiming(bitstream).criticalPath || 1,
    };
  }

  onChip(seed: number, chip: number, defects: Chip, scale?: DelayScale): VariedDesign {
    const variation = new ChipVariation({ sigma: this.fabric.model.sigma, seed }, chip);
    return new VariedDesign(
      this.bitstream,
      this.logic,
      new ChipDelays(this.fabric, variation, defects, scale),
      this.nominalDesign.slowdown,
    );
  }

  /** In watts, of the whole die. */
  leakageOf({ chip: { fabric } }: VariedDesign): number {
    const { architecture, graph } = this.bitstream;
    const watts =
      this.leakages.get(fabric) ??
      fabric.leakage(Floorplan.of(architecture, graph.grid).spotsFor("cluster").length);
    this.leakages.set(fabric, watts);
    return watts;
  }

  /** In joules for one clock cycle. `activity` holds each net's transitions in a cycle. */
  dynamicEnergy({ paths }: Mapping, activity: ArrayLike<number>): number {
    const { netlist, packing, connections } = this.bitstream;
    const { fabric, capacitances } = this;
    const counted = new Set<number>();
    let farads = 0;
    const joined = JoinedNodes.of(fabric.graph);
    paths.forEach((path, connection) => {
      const charge = (node: number): void => {
        if (counted.has(node)) return;
        counted.add(node);
        farads +=
          activity[connections.net[connection]] *
          (capacitances[node] ??= fabric.switchedCapacitance(node));
      };
      for (let step = 1; step < path.length; step++) {
        charge(path[step]);
        joined?.groupOf(path[step]).forEach(charge);
      }
    });
    const { lutInput, output, localWire, flipFlop } = fabric.model.cluster.capacitances();
    for (const element of packing.flat()) {
      farads += lutInput * sum(inputsOf(netlist, element).map((net) => activity[net]));
      farads +=
        activity[outputOf(netlist, element)] *
        (output + localWire + (element.latch === NONE ? 0 : flipFlop));
    }
    return fabric.model.switchingEnergy(farads);
  }
}
