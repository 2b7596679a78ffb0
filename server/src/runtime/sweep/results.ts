/** Merges the shards of a plan, always in the order of their chips. */
import { basename } from "node:path";
import { stringify } from "csv-stringify/sync";
import { groupBy } from "../../base/group";
import type { Bitstream } from "../../engine/cya/bitstream";
import { BUILD_SETTINGS } from "../../formats/study/flags";
import type { Plot } from "../../protocol/messages";
import type { DesignSummary } from "../../protocol/reports";
import { ANALYSIS_BY_NAME, type Row } from "./analyses";
import type { Ledger } from "./ledger";
import { type Failure, failureOf, type Plan, type Run, runTitle } from "./plan";
import { cellOf } from "./variants";

export interface SweepResults {
  readonly rows: readonly Row[];
  /** The columns that tell the rows of one design apart, the best x axis first. */
  readonly dimensions: readonly string[];
  readonly failures: readonly Failure[];
  readonly plots: readonly { readonly design: string; readonly plot: Plot }[];
}

/** As in `cya yield`, "alternatives" are those that the loader may try. */
const columnOf = (flag: string): string => (flag === "alternatives" ? "stored" : flag);

export function gatherResults(plan: Plan, { store, faults }: Ledger): SweepResults {
  const analysis = ANALYSIS_BY_NAME[plan.study.analysis];
  const answers = new Map<Run, Pick<SweepResults, "rows" | "plots">>();
  const failures = new Map<Run, Failure>();
  for (const [id, runs] of groupBy(plan.runs, ({ build }) => build)) {
    const record = store.build(id);
    let bitstream: Bitstream | undefined;
    for (const run of runs) {
      const { design, choices } = run;
      const shards = run.shards.map((shard) => store.shard(shard));
      if (record && "diagnostics" in record) failures.set(run, failureOf(run, record.diagnostics));
      else if (!record || shards.includes(undefined)) {
        const fault = [id, ...run.shards].map((task) => faults.get(task)).find(Boolean);
        const message = fault ?? "Some of its files were removed while the sweep ran.";
        failures.set(run, { design, choices, message, diagnostics: [] });
      } else {
        bitstream ??= store.bitstream(id);
        const common = describeRun(run, record.summary, bitstream.limit);
        const { rows, plots } = analysis.merge(bitstream, run.question, shards.flat());
        answers.set(run, {
          rows: rows.map((row) => ({ ...common, ...row })),
          plots: plots.map((plot) => ({
            design,
            plot: { ...plot, title: `${runTitle(run)}: ${plot.title}` },
          })),
        });
      }
    }
  }
  const varied = plan.runs.flatMap(({ choices }) => Object.keys(choices).map(columnOf));
  return {
    rows: plan.runs.flatMap((run) => answers.get(run)?.rows ?? []),
    dimensions: [...new Set([...analysis.dimensions, ...varied])],
    failures: [...plan.failures, ...plan.runs.flatMap((run) => failures.get(run) ?? [])],
    plots: plan.runs.flatMap((run) => answers.get(run)?.plots ?? []),
  };
}

function describeRun(run: Run, summary: DesignSummary, stored: number): Row {
  const { settings } = run.question;
  // Folders are left out, so that a study gives the same table on every machine.
  const built = BUILD_SETTINGS.map((key) => {
    const value = run.isPrebuilt ? undefined : settings[key];
    return [columnOf(key), typeof value === "string" ? basename(value) : value && cellOf(value)];
  });
  const chosen = Object.entries(run.choices).map(([flag, value]) => [columnOf(flag), value]);
  return {
    design: run.design,
    case: run.choices.case,
    ...Object.fromEntries(built),
    arch: basename(settings.arch ?? summary.fabric).replace(/\.(arch|xml)$/i, ""),
    stored,
    luts: summary.luts,
    connections: summary.connections,
    baseTracks: summary.tracks.base,
    reservedTracks: summary.tracks.reserved,
    criticalPathNs: summary.criticalPathNs,
    chipSeed: settings.chipSeed,
    ...Object.fromEntries(chosen),
  };
}

/** A column that no row has is left out. */
export function columnsOf(rows: readonly Row[]): string[] {
  const columns = new Set(["design"]);
  for (const row of rows) for (const column of Object.keys(row)) columns.add(column);
  return [...columns].filter(
    (column) => column === "design" || rows.some((row) => row[column] !== undefined),
  );
}

/** A spreadsheet would run a name that starts with = + - or @, so such a name gets a ' first. */
export function resultsToCsv(rows: readonly Row[]): string {
  return stringify([...rows], { header: true, columns: columnsOf(rows), escape_formulas: true });
}
