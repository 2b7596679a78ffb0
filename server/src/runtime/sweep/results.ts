/** Merges the shards of a plan, always in the order of their chips. */
import { basename } from "node:path";
import { stringify } from "csv-stringify/sync";
import type { Analysis, BuiltDesign, Question, ResultRow } from "../../analyses/analysis";
import { analysisNamed } from "../../analyses/registry";
import { groupBy } from "../../base/group";
import { BUILD_SETTINGS } from "../../formats/project/settings";
import type { Plot } from "../../protocol/presentation";
import type { DesignSummary } from "../../protocol/reports";
import type { Context } from "../host/context";
import { quietFrontEnd } from "../run/front-end";
import { answerFrom } from "../run/sample";
import type { Ledger } from "./ledger";
import { type Failure, failureOf, type Plan, type Run, type RunName, runTitle } from "./plan";
import type { ShardOutcome } from "./store";
import { refusalOf, storedAnswer, TaskRunner } from "./tasks";
import { cellOf } from "./variants";

export interface SweepResults {
  readonly rows: readonly ResultRow[];
  /** The columns that tell the rows of one design apart, the best x axis first. */
  readonly dimensions: readonly string[];
  readonly failures: readonly Failure[];
  readonly reports: readonly (RunName & { readonly report: unknown })[];
  readonly plots: readonly { readonly design: string; readonly plot: Plot }[];
}

/** As in `cya yield`, "alternatives" are those that the loader may try. */
const columnOf = (flag: string): string => (flag === "alternatives" ? "stored" : flag);

export async function gatherResults(
  plan: Plan,
  ledger: Ledger,
  context: Context,
): Promise<SweepResults> {
  const analysis = analysisNamed(plan.study.analysis);
  const runner = new TaskRunner(ledger.store);
  const outcomes = new Map<Run, ShardOutcome>();
  // By build, so that each bitstream is opened once.
  for (const run of [...groupBy(plan.runs, ({ asked }) => asked.build ?? "").values()].flat())
    outcomes.set(run, await outcomeOf(analysis, run, ledger, runner, context).catch(refusalOf));

  const answered = plan.runs.flatMap((run) => {
    const answer = outcomes.get(run)?.answer;
    return answer ? { run, ...answer } : [];
  });
  const failures = plan.runs.flatMap((run) => {
    const refusal = outcomes.get(run)?.refusal;
    return refusal ? { design: run.design, choices: run.choices, ...refusal } : [];
  });
  const varied = plan.runs.flatMap(({ choices }) => Object.keys(choices).map(columnOf));
  return {
    rows: answered.flatMap(({ rows }) => rows),
    dimensions: [...new Set([...analysis.dimensions, ...varied])],
    failures: [...plan.failures, ...failures],
    reports: answered.map(({ run: { design, choices }, report }) => ({ design, choices, report })),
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
): Promise<ShardOutcome> {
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
  const common = {
    design: run.design,
    case: run.choices.case,
    ...(record && describeBuild(run, record.summary, ask().subject as BuiltDesign)),
    ...Object.fromEntries(
      Object.entries(run.choices).map(([flag, value]) => [columnOf(flag), value]),
    ),
  };
  return { answer: { ...answer, rows: answer.rows.map((row) => ({ ...common, ...row })) } };
}

function describeBuild(
  run: Run,
  summary: DesignSummary,
  { settings, bitstream }: BuiltDesign,
): ResultRow {
  // Folders are left out, so that a study gives the same table on every machine.
  const built = BUILD_SETTINGS.map((key) => {
    const value = run.isPrebuilt ? undefined : settings[key];
    return [columnOf(key), typeof value === "string" ? basename(value) : value && cellOf(value)];
  });
  return {
    ...Object.fromEntries(built),
    arch: basename(settings.arch ?? summary.fabric).replace(/\.(arch|xml)$/i, ""),
    stored: bitstream.limit,
    luts: summary.luts,
    connections: summary.connections,
    baseTracks: summary.tracks.base,
    reservedTracks: summary.tracks.reserved,
    criticalPathNs: summary.criticalPathNs,
    chipSeed: settings.chipSeed,
  };
}

/** A column that no row has is left out. */
export function columnsOf(rows: readonly ResultRow[]): string[] {
  const columns = new Set(["design"]);
  for (const row of rows) for (const column of Object.keys(row)) columns.add(column);
  return [...columns].filter(
    (column) => column === "design" || rows.some((row) => row[column] !== undefined),
  );
}

/** A spreadsheet would run a name that starts with = + - or @, so such a name gets a ' first. */
export function resultsToCsv(rows: readonly ResultRow[]): string {
  return stringify([...rows], { header: true, columns: columnsOf(rows), escape_formulas: true });
}
