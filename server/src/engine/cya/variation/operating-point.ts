/** A design at one supply voltage: its nominal timing, its power, and any of its chips. */
import { largest } from "../../../base/arrays";
import { Memo } from "../../../base/memo";
import { routedTiming } from "../../cad/timing/routed-timing";
import { type Chip, chipWithDefects } from "../../chip/chip";
import { ChipDelays } from "../../chip/chip-delays";
import type { DelayScale } from "../../chip/delay-scale";
import { SuppliedFabric } from "../../chip/supplied-fabric";
import { ChipVariation } from "../../chip/variation";
import { type Conditions, noShifts } from "../../device/device-model";
import { type Bitstream, budgetsOf } from "../bitstream";
import type { LogicMap } from "./logic-map";
import { Power } from "./power";
import { TestPlan } from "./test-plan";
import type { NominalTiming } from "./timed-tests";
import { baseMapping, VariedDesign } from "./varied-design";

export const PERFECT_CHIP: Chip = chipWithDefects([]);

const AS_BUILT = new Memo<{ criticalPath: number; budgets: Float64Array }>();

/**
 * At the nominal supply. Delays that are derived follow today's device model, and stored budgets
 * the one that they were made with. If no base path needs all of its budget, they are made again.
 */
function timingAsBuilt(bitstream: Bitstream): { criticalPath: number; budgets: Float64Array } {
  return AS_BUILT.get(bitstream, "", () => {
    const { criticalPath, delays } = routedTiming(bitstream);
    const { budgets, architecture } = bitstream;
    const tightest = largest(delays.map((delay, at) => delay / budgets[at] || 0));
    const isStale = architecture.technology !== undefined && Math.abs(tightest - 1) > 1e-3;
    return { criticalPath, budgets: isStale ? budgetsOf(bitstream, delays) : budgets };
  });
}

export class OperatingPoint {
  readonly fabric: SuppliedFabric;
  /** The chip without variation or defects. */
  readonly nominalDesign: VariedDesign;
  readonly nominal: NominalTiming;
  private knownPlan?: TestPlan;
  private readonly powers = new Map<SuppliedFabric, Power>();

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
    const { criticalPath, budgets } = timingAsBuilt(bitstream);
    const stretch = timing.criticalPath / criticalPath || 1;
    const [crosspoint, asBuilt] = [steady.model, steady.reference].map(({ cluster }) =>
      cluster.crossbarDelay(noShifts(cluster.crossbarTransistors)),
    );
    this.nominal = {
      ...timing,
      budgets: budgets.map((budget) => budget * stretch),
      crosspoint: (logic.parts.crossbar * crosspoint) / asBuilt,
    };
  }

  get plan(): TestPlan {
    return (this.knownPlan ??= new TestPlan(this.nominalDesign, this.nominal));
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

  /** Of the chips that vary, or of the one that does not. */
  powerOf({ chip: { fabric } }: VariedDesign): Power {
    const power = this.powers.get(fabric) ?? new Power(this.bitstream, this.logic, fabric);
    this.powers.set(fabric, power);
    return power;
  }
}
