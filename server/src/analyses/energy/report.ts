import { largest, sum } from "../../base/arrays";
import { quantile } from "../../base/statistics";
import type { Bitstream } from "../../engine/cya/bitstream";
import {
  bestSample,
  type ChipOutcomes,
  energyPj,
  type EnergySample,
  MethodRunner,
  VOLTAGES,
} from "../../engine/cya/variation/method-runner";
import type { Method } from "../../protocol/methods";
import type { EnergyMethodReport, EnergyReport } from "../../protocol/variation-reports";
import type { QuestionOf } from "../analysis";
import { variationConditions } from "../chips";
import { effortOf, finite, median, variationReport } from "../variation";
import { ENERGY } from "./declaration";

export type EnergyOptions = QuestionOf<typeof ENERGY>["options"];
type Chips = readonly (readonly EnergySample[])[];

/** The highest first. */
export function suppliesOf({ supplies }: EnergyOptions): number[] | undefined {
  return supplies && [...new Set(supplies)].sort((a, b) => b - a);
}

/** Section 6.2: every chip runs at the highest voltage, and as slowly as the slowest that works. */
function conventionally(oblivious: Chips): Chips {
  const atFullSupply = oblivious.map(([first]) => first);
  const slowest = largest(atFullSupply.map(({ periodNs }) => periodNs ?? 0));
  return atFullSupply.map((chip) => [
    { ...chip, periodNs: chip.periodNs === null ? null : slowest },
  ]);
}

export function energyReport(
  bitstream: Bitstream,
  options: EnergyOptions,
  records: readonly ChipOutcomes<EnergySample>[],
): EnergyReport {
  const { methods, gating } = options;
  const runner = new MethodRunner(bitstream, { ...variationConditions(options), gating });
  const supplies = suppliesOf(options) ?? VOLTAGES;
  const steady = runner.energies(undefined, ["oblivious"], supplies).oblivious ?? [];
  const chipsOf = (method: Method): Chips => {
    if (method === "nominal") return [steady];
    return method === "conventional"
      ? conventionally(chipsOf("oblivious"))
      : records.flatMap((record) => (record[method] ? [record[method]] : []));
  };
  const [nominal, conventional, spareFree, oblivious, full] = (
    ["nominal", "conventional", "spareFree", "oblivious", "fullKnowledge"] as const
  ).map((method) => median(chipsOf(method).map((chip) => energyPj(bestSample(chip)))) ?? NaN);

  const reportOn = (method: Method): EnergyMethodReport => {
    const chips = chipsOf(method);
    const best = chips.map((samples) => ({
      ...bestSample(samples),
      pathsTested: sum(samples.map(({ pathsTested }) => pathsTested)),
    }));
    const energies = best.map(energyPj);
    const pj = median(energies);
    const shareOfWay = (from: number, to: number): number | null =>
      Number.isFinite(from) && from > to ? finite((from - pj) / (from - to)) : null;
    const hasSpares = method !== "spareFree";
    return {
      ...effortOf(bitstream, best),
      medianPj: finite(pj),
      p95Pj: finite(quantile(energies, 0.95)),
      medianVdd: finite(
        median(best.map(({ vdd, periodNs }) => (periodNs === null ? Infinity : vdd))),
      ),
      medianDynamicPj: median(best.map(({ dynamicPj }) => dynamicPj)),
      medianLeakageMw: median(best.map(({ leakageMw }) => leakageMw)),
      medianPeriodNs: finite(median(best.map(({ periodNs }) => periodNs ?? Infinity))),
      saving: shareOfWay(conventional, 0),
      savingOverSpareFree: shareOfWay(spareFree, 0),
      recovered: hasSpares ? shareOfWay(conventional, nominal) : null,
      shareOfPossible:
        hasSpares && method !== "nominal" && method !== "conventional"
          ? shareOfWay(oblivious, full)
          : null,
      curve: curveOf(chips, supplies),
      energiesPj: energies.map(finite),
      leakagesMw: best.map(({ leakageMw }) => leakageMw),
    };
  };
  return {
    ...variationReport(bitstream, options, runner, records.length),
    gating,
    methods: Object.fromEntries(methods.map((method) => [method, reportOn(method)])),
  };
}

function curveOf(chips: Chips, supplies: readonly number[]): EnergyMethodReport["curve"] {
  return supplies
    .map((vdd) => {
      const samples = chips.map((chip) => chip.find((sample) => sample.vdd === vdd));
      return {
        vdd,
        medianPj: median(samples.map((sample) => (sample ? energyPj(sample) : Infinity))),
        medianPeriodNs: median(samples.map((sample) => sample?.periodNs ?? Infinity)),
      };
    })
    .filter(({ medianPj }) => Number.isFinite(medianPj));
}
