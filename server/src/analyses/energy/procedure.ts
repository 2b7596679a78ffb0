import { largest } from "../../base/arrays";
import type { Bitstream } from "../../engine/cya/bitstream";
import {
  bestSample,
  type ChipOutcomes,
  energyPj,
  MethodRunner,
  type Sample,
  VOLTAGES,
} from "../../engine/cya/variation/method-runner";
import {
  type EnergyMethodReport,
  type EnergyReport,
  type Method,
  METHODS,
} from "../../protocol/reports";
import type { Procedure, QuestionOf, ResultRow } from "../analysis";
import { variationConditions, type VariationSettings } from "../chips";
import { chipsAmong, scaledChipsOf } from "../spatial/chips";
import { defectColumns, effortOf, finite, loadedFor, median, variationReport } from "../variation";
import { ENERGY } from "./declaration";
import { presentEnergy } from "./figures";

export default {
  sampling: {
    batchSize: () => 1,
    isSlowToStart: true,
    start({ subject, options }, files) {
      const scaled = scaledChipsOf(options, subject.bitstream, files);
      const runner = new MethodRunner(subject.bitstream, {
        ...variationConditions(options),
        scaled,
      });
      return (chips) =>
        chipsAmong(chips, scaled).map((chip) => runner.energies(chip, loadedFor(options.methods)));
    },
  },

  answer({ subject, options }, samples) {
    const report = energyReport(subject.bitstream, options, options.methods, samples);
    return { report, present: () => presentEnergy(report), rows: () => rowsOf(report, options) };
  },
} satisfies Procedure<QuestionOf<typeof ENERGY>, ChipOutcomes, EnergyReport>;

/** Section 6.2: every chip runs at the highest voltage, and as slowly as the slowest that works. */
function conventionalSamples(records: readonly ChipOutcomes[]): Sample[][] {
  const atFullSupply = records.flatMap(({ oblivious = [] }) => oblivious.slice(0, 1));
  const slowest = largest(atFullSupply.map(({ periodNs }) => periodNs ?? 0));
  return atFullSupply.map((chip) => [
    { ...chip, periodNs: chip.periodNs === null ? null : slowest },
  ]);
}

function energyReport(
  bitstream: Bitstream,
  settings: VariationSettings,
  methods: readonly Method[],
  records: readonly ChipOutcomes[],
): EnergyReport {
  const runner = new MethodRunner(bitstream, variationConditions(settings));
  const samplesOf = (method: Method): Sample[][] => {
    if (method === "nominal") return [VOLTAGES.map((vdd) => runner.nominal("oblivious", vdd))];
    return method === "conventional"
      ? conventionalSamples(records)
      : records.flatMap((record) => (record[method] ? [record[method]] : []));
  };
  const medianOf = (method: Method): number =>
    median(samplesOf(method).map((chip) => energyPj(bestSample(chip)))) ?? NaN;
  const [conventional, oblivious, full] = (
    ["conventional", "oblivious", "fullKnowledge"] as const
  ).map(medianOf);

  const reportOn = (method: Method): EnergyMethodReport => {
    const chips = samplesOf(method);
    const best = chips.map(bestSample);
    const pj = median(best.map(energyPj));
    const at = (vdd: number): number =>
      median(
        chips.map(
          (samples) =>
            samples
              .filter((one) => one.vdd === vdd)
              .map(energyPj)
              .at(0) ?? Infinity,
        ),
      );
    return {
      ...effortOf(bitstream, best),
      medianPj: finite(pj),
      medianVdd: finite(
        median(best.map(({ vdd, periodNs }) => (periodNs === null ? Infinity : vdd))),
      ),
      medianDynamicPj: median(best.map(({ dynamicPj }) => dynamicPj)),
      medianLeakageMw: median(best.map(({ leakageMw }) => leakageMw)),
      medianPeriodNs: finite(median(best.map(({ periodNs }) => periodNs ?? Infinity))),
      saving: Number.isFinite(conventional) ? finite(1 - pj / conventional) : null,
      shareOfPossible:
        METHODS.indexOf(method) >= METHODS.indexOf("oblivious")
          ? finite((oblivious - pj) / (oblivious - full))
          : null,
      curve: VOLTAGES.map((vdd) => ({ vdd, medianPj: at(vdd) })).filter(({ medianPj }) =>
        Number.isFinite(medianPj),
      ),
    };
  };
  const chosen = METHODS.filter((method) => methods.includes(method));
  return {
    ...variationReport(bitstream, settings, records.length),
    methods: Object.fromEntries(chosen.map((method) => [method, reportOn(method)])),
  };
}

function rowsOf({ methods, sigma, chips }: EnergyReport, settings: VariationSettings): ResultRow[] {
  return Object.entries(methods).map(([method, figures]) => {
    const { failed, medianPj, medianVdd, saving, shareOfPossible, pathsTested, loadMs } = figures;
    return {
      ...{ ...defectColumns(settings), sigma, method, chips, failed },
      ...{ medianPj, medianVdd, saving, shareOfPossible, pathsTested, loadMs },
    };
  });
}
