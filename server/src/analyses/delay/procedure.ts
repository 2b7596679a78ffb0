import { type ChipOutcomes, MethodRunner } from "../../engine/cya/variation/method-runner";
import type { DelayReport } from "../../protocol/variation-reports";
import type { Procedure, QuestionOf, ResultRow } from "../analysis";
import { variationConditions, type VariationSettings } from "../chips";
import { withPathBounds } from "../measure/scan/bounds";
import { requireSpatial, withSpatial } from "../spatial/answer";
import { chipsAmong, scaledChipsOf } from "../spatial/chips";
import { defectColumns, finite, loadedFor } from "../variation";
import { DELAY } from "./declaration";
import { presentDelay } from "./figures";
import { delayReport } from "./report";

export default {
  sampling: {
    batchSize: () => 1,
    isSlowToStart: true,
    start({ subject, options }, files) {
      requireSpatial({ subject, options }, files);
      const scaled = scaledChipsOf(options, subject.bitstream, files);
      const runner = new MethodRunner(subject.bitstream, {
        ...variationConditions(options),
        scaled,
      });
      const methods = loadedFor(options.methods);
      return (chips) => chipsAmong(chips, scaled).map((chip) => runner.delays(chip, methods));
    },
  },

  answer({ subject, options }, samples, host) {
    const report = delayReport(subject.bitstream, options, loadedFor(options.methods), samples);
    const answer = {
      report,
      present: () => presentDelay(report),
      rows: () => rowsOf(report, options),
    };
    const spatial = withSpatial(answer, { subject, options }, samples, host);
    return options.bounds
      ? withPathBounds(spatial, subject.bitstream, options.vdd, host.progress)
      : spatial;
  },
} satisfies Procedure<QuestionOf<typeof DELAY>, ChipOutcomes, DelayReport>;

function rowsOf(report: DelayReport, settings: VariationSettings): ResultRow[] {
  const { vdd, sigma, chips, nominalNs, correctedCyaNs } = report;
  const common = { ...defectColumns(settings), vdd, sigma };
  const measured = Object.entries(report.methods).map(([method, figures]) => {
    const { failed, medianNs, pathsTested, loadMs, recovered, recoveredUncorrected } = figures;
    return {
      ...{ ...common, method, chips, failed, medianNs, pathsTested, loadMs },
      ...(method === "cya" && { correctedCyaNs }),
      ...(method !== "oblivious" && { recovered, recoveredUncorrected }),
    };
  });
  const nominal = { method: "nominal", chips: null, failed: null, medianNs: finite(nominalNs) };
  return [{ ...common, ...nominal }, ...measured];
}
