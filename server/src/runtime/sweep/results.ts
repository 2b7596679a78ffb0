/** Merges the shards of a plan, always in the order of their chips. */
import type { Analysis, BuiltDesign, Question, ResultRow } from "../../analyses/analysis";
import { analysisNamed } from "../../analyses/registry";
import { groupBy } from "../../base/group";
import type { Plot } from "../../protocol/presentation";
import type { Context } from "../host/context";
import { quietFrontEnd } from "../run/front-end";
import { answerFrom } from "../run/sample";
import type { Ledger } from "./ledger";
import { type Failure, failureOf, type Plan, type Run, type RunName, runTitle } from "./plan";
import type { ShardOutcome } from "./store";
import { describeBuild, joinRows } from "./table";
import { refusalOf, storedAnswer, TaskRunner } from "./tasks";

export interface SweepResults {
  readonly rows: readonly ResultRow[];
  /** The columns that tell the rows of one design apart, the best x axis first. */
  readonly dimensions: readonly string[];
  readonly failures: readonly Failure[];
  readonly reports: readonly (RunName & { readonly report: unknown })[];
  readonly plots: readonly { readonly design: string; readonly plot: Plot }[];
}

type RunOutcome = ShardOutcome & { readonly built?: ResultRow };

export async function gatherResults(
  plan: Plan,
  ledger: Ledger,
  context: Context,
): Promise<SweepResults> {
  const analysis = analysisNamed(plan.study.analysis);
  const runner = new TaskRunner(ledger.store);
  const outcomes = new Map<Run, RunOutcome>();
  // By build, so that each bitstream is opened once.
  for (const run of [...groupBy(plan.runs, ({ asked }) => asked.build ?? "").values()].flat())
    outcomes.set(run, await outcomeOf(analysis, run, ledger, runner, context).catch(refusalOf));

  const answered = plan.runs.flatMap((run) => {
    const { answer, built } = outcomes.get(run) ?? {};
    return answer ? { run, design: run.design, choices: run.choices, built, ...answer } : [];
  });
  const failures = plan.runs.flatMap((run) => {
    const refusal = outcomes.get(run)?.refusal;
    return refusal ? { design: run.design, choices: run.choices, ...refusal } : [];
  });
  const { rows, varied } = joinRows(answered);
  return {
    rows,
    dimensions: [...new Set([...analysis.dimensions, ...varied])],
    failures: [...plan.failures, ...failures],
    reports: answered.map(({ design, choices, report }) => ({ design, choices, report })),
    // Where one run spans an axis, the sweep's own plots show all that the run's would.
    plots: answered.flatMap(({ run, plots }) =>
      (analysis.dimensions.some((column) => analysis.options[column]?.isList) ? [] : plots).map(
        (plot) => ({
          design: run.design,
          plot: { ...plot, title: `${runTitle(run)}: ${plot.title}` },
        }),
      ),
    ),
  };
}

async function outcomeOf(
  analysis: Analysis,
  run: Run,
  { store, faults }: Ledger,
  runner: TaskRunner,
  context: Context,
): Promise<RunOutcome> {
  const { build } = run.asked;
  const record = build === undefined ? undefined : store.build(build);
  if (record && "diagnostics" in record) return { refusal: failureOf(run, record.diagnostics) };
  const shards = run.shards.flatMap((shard) => store.shard(shard) ?? []);
  const refused = shards.find(({ refusal }) => refusal);
  if (refused) return refused;
  if ((build !== undefined && !record) || shards.length < run.shards.length) {
    const fault = [build ?? "", ...run.shards].map((task) => faults.get(task)).find(Boolean);
    const message = fault ?? "Some of its files were changed or removed while the sweep ran.";
    return { refusal: { message, diagnostics: [] } };
  }
  const frontEnd = quietFrontEnd(context);
  const ask = (): Question => runner.questionOf(analysis, run.asked, frontEnd.files);
  const samples = shards.flatMap((shard) => shard.samples ?? []);
  const answer =
    shards[0].answer ?? storedAnswer(await answerFrom(analysis, ask(), samples, frontEnd));
  const built =
    record && describeBuild(record.summary, ask().subject as BuiltDesign, run.isPrebuilt);
  return { answer, built };
}
