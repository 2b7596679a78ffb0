/** The files that a sweep leaves for people: the table, the plots, the report and the manifest. */
import { rmSync } from "node:fs";
import { basename, join } from "node:path";
import { analysisNamed } from "../../analyses/registry";
import { plotToSvg } from "../../picture/plots/plot";
import type { Files } from "../host/files";
import { type Figure, figuresOf } from "./figures";
import { earlierPlots, hashInputs, type Input, manifestOf } from "./manifest";
import type { Plan } from "./plan";
import { reportToHtml } from "./report";
import type { SweepResults } from "./results";
import { resultsToCsv } from "./table";

const REPORTS_VERSION = 1;
const PLOT_FOLDER = "plots";
const LONGEST_NAME = 60;

export interface OutputPaths {
  readonly results: string;
  readonly report: string;
  readonly manifest: string;
  readonly reports: string;
}

export class Outputs {
  readonly paths: OutputPaths;
  private inputs: Input[] = [];

  constructor(
    private readonly folder: string,
    private readonly files: Files,
  ) {
    const names = ["results.csv", "report.html", "manifest.json", "reports.json"];
    const [results, report, manifest, reports] = names.map((name) => join(folder, name));
    this.paths = { results, report, manifest, reports };
  }

  /** Before the work starts: a refusal then costs no time, and the inputs are as they were read. */
  prepare(): void {
    for (const path of Object.values(this.paths)) this.files.requireNotInput(path);
    earlierPlots(this.paths.manifest);
    this.inputs = hashInputs(this.files.opened);
    this.files.makeFolder(join(this.folder, PLOT_FOLDER));
  }

  /** Returns the paths of the plots. */
  write(plan: Plan, results: SweepResults): string[] {
    const { folder, files, paths, inputs } = this;
    const figures = figuresOf(results, analysisNamed(plan.study.analysis));
    const plots = plotNames(figures).map((name) => `${PLOT_FOLDER}/${name}.svg`);
    const manifest = manifestOf(plan, { inputs, failures: results.failures, plots });
    files.write(paths.results, resultsToCsv(results.rows));
    const reports = { version: REPORTS_VERSION, runs: results.reports };
    files.write(paths.reports, `${JSON.stringify(reports)}\n`);
    for (const plot of earlierPlots(paths.manifest))
      rmSync(join(folder, PLOT_FOLDER, `${basename(plot, ".svg")}.svg`), { force: true });
    files.write(paths.manifest, `${JSON.stringify(manifest, null, 2)}\n`);
    figures.forEach(({ plot }, at) => files.write(join(folder, plots[at]), plotToSvg(plot)));
    files.write(paths.report, reportToHtml(plan.study, results, figures, manifest));
    return plots.map((plot) => join(folder, plot));
  }
}

/** From the titles, in the letters that every disk and LaTeX take. */
function plotNames(figures: readonly Figure[]): string[] {
  const taken = new Set<string>();
  for (const { plot } of figures) {
    const words = plot.title.toLowerCase().match(/[a-z\d]+/g) ?? ["plot"];
    const stem = words.join("-").slice(0, LONGEST_NAME);
    let name = stem;
    for (let copy = 2; taken.has(name); copy++) name = `${stem}_${copy}`;
    taken.add(name);
  }
  return [...taken];
}
