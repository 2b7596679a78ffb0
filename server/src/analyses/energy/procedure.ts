import {
  type ChipOutcomes,
  type EnergySample,
  MethodRunner,
} from "../../engine/cya/variation/method-runner";
import type { EnergyReport } from "../../protocol/variation-reports";
import type { Procedure, QuestionOf, ResultRow } from "../analysis";
import { variationConditions } from "../chips";
import { chipsAmong, scaledChipsOf } from "../spatial/chips";
import { defectColumns, loadedFor } from "../variation";
import { ENERGY } from "./declaration";
import { presentEnergy } from "./figures";
import { type EnergyOptions, energyReport, suppliesOf } from "./report";

export default {
  sampling: {
    batchSize: () => 1,
    isSlowToStart: true,
    start({ subject, options }, files) {
      const scaled = scaledChipsOf(options, subject.bitstream, files);
      const runner = new MethodRunner(subject.bitstream, {
        ...variationConditions(options),
        scaled,
        gating: options.gating,
      });
      const [methods, supplies] = [loadedFor(options.methods), suppliesOf(options)];
      return (chips) =>
        chipsAmong(chips, scaled).map((chip) => runner.energies(chip, methods, supplies));
    },
  },

  answer({ subject, options }, samples) {
    const report = energyReport(subject.bitstream, options, samples);
    return { report, present: () => presentEnergy(report), rows: () => rowsOf(report, options) };
  },
} satisfies Procedure<QuestionOf<typeof ENERGY>, ChipOutcomes<EnergySample>, EnergyReport>;

function rowsOf({ methods, sigma, chips }: EnergyReport, options: EnergyOptions): ResultRow[] {
  return Object.entries(methods).map(([method, figures]) => {
    const { failed, medianPj, medianVdd, saving, shareOfPossible, pathsTested, loadMs } = figures;
    const { p95Pj, medianPeriodNs, medianLeakageMw, recovered, savingOverSpareFree } = figures;
    const leakages = figures.leakagesMw.toSorted((a, b) => a - b);
    return {
      ...{ ...defectColumns(options), sigma, method, chips, failed },
      ...{ medianPj, medianVdd, saving, shareOfPossible, pathsTested, loadMs },
      ...{ p95Pj, recovered, savingOverSpareFree, medianPeriodNs },
      ...{ leastLeakageMw: leakages.at(0), medianLeakageMw, mostLeakageMw: leakages.at(-1) },
    };
  });
}
