import { range } from "../../base/arrays";
import type { YieldPointReport, YieldReport } from "../../protocol/reports";
import type { Procedure, QuestionOf, ResultRow } from "../analysis";
import { defectModel } from "../chips";
import { BaseTargets } from "./base-targets";
import { YIELD } from "./declaration";
import { presentYield } from "./figures";
import { pointReports, toleratedRate } from "./points";
import { ChipSimulator, chipsPerBatch, type Tally, type YieldConditions } from "./simulator";
import { highestSurvived, survivalReport } from "./survival";

type Asked = QuestionOf<typeof YIELD>;

/** Of one batch of chips. */
export interface YieldSample {
  readonly tallies: Tally[];
  /** By chip: the highest level that it survives. */
  readonly survived?: number[];
}

/** A search for one chip's highest level takes some twenty loads. */
const SURVIVAL_BATCH = 2;

/** None, then 1, 2, 4 and so on, up to all that are stored. */
function defaultUses(limit: number): number[] {
  const uses = [0];
  for (let use = 1; use < 2 * limit; use *= 2) uses.push(Math.min(use, limit));
  return uses;
}

function conditionsOf({ subject: { bitstream }, options }: Asked): YieldConditions {
  const { rate, density, use = defaultUses(bitstream.limit) } = options;
  const { level, ...model } = defectModel({ ...options, rate: undefined, density: undefined });
  const levels = rate?.map((rate) => ({ rate })) ?? density?.map((density) => ({ density }));
  const uses = use.map((wanted) => Math.min(wanted, bitstream.limit));
  return { levels: levels ?? [level], uses, ...model };
}

function rowOf(point: YieldPointReport, kinds: readonly string[]): ResultRow {
  const { rate, density, alternatives, chips, loaded, low, high, bits, loadMs } = point;
  return {
    ...{ kinds: kinds.join(","), rate, density, alternatives, chips, loaded },
    ...{ yield: point.yield, low, high, bits, loadMs: loadMs?.randomAccess ?? null },
  };
}

export default {
  sampling: {
    batchSize: (question) =>
      question.options.survival
        ? SURVIVAL_BATCH
        : chipsPerBatch(question.subject.bitstream, conditionsOf(question).levels.length),

    start(question) {
      const [{ bitstream }, conditions] = [question.subject, conditionsOf(question)];
      const simulator = new ChipSimulator(bitstream, conditions);
      const search = question.options.survival ? highestSurvived(bitstream, conditions) : undefined;
      return ({ start, end }) => [
        {
          tallies: simulator.tally(start, end - start),
          survived: search && range(start, end).map(search),
        },
      ];
    },
  },

  answer(question, samples) {
    const [{ bitstream }, conditions] = [question.subject, conditionsOf(question)];
    const { kinds, levels } = conditions;
    const survived = samples.flatMap((sample) => sample.survived ?? []);
    const points = pointReports(
      bitstream,
      conditions,
      samples.map(({ tallies }) => tallies),
    );
    const report = {
      resourcesInUse: new BaseTargets(bitstream, kinds, levels[0]).count,
      points,
      survival: question.options.survival ? survivalReport(levels[0], survived) : undefined,
      lutRepair: "stored",
      routed: true,
      toleratedRate: toleratedRate(points),
    };
    return {
      report,
      present: () => presentYield(report),
      rows: () => report.points.map((point) => rowOf(point, kinds)),
    };
  },
} satisfies Procedure<Asked, YieldSample, YieldReport>;
