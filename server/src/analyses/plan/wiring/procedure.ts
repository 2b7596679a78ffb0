import { range } from "../../../base/arrays";
import { UsageError, valueOrThrow } from "../../../base/diagnostic";
import { WorkBudget } from "../../../engine/plan/wiring/budget";
import { WiringChips } from "../../../engine/plan/wiring/random-defects";
import { labellingProblem, parseWiring, writeWiring } from "../../../formats/wiring/wiring-file";
import type { Answer, AnalysisHost, Procedure, QuestionOf } from "../../analysis";
import type { PLAN_WIRING } from "../declarations";
import { scenarioOf, wiringIn } from "./check-wiring";
import { presentWiring } from "./figures";
import { answerLimits, type LimitReport } from "./limits";
import { namedWiring } from "./named-wiring";
import { type WiringReport, wiringReport, wiringYields } from "./report";

type Asked = QuestionOf<typeof PLAN_WIRING>;

function answerWiring(
  { subject, options }: Asked,
  host: AnalysisHost<Asked, never>,
): Answer<WiringReport> {
  const checked = subject && parseWiring(subject);
  const file = checked && valueOrThrow(checked);
  host.warn(checked?.diagnostics ?? []);
  const { labels = file?.labels ?? 2, t = file?.t, design = "", rate, chips, chipSeed } = options;
  // A scenario and its labelling belong together, so a flag for either replaces what the file says of the other.
  const scenario = options.scenario ?? (options.labelling ? "A" : file?.scenario);
  const labelling = options.labelling ?? ((scenario ?? "A") === "A" ? file?.labelling : undefined);

  const budget = new WorkBudget(options.budget, host.progress);
  const wiring = file ? wiringIn(file) : namedWiring(design, { labels, defects: t ?? 1, budget });
  const problem = labellingProblem(wiring.nodes, labels, scenario, labelling);
  if (problem) throw new UsageError(problem);
  const question = scenarioOf({ labels, scenario, labelling });
  const found = wiringReport(wiring, question, t, budget);
  const yields = rate
    ? wiringYields(
        new WiringChips(wiring, question, found.corrects, chipSeed),
        rate,
        chips,
        host.progress,
      )
    : [];
  const report = { ...found, yields };

  const { k, m, edges, corrects, correctsAtMost, epsilon, rho, gap, spares } = report;
  const row = {
    k,
    m,
    edges,
    corrects,
    correctsAtMost,
    epsilon,
    rho,
    gap,
    epsilonPerDefect: corrects > 0 ? epsilon / corrects : null,
  };
  return {
    report,
    present: () => presentWiring(report),
    rows: () =>
      rate
        ? yields.map(({ low, high, ...point }) => ({
            ...row,
            ...point,
            yieldLow: low,
            yieldHigh: high,
          }))
        : [row],
    outputs: {
      write: () => writeWiring({ k, labels, t: t ?? corrects, scenario, labelling }, spares),
    },
  };
}

export default {
  answer(question, _, host) {
    const { subject, options } = question;
    if (
      [subject, options.design, options.limit || undefined].filter((given) => given !== undefined)
        .length !== 1
    )
      throw new UsageError("Give one of a .wiring.json file, --design and --limit.");
    if (!options.limit) {
      if (options.meanSize) throw new UsageError("--mean-size needs --limit.");
      return answerWiring(question, host);
    }
    const unused = (["t", "scenario", "labelling", "rate", "write"] as const).find(
      (key) => options[key] !== undefined,
    );
    if (unused) throw new UsageError(`--${unused} needs a wiring, and does not go with --limit.`);
    return answerLimits(options.labels ?? 2, options.meanSize ?? range(2, 9), host.progress);
  },
} satisfies Procedure<Asked, never, WiringReport | LimitReport>;
