import { range } from "../../base/arrays";
import { UsageError } from "../../base/diagnostic";
import { ladderOptions } from "../../engine/cya/luts/ladder";
import { withAllowedForms } from "../../engine/cya/luts/stored-forms";
import type { YieldPointReport, YieldReport } from "../../protocol/reports";
import type { Procedure, QuestionOf, ResultRow } from "../analysis";
import { defectModel } from "../chips";
import { BaseTargets } from "./base-targets";
import { YIELD } from "./declaration";
import { directLinkReport } from "./direct-links";
import { presentYield } from "./figures";
import { FullKnowledgeSimulator } from "./full-knowledge-simulator";
import { LogicSimulator } from "./logic-simulator";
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

/** A search for one chip's highest level takes some twenty loads, and placing for one chip more. */
const SLOW_BATCH = 2;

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
  const isRouted = !ladderOptions(options);
  if (!isRouted && options.use)
    throw new UsageError(
      `--lut-repair ${options.lutRepair} tries no alternatives, so it takes no --use.`,
    );
  const knowsAll = options.loader === "fullKnowledge";
  if (knowsAll && (options.use || !isRouted))
    throw new UsageError(
      "--loader full-knowledge routes each chip, so it takes no --use or --lut-repair.",
    );
  const uses = isRouted && !knowsAll ? use.map((wanted) => Math.min(wanted, bitstream.limit)) : [0];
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
      question.options.survival ||
      question.options.lutRepair === "place" ||
      question.options.loader === "fullKnowledge"
        ? SLOW_BATCH
        : chipsPerBatch(question.subject.bitstream, conditionsOf(question).levels.length),

    start(question) {
      const { subject, options } = question;
      const [conditions, ladder] = [conditionsOf(question), ladderOptions(options)];
      const bitstream = withAllowedForms(subject.bitstream, options.lutInputs);
      const simulator = ladder
        ? new LogicSimulator(bitstream, conditions, ladder)
        : options.loader === "fullKnowledge"
          ? new FullKnowledgeSimulator(bitstream, conditions)
          : new ChipSimulator(bitstream, conditions);
      const search = options.survival
        ? highestSurvived(bitstream, conditions, ladder ?? options.loader)
        : undefined;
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
    const { lutRepair = "stored", loader = "cya" } = question.options;
    const routed = lutRepair === "stored";
    const points = pointReports(
      bitstream,
      conditions,
      samples.map(({ tallies }) => tallies),
    ).map((point) => (routed && loader === "cya" ? point : { ...point, loadMs: null }));
    const report = {
      resourcesInUse: new BaseTargets(bitstream, kinds, levels[0]).count,
      points,
      directLinks: directLinkReport(bitstream, kinds, levels),
      survival: question.options.survival ? survivalReport(levels[0], survived) : undefined,
      loader,
      lutRepair,
      routed,
      toleratedRate: toleratedRate(points),
    };
    return {
      report,
      present: () => presentYield(report),
      rows: () => report.points.map((point) => rowOf(point, kinds)),
    };
  },
} satisfies Procedure<Asked, YieldSample, YieldReport>;
