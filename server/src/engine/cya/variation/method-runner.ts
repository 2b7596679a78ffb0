/** Runs the methods of chapters 6 and 7 on single chips. */
import { range } from "../../../base/arrays";
import type { LoadingMethod } from "../../../protocol/methods";
import { simulatedChip } from "../../chip/chip";
import { NEVER } from "../../chip/chip-delays";
import { switchingActivity } from "../../netlist/activity";
import { BaseUsage } from "../alternatives/base-usage";
import type { Bitstream } from "../bitstream";
import { Loader } from "../loader";
import { LogicMap } from "./logic-map";
import {
  type ChipTrial,
  type LoadingTools,
  METHOD_LOADS,
  type MethodOutcome,
  type VariationConditions,
} from "./methods";
import { OperatingPoint, PERFECT_CHIP } from "./operating-point";
import { baseMapping, type VariedDesign } from "./varied-design";

/** One method on one chip at one voltage. */
export interface Sample {
  readonly vdd: number;
  /** Null if the chip works at no speed. */
  readonly periodNs: number | null;
  readonly dynamicPj: number;
  readonly leakageMw: number;
  readonly pathsTested: number;
  readonly details?: MethodOutcome["details"];
}

export type ChipOutcomes = Partial<Record<LoadingMethod, Sample[]>>;

/** Each starts from the mapping of the one before it, and the first from that of `cya`. */
const COSTLY: readonly LoadingMethod[] = ["negotiated", "repair", "fullKnowledge"];

/** From 0.8 V down to 0.3 V. */
export const VOLTAGES = range(0, 11).map((step) => (80 - 5 * step) / 100);

/** Milliwatts times nanoseconds are picojoules. */
export function energyPj({ periodNs, dynamicPj, leakageMw }: Sample): number {
  return periodNs === null ? Infinity : dynamicPj + leakageMw * periodNs;
}

export function bestSample(samples: readonly Sample[]): Sample {
  return samples.reduce((best, sample) => (energyPj(sample) < energyPj(best) ? sample : best));
}

export class MethodRunner {
  private readonly logic: LogicMap;
  private readonly tools: LoadingTools;
  private readonly activity: ArrayLike<number>;
  private readonly points = new Map<number | undefined, OperatingPoint>();

  constructor(
    private readonly bitstream: Bitstream,
    private readonly conditions: VariationConditions,
  ) {
    this.logic = new LogicMap(bitstream);
    let usage: BaseUsage | undefined;
    this.tools = {
      base: baseMapping(bitstream, this.logic),
      loader: new Loader(bitstream),
      get usage() {
        return (usage ??= new BaseUsage(bitstream));
      },
    };
    this.activity = switchingActivity(bitstream.netlist, { seed: conditions.seed });
  }

  /** The chip without variation. */
  nominal(method: LoadingMethod, vdd = this.conditions.vdd): Sample {
    const point = this.pointAt(vdd);
    return this.sampleOf(this.trialOf(point, point.nominalDesign), method);
  }

  delays(chip: number, methods: readonly LoadingMethod[]): ChipOutcomes {
    const trial = this.trialOn(chip, this.conditions.vdd);
    return Object.fromEntries(methods.map((method) => [method, [this.sampleOf(trial, method)]]));
  }

  /** Lowers the voltage until it has twice failed to save energy. The costly methods start at CYA's best. */
  energies(chip: number, methods: readonly LoadingMethod[]): ChipOutcomes {
    const costly = COSTLY.slice(0, COSTLY.findLastIndex((method) => methods.includes(method)) + 1);
    const cheap = new Set(methods.map((method) => (COSTLY.includes(method) ? "cya" : method)));
    const outcomes: ChipOutcomes = {};
    const hasRisen = (method: LoadingMethod, patience: number): boolean => {
      const samples = outcomes[method] ?? [];
      return samples.length - samples.indexOf(bestSample(samples)) > patience;
    };
    for (const vdd of VOLTAGES) {
      const trial = this.trialOn(chip, vdd);
      for (const method of cheap) (outcomes[method] ??= []).push(this.sampleOf(trial, method));
      if ([...cheap].every((method) => hasRisen(method, 2))) break;
    }
    const highest = outcomes.cya && costly.length > 0 ? bestSample(outcomes.cya).vdd : 0;
    for (const vdd of VOLTAGES.filter((supply) => supply <= highest)) {
      const trial = this.trialOn(chip, vdd);
      let last = this.sampleOf(trial, "cya");
      for (const method of costly) {
        const sample = this.sampleOf(trial, method);
        // A faster mapping can switch more wire than its speed saves in leakage.
        last =
          energyPj(last) < energyPj(sample) ? { ...last, pathsTested: sample.pathsTested } : sample;
        (outcomes[method] ??= []).push(last);
      }
      if (costly.every((method) => hasRisen(method, 1))) break;
    }
    return outcomes;
  }

  private pointAt(supply: number | undefined): OperatingPoint {
    const point =
      this.points.get(supply) ??
      new OperatingPoint(this.bitstream, this.logic, { supply, sigma: this.conditions.sigma });
    this.points.set(supply, point);
    return point;
  }

  private trialOn(chip: number, vdd: number | undefined): ChipTrial {
    const { seed, defects, scaled } = this.conditions;
    const point = this.pointAt(vdd);
    return this.trialOf(
      point,
      point.onChip(
        seed,
        chip,
        defects ? simulatedChip(defects, chip) : PERFECT_CHIP,
        scaled?.scaleOf(chip),
      ),
    );
  }

  private trialOf(point: OperatingPoint, design: VariedDesign): ChipTrial {
    const known: Partial<Record<LoadingMethod, MethodOutcome>> = {};
    const trial: ChipTrial = {
      tools: this.tools,
      point,
      design,
      outcomeOf: (method) => (known[method] ??= METHOD_LOADS[method](trial)),
    };
    return trial;
  }

  private sampleOf(trial: ChipTrial, method: LoadingMethod): Sample {
    const { point, design } = trial;
    const { mapping, period, ...rest } = trial.outcomeOf(method);
    return {
      vdd: point.fabric.model.supply,
      periodNs: period >= NEVER / 2 ? null : period * 1e9,
      dynamicPj: 1e12 * point.dynamicEnergy(mapping, this.activity),
      leakageMw: 1e3 * point.leakageOf(design),
      ...rest,
    };
  }
}
