/** Runs the methods of chapters 6 and 7 on single chips. */
import { range } from "../../../base/arrays";
import type { Method } from "../../../protocol/reports";
import { type DefectModel, simulatedChip } from "../../chip/chip";
import { NEVER } from "../../chip/chip-delays";
import { switchingActivity } from "../../netlist/activity";
import { BaseUsage } from "../alternatives/base-usage";
import type { Bitstream } from "../bitstream";
import { Loader } from "../loader";
import { fastestLoad } from "./fastest-load";
import { LogicMap } from "./logic-map";
import { negotiate } from "./negotiate";
import { OperatingPoint, PERFECT_CHIP } from "./operating-point";
import { MeasuredSearch, StoredPathFinder } from "./path-finders";
import { baseMapping, type Mapping, type VariedDesign } from "./varied-design";

export interface VariationConditions {
  /** Both default to the architecture's. */
  readonly vdd?: number;
  readonly sigma?: number;
  readonly seed: number;
  readonly defects?: DefectModel;
}

/** One method on one chip at one voltage. */
export interface Sample {
  readonly vdd: number;
  /** Null if the chip works at no speed. */
  readonly periodNs: number | null;
  readonly dynamicPj: number;
  readonly leakageMw: number;
  readonly pathsTested: number;
}

export type ChipOutcomes = Partial<Record<Method, Sample[]>>;

/** Each starts from the mapping of the one before it, so none is ever worse. */
const LADDER = ["oblivious", "cya", "negotiated", "repair", "fullKnowledge"] as const;
type Rung = (typeof LADDER)[number];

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
  private readonly loader: Loader;
  private readonly base: Mapping;
  private readonly activity: ArrayLike<number>;
  private readonly points = new Map<number | undefined, OperatingPoint>();
  private usage?: BaseUsage;

  constructor(
    private readonly bitstream: Bitstream,
    private readonly conditions: VariationConditions,
  ) {
    this.logic = new LogicMap(bitstream);
    this.loader = new Loader(bitstream);
    this.base = baseMapping(bitstream, this.logic);
    this.activity = switchingActivity(bitstream.netlist, { seed: conditions.seed });
  }

  /** The chip without variation. */
  nominal(method: "oblivious" | "cya", vdd = this.conditions.vdd): Sample {
    const point = this.pointAt(vdd);
    return this.climb(point, point.nominalDesign, method)[LADDER.indexOf(method)];
  }

  delays(chip: number): ChipOutcomes {
    const [oblivious, cya] = this.run(chip, this.conditions.vdd, "cya");
    return { oblivious: [oblivious], cya: [cya] };
  }

  /** Lowers the voltage until it has twice failed to save energy. The costly methods start at CYA's best. */
  energies(chip: number, methods: readonly Method[]): ChipOutcomes {
    const wanted = LADDER.findLast((rung) => methods.includes(rung)) ?? "oblivious";
    const outcomes: Record<Rung, Sample[]> = {
      oblivious: [],
      cya: [],
      negotiated: [],
      repair: [],
      fullKnowledge: [],
    };
    const descend = (
      voltages: readonly number[],
      top: Rung,
      recorded: readonly Rung[],
      patience: number,
    ): void => {
      for (const vdd of voltages) {
        const samples = this.run(chip, vdd, top);
        for (const rung of recorded) outcomes[rung].push(samples[LADDER.indexOf(rung)]);
        if (
          recorded.every(
            (rung) =>
              outcomes[rung].length - outcomes[rung].indexOf(bestSample(outcomes[rung])) > patience,
          )
        )
          return;
      }
    };
    const cheap = LADDER.slice(0, wanted === "oblivious" ? 1 : 2);
    descend(VOLTAGES, cheap[cheap.length - 1], cheap, 2);
    const costly = LADDER.slice(2, LADDER.indexOf(wanted) + 1);
    if (costly.length > 0)
      descend(
        VOLTAGES.filter((vdd) => vdd <= bestSample(outcomes.cya).vdd),
        wanted,
        costly,
        1,
      );
    return Object.fromEntries(Object.entries(outcomes).filter(([, samples]) => samples.length > 0));
  }

  private pointAt(supply: number | undefined): OperatingPoint {
    const point =
      this.points.get(supply) ??
      new OperatingPoint(this.bitstream, this.logic, { supply, sigma: this.conditions.sigma });
    this.points.set(supply, point);
    return point;
  }

  private run(chip: number, vdd: number | undefined, top: Rung): Sample[] {
    const { seed, defects } = this.conditions;
    const point = this.pointAt(vdd);
    return this.climb(
      point,
      point.onChip(seed, chip, defects ? simulatedChip(defects, chip) : PERFECT_CHIP),
      top,
    );
  }

  /** A sample for each rung up to `top`. */
  private climb(point: OperatingPoint, design: VariedDesign, top: Rung): Sample[] {
    const { bitstream } = this;
    let [mapping, period, pathsTested] = [this.base, design.timing(this.base).criticalPath, 0];
    let last: Sample | undefined;
    return LADDER.slice(0, LADDER.indexOf(top) + 1).map((rung) => {
      if (rung === "cya") {
        const load = fastestLoad(this.loader, design, point.nominal, bitstream.limit);
        [mapping, period, pathsTested] = [load.mapping ?? mapping, load.period, load.pathsTested];
      } else if (rung !== "oblivious") {
        const usage = (this.usage ??= new BaseUsage(bitstream));
        const finder =
          rung === "negotiated" ? new StoredPathFinder(design) : new MeasuredSearch(design, usage);
        ({ mapping, period } = negotiate(design, usage, finder, mapping, rung !== "fullKnowledge"));
        pathsTested +=
          rung === "fullKnowledge" ? bitstream.graph.target.length : finder.pathsTested;
      }
      const sample = {
        vdd: point.fabric.model.supply,
        periodNs: period >= NEVER / 2 ? null : period * 1e9,
        dynamicPj: 1e12 * point.dynamicEnergy(mapping, this.activity),
        leakageMw: 1e3 * point.leakageOf(design),
        pathsTested,
      };
      // A faster mapping can switch more wire than its speed saves in leakage.
      const isWasteful = rung !== "cya" && last && energyPj(last) < energyPj(sample);
      return (last = isWasteful && last ? { ...last, pathsTested } : sample);
    });
  }
}
