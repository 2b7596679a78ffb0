/** What the benchmarks share: the data folder, the reference tables and a way to run `cya`. */
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { cpus } from "node:os";
import { join } from "node:path";
import { Command } from "commander";
import { parse } from "csv-parse/sync";
import { table } from "../server/src/cli/terminal";

export const CLI = join(__dirname, "cli.js");

export function dataPath(...parts: string[]): string {
  const folder = process.env.CYA_DATA;
  if (folder) return join(folder, ...parts);
  console.error(
    "Set CYA_DATA to the folder of benchmark data; docs/results.md says what it holds.",
  );
  process.exit(2);
}

/** Under the data folder. */
export const FLAGSHIP = ["vtr-arch", "k6_frac_N10_frac_chain_mem32K_40nm.xml"];

export type Row = Record<string, number>;

/** The rows of a table in the `reference` folder beside the data, by design. */
export function referenceTable(name: string): Map<string, Row> {
  const rows = parse<Record<string, string>>(
    readFileSync(dataPath("..", "reference", `${name}.csv`)),
    { columns: true },
  );
  return new Map(
    rows.map(({ design, ...cells }) => [
      design,
      Object.fromEntries(Object.entries(cells).map(([key, cell]) => [key, Number(cell)])),
    ]),
  );
}

export function benchCommand(description: string): Command {
  return new Command()
    .description(description)
    .option("--circuits <names>", "Only these, with commas between", (names) => names.split(","));
}

export function circuitsOf(command: Command): string[] {
  return command.opts<{ circuits?: string[] }>().circuits ?? [...referenceTable("vpr-4.30").keys()];
}

/** What VPR's flow does: a search for the minimum width, and a routing at 20% above it. */
export const LIKE_VPR = "--width min --extra 20% --reserved 0 --alternatives 0 --no-cache".split(
  " ",
);

/** The setting of the dissertation's Table 4.2. */
export function onFullFabric(circuit: string): string[] {
  const tracks = ["--width", "min", "--extra", "0", "--reserved", "20%"];
  const fabric = ["--arch", dataPath("arch", "k4-n4-full.arch")];
  return [dataPath("mcnc-k4", `${circuit}.blif`), ...fabric, ...tracks];
}

/** The setting of the dissertation's chapters 5 to 7, and of its Table 4.11. */
export function onSparesFabric(circuit: string): (string | number)[] {
  const tracks = ["--width", "min", "--extra", "20%", "--reserved", 16];
  return [
    dataPath("mcnc-k6", `${circuit}.blif`),
    "--arch",
    "k6-n8-spares",
    ...tracks,
    "--alternatives",
    64,
  ];
}

export interface Run<Report> {
  readonly report: Report;
  readonly seconds: number;
  readonly processorSeconds: number;
  readonly peakMegabytes: number;
}

export function cya<Report>(...args: (string | number)[]): Run<Report> {
  return runBuild(CLI, args);
}

/** `cli` is the `dist/cli.js` of any build. */
export function runBuild<Report>(cli: string, args: readonly (string | number)[]): Run<Report> {
  const started = performance.now();
  const output = execFileSync(
    process.execPath,
    ["--require", join(__dirname, "usage.js"), cli, ...args.map(String), "--json"],
    {
      encoding: "utf8",
      maxBuffer: 2 ** 30,
      stdio: ["ignore", "pipe", "inherit"],
    },
  );
  const [json, used] = output.split("\0");
  const { maxRSS, userCPUTime, systemCPUTime } = JSON.parse(used) as NodeJS.ResourceUsage;
  return {
    report: JSON.parse(json) as Report,
    seconds: (performance.now() - started) / 1000,
    processorSeconds: (userCPUTime + systemCPUTime) / 1e6,
    peakMegabytes: maxRSS / 1024,
  };
}

export interface Column {
  readonly title: string;
  readonly digits: number;
}

export function columns(digits: number, ...titles: string[]): Column[] {
  return titles.map((title) => ({ title, digits }));
}

/** Prints a row for each circuit, and a last one that sums up each column. */
export function printResults(
  heads: readonly Column[],
  rows: ReadonlyMap<string, readonly number[]>,
  summary: {
    readonly title: string;
    readonly of: (values: number[]) => number;
    readonly isAlone?: true;
  },
): void {
  const cells = (values: readonly number[]): string[] =>
    values.map((value, at) => (Number.isNaN(value) ? "-" : value.toFixed(heads[at].digits)));
  const means = heads.map((_, at) => summary.of([...rows.values()].map((row) => row[at])));
  const body = (summary.isAlone ? [] : [...rows]).map(([name, values]) => [name, ...cells(values)]);
  console.log(
    table([["", ...heads.map(({ title }) => title)], ...body, [summary.title, ...cells(means)]]),
  );
}

export function machine(): string {
  return `${cpus().length} cores of ${cpus()[0].model.trim()}, Node ${process.versions.node}`;
}
