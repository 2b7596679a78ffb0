import { range } from "../../base/arrays";
import { congestionFreeBound } from "../../engine/cad/timing/lower-bound";
import { routedTiming } from "../../engine/cad/timing/routed-timing";
import type { Bitstream } from "../../engine/cya/bitstream";
import { type ChipOutcomes, MethodRunner } from "../../engine/cya/variation/methods";
import type { DelayMethodReport, DelayReport } from "../../protocol/reports";
import type { Procedure, QuestionOf, ResultRow } from "../analysis";
import { variationConditions, type VariationSettings } from "../chips";
import { defectColumns, effortOf, finite, median, variationReport } from "../variation";
import { DELAY } from "./declaration";
import { presentDelay } from "./figures";

export default {
  sampling: {
    batchSize: () => 1,
    isSlowToStart: true,
    start({ subject, options }) {
      const runner = new MethodRunner(subject.bitstream, variationConditions(options));
      return ({ start, end }) => range(start, end).map((chip) => runner.delays(chip));
    },
  },

  answer({ subject, options }, samples) {
    const report = delayReport(subject.bitstream, options, samples);
    return { report, present: () => presentDelay(report), rows: () => rowsOf(report, options) };
  },
} satisfies Procedure<QuestionOf<typeof DELAY>, ChipOutcomes, DelayReport>;

function delayReport(
  bitstream: Bitstream,
  settings: VariationSettings,
  records: readonly ChipOutcomes[],
): DelayReport {
  const runner = new MethodRunner(bitstream, variationConditions(settings));
  const [plain, withCya] = [runner.nominal("oblivious"), runner.nominal("cya")];
  const nominalNs = plain.periodNs ?? Infinity;
  const [oblivious, cya] = (["oblivious", "cya"] as const).map((method): DelayMethodReport => {
    const samples = records.flatMap((record) => record[method] ?? []);
    const periodsNs = samples.map(({ periodNs }) => periodNs);
    return {
      ...effortOf(bitstream, samples),
      medianNs: finite(median(periodsNs.map((period) => period ?? Infinity))),
      periodsNs,
    };
  });
  const correctedCyaNs =
    cya.medianNs && (cya.medianNs * nominalNs) / (withCya.periodNs || nominalNs);
  const lost = (oblivious.medianNs ?? NaN) - nominalNs;
  return {
    ...variationReport(bitstream, settings, records.length),
    vdd: plain.vdd,
    nominalNs,
    lowerBoundNs:
      nominalNs * (congestionFreeBound(bitstream) / routedTiming(bitstream).criticalPath || 1),
    methods: { oblivious, cya },
    correctedCyaNs,
    recovered: lost > 0 ? finite((nominalNs + lost - (correctedCyaNs ?? NaN)) / lost) : null,
  };
}

function rowsOf(report: DelayReport, settings: VariationSettings): ResultRow[] {
  const { vdd, sigma, chips, nominalNs, correctedCyaNs, recovered } = report;
  const common = { ...defectColumns(settings), vdd, sigma };
  const measured = Object.entries(report.methods).map(
    ([method, { failed, medianNs, pathsTested, loadMs }]) => ({
      ...common,
      ...{ method, chips, failed, medianNs, pathsTested, loadMs },
      ...(method === "cya" && { correctedCyaNs, recovered }),
    }),
  );
  const nominal = { method: "nominal", chips: null, failed: null, medianNs: finite(nominalNs) };
  return [{ ...common, ...nominal }, ...measured];
}
