import { UsageError } from "../../../base/diagnostic";
import { hasPlainClusters } from "../../../engine/cad/design";
import { rewritten } from "../../../engine/plan/rewrite";
import { canStateSpares, clusterSparesEdit } from "../../../engine/plan/spares/edit-spares";
import { DEFAULT_RATE } from "../../../formats/project/settings";
import type { BuiltDesign, Procedure, QuestionOf } from "../../analysis";
import { defectModel } from "../../chips";
import {
  ChipSimulator,
  chipsPerBatch,
  type Tally,
  type YieldConditions,
} from "../../yield/simulator";
import { PLAN_SPARES } from "../declarations";
import { presentPlan } from "./figures";
import { answerChannel, type ChannelReport } from "./one-channel";
import { planSpares, type SparePlanReport } from "./plan-spares";

type Asked = QuestionOf<typeof PLAN_SPARES>;

/** Chips are sampled only for a design. */
const bitstreamIn = ({ subject }: Asked): BuiltDesign["bitstream"] =>
  (subject as BuiltDesign).bitstream;

function conditionsOf(question: Asked): YieldConditions {
  const { level, ...model } = defectModel(question.options);
  return { levels: [level], uses: [bitstreamIn(question).limit], ...model };
}

export default {
  sampling: {
    batchSize: (question) => chipsPerBatch(bitstreamIn(question), 1),
    start(question) {
      const simulator = new ChipSimulator(bitstreamIn(question), conditionsOf(question));
      return ({ start, end }) => [simulator.tally(start, end - start)];
    },
  },

  async answer({ subject, options }, _, host) {
    const { need, failure, targetYield, writeArch } = options;
    if (failure === undefined && targetYield === undefined)
      throw new UsageError(
        'Give --target-yield or --failure, or set "targetYield" in the project.',
      );
    if (!subject) {
      if (need === undefined) throw new UsageError("Give a design, or --need for one channel.");
      if (options.density !== undefined || writeArch !== undefined)
        throw new UsageError(
          `--${writeArch === undefined ? "density" : "write-arch"} needs a design.`,
        );
      return answerChannel(need, options.rate ?? DEFAULT_RATE, failure ?? 1 - Number(targetYield));
    }
    if (need !== undefined) throw new UsageError("Give either a design or --need.");
    const { fabric } = subject;
    if (writeArch !== undefined && !canStateSpares(fabric))
      throw new UsageError(
        "Only the dialect of VPR 5 states spare pins and LUTs, so --write-arch has nothing to write.",
      );

    const target = failure === undefined ? Number(targetYield) : 1 - failure;
    if (target === 1)
      throw new UsageError(
        "No simulation can show so small a chance of failure. Use --need for one channel.",
      );
    const defects = defectModel(options);
    const report = await planSpares(
      {
        design: subject.bitstream,
        fabric,
        canChangeCluster:
          subject.builtFrom !== undefined &&
          hasPlainClusters(subject.bitstream) &&
          (subject.settings.net ?? subject.settings.place ?? subject.settings.route) === undefined,
        rebuild: (bitstream, reserved, architecture) =>
          host.rebuild({ ...subject, bitstream }, reserved, architecture),
        tally: (bitstream, chipSeed, chips) =>
          host.sample(
            { subject: { ...subject, bitstream }, options: { ...options, chipSeed } },
            chips,
          ),
      },
      { ...options, target, defects },
    );
    const { tracks, pins, luts, low, high, areaUm2, overhead, yieldPerMm2 } = report.chosen;
    return {
      report,
      present: () => presentPlan(report),
      // A sweep has columns of its own for tracks and LUTs, and takes `low` and `high` to be of its measure.
      rows: () => [
        {
          ...{ targetYield: target, kinds: defects.kinds.join(","), ...defects.level },
          ...{ met: String(report.met), spareTracks: tracks, sparePins: pins, spareLuts: luts },
          ...{
            yield: report.chosen.yield,
            yieldLow: low,
            yieldHigh: high,
            areaUm2,
            overhead,
            yieldPerMm2,
          },
          estimatedTracks: report.estimate.tracks,
        },
      ],
      outputs: {
        writeArch: () => rewritten(fabric, clusterSparesEdit(fabric, report.chosen)).text,
      },
    };
  },
} satisfies Procedure<Asked, Tally[], SparePlanReport | ChannelReport>;
