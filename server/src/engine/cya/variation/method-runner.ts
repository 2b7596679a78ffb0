/** Runs the methods of chapters 6 and 7 on single chips. */
import { range, sum } from "../../../base/arrays";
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
import { leakageDeviation } from "./power";
import { baseMapping } from "./varied-design";

/** One method on one chip at one voltage. */
export interface Sample {
  readonly vdd: number;
  /** Null if the chip works at no speed. */
  readonly periodNs: number | null;
  readonly pathsTested: number;
  readonly details?: MethodOutcome["details"];
}

export interface EnergySample extends Sample {
  readonly dynamicPj: number;
  readonly leakageMw: number;
}

export type ChipOutcomes<Of = Sample> = Partial<Record<LoadingMethod, Of[]>>;

/** Each starts from the mapping of the one before it, and the first from that of `cya`. */
const COSTLY: readonly LoadingMethod[] = ["negotiated", "repair", "fullKnowledge"];

/** From 0.8 V down to 0.3 V. */
export const VOLTAGES = range(0, 11).map((step) => (80 - 5 * step) / 100);

/** Milliwatts times nanoseconds are picojoules. */
export function energyPj({ periodNs, dynamicPj, leakageMw }: EnergySample): number {
  return periodNs === null ? Infinity : dynamicPj + leakageMw * periodNs;
}

export function bestSample(samples: readonly EnergySample[]): EnergySample {
  return samples.reduce((best, sample) => (energyPj(sample) < energyPj(best) ? sample : best));
}

type Derivation = Parameters<ChipTrial["with"]>[0];

export class MethodRunner {
  private readonly logic: LogicMap;
  private readonly tools: LoadingTools;
  private readonly points = new Map<number | undefined, OperatingPoint>();
  private readonly derived = new Map<Derivation, MethodRunner>();
  private activity?: ArrayLike<number>;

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
  }

  /** Those of one load in which every base path passes. */
  get testsPerLoad(): number {
    return this.pointAt(this.conditions.vdd).plan.baseTests.length;
  }

  /** Each method's period. Without a number, the chip is the one that does not vary. */
  delays(chip: number | undefined, methods: readonly LoadingMethod[]): ChipOutcomes {
    const trial = this.trialOn(chip, this.conditions.vdd);
    return Object.fromEntries(methods.map((method) => [method, [periodBy(method, trial)]]));
  }

  /**
   * Each method's energy at each of `supplies`. Without those, it lowers the voltage until that has
   * twice failed to save energy, and the costly methods start at CYA's best and stop after once.
   */
  energies(
    chip: number | undefined,
    methods: readonly LoadingMethod[],
    supplies?: readonly number[],
  ): ChipOutcomes<EnergySample> {
    const costly = COSTLY.slice(0, COSTLY.findLastIndex((method) => methods.includes(method)) + 1);
    const cheap = [...new Set(methods.map((method) => (COSTLY.includes(method) ? "cya" : method)))];
    const outcomes: ChipOutcomes<EnergySample> = {};
    const goesOn = (method: LoadingMethod, patience: number): boolean => {
      const samples = outcomes[method];
      if (supplies || !samples) return true;
      return samples.length - samples.indexOf(bestSample(samples)) <= patience;
    };
    const trials = new Map<number, ChipTrial>();
    const energyAt = (vdd: number, method: LoadingMethod): EnergySample => {
      const trial = trials.get(vdd) ?? this.trialOn(chip, vdd);
      // Only the costly methods come back to a voltage.
      if (costly.length === 0) trials.clear();
      trials.set(vdd, trial);
      return this.energyBy(method, trial, chip);
    };
    for (const vdd of supplies ?? VOLTAGES)
      for (const method of cheap.filter((one) => goesOn(one, 2)))
        (outcomes[method] ??= []).push(energyAt(vdd, method));

    const { cya } = outcomes;
    if (!cya || costly.length === 0) return outcomes;
    // They are charged with all of CYA's search, once, and then with their own tests.
    let earlierTests = sum(cya.map(({ pathsTested }) => pathsTested));
    for (const vdd of supplies ?? VOLTAGES.filter((supply) => supply <= bestSample(cya).vdd)) {
      let last = energyAt(vdd, "cya");
      const counted = cya.some((sample) => sample.vdd === vdd) ? last.pathsTested : 0;
      for (const method of costly) {
        const sample = energyAt(vdd, method);
        // A faster mapping can switch more wire than its speed saves in leakage.
        if (energyPj(sample) <= energyPj(last)) last = sample;
        const pathsTested = earlierTests + sample.pathsTested - counted;
        (outcomes[method] ??= []).push({ ...last, pathsTested });
      }
      earlierTests = 0;
      if (!costly.some((method) => goesOn(method, 1))) break;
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

  private trialOn(chip: number | undefined, vdd: number | undefined): ChipTrial {
    const { seed, defects, scaled } = this.conditions;
    const point = this.pointAt(vdd);
    const design =
      chip === undefined
        ? point.nominalDesign
        : point.onChip(
            seed,
            chip,
            defects ? simulatedChip(defects, chip) : PERFECT_CHIP,
            scaled?.scaleOf(chip),
          );
    const known: Partial<Record<LoadingMethod, MethodOutcome>> = {};
    const trial: ChipTrial = {
      tools: this.tools,
      point,
      design,
      outcomeOf: (method) => (known[method] ??= METHOD_LOADS[method](trial)),
      with: (derive) => this.runnerWith(derive).trialOn(chip, vdd),
    };
    return trial;
  }

  private runnerWith(derive: Derivation): MethodRunner {
    const runner =
      this.derived.get(derive) ?? new MethodRunner(derive(this.bitstream), this.conditions);
    this.derived.set(derive, runner);
    return runner;
  }

  private energyBy(method: LoadingMethod, trial: ChipTrial, chip?: number): EnergySample {
    const { seed, gating } = this.conditions;
    const { mapping, trial: { point, design } = trial } = trial.outcomeOf(method);
    const power = point.powerOf(design);
    const deviation = chip === undefined ? 0 : leakageDeviation(seed, chip);
    this.activity ??= switchingActivity(this.bitstream.netlist, { seed });
    return {
      ...periodBy(method, trial),
      dynamicPj: 1e12 * power.dynamicEnergy(mapping, this.activity),
      leakageMw: 1e3 * power.leakage(deviation, gating ? mapping : undefined),
    };
  }
}

function periodBy(method: LoadingMethod, trial: ChipTrial): Sample {
  const { period, pathsTested, details } = trial.outcomeOf(method);
  const periodNs = period >= NEVER / 2 ? null : period * 1e9;
  return { vdd: trial.point.fabric.model.supply, periodNs, pathsTested, details };
}
