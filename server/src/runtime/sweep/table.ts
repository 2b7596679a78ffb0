/** The rows of `results.csv`: what was asked, what was built, and what the analysis found. */
import { basename } from "node:path";
import { stringify } from "csv-stringify/sync";
import type { BuiltDesign, ResultRow } from "../../analyses/analysis";
import { BUILD_SETTINGS, SETTINGS } from "../../formats/project/settings";
import type { DesignSummary } from "../../protocol/reports";
import type { RunName } from "./plan";
import { cellOf } from "./variants";

export interface AnsweredRun extends RunName {
  readonly built?: ResultRow;
  readonly rows: readonly ResultRow[];
}

/** As in `cya yield`, "alternatives" are those that the loader may try. */
const columnOf = (flag: string): string => (flag === "alternatives" ? "stored" : flag);

export function describeBuild(
  summary: DesignSummary,
  { settings, bitstream }: BuiltDesign,
  isPrebuilt: boolean,
): ResultRow {
  const built = BUILD_SETTINGS.map((key) => {
    const value = isPrebuilt ? undefined : settings[key];
    // Folders are left out, so that a study gives the same table on every machine.
    const isPath = value && "file" in SETTINGS[key];
    const shown = isPath ? [value].flat().map((path) => basename(String(path))) : value;
    return [columnOf(key), shown && cellOf(shown)];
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

/**
 * `varied` are the columns of the flags that vary. No value is lost: where the analysis has another
 * under the same name, a flag's column becomes `askedName`, and a build's `builtName`.
 */
export function joinRows(runs: readonly AnsweredRun[]): { rows: ResultRow[]; varied: string[] } {
  const askedOf = ({ choices }: AnsweredRun): ResultRow =>
    Object.fromEntries(Object.entries(choices).map(([flag, value]) => [columnOf(flag), value]));
  const builtOf = ({ built = {} }: AnsweredRun): ResultRow => built;
  const asked = withoutClashes(runs, askedOf, "asked");
  const built = withoutClashes(runs, builtOf, "built");
  const rows = runs.flatMap((run, at) => {
    const common = { design: run.design, case: undefined, ...built[at], ...asked[at] };
    return run.rows.map((row) => {
      const joined: Record<string, ResultRow[string]> = { ...common };
      for (const column of Object.keys(row))
        joined[column] = row[column] === undefined ? joined[column] : row[column];
      return joined;
    });
  });
  return { rows, varied: [...new Set(asked.flatMap(Object.keys))] };
}

function withoutClashes(
  runs: readonly AnsweredRun[],
  cellsOf: (run: AnsweredRun) => ResultRow,
  prefix: string,
): ResultRow[] {
  const cells = runs.map(cellsOf);
  const taken = new Set(["design"]);
  runs.forEach(({ rows }, at) => {
    for (const [column, value] of Object.entries(cells[at])) {
      const differs = (row: ResultRow): boolean =>
        row[column] !== undefined && row[column] !== value;
      if (value !== undefined && rows.some(differs)) taken.add(column);
    }
  });
  const renamed = (column: string): string =>
    taken.has(column) ? prefix + column[0].toUpperCase() + column.slice(1) : column;
  return cells.map((own) =>
    Object.fromEntries(Object.entries(own).map(([column, value]) => [renamed(column), value])),
  );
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
