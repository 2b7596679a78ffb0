/** `report.html`: one page with no script, that loads nothing. */
import type { ResultRow } from "../../analyses/analysis";
import { groupBy } from "../../base/group";
import { count, levelText, percent } from "../../base/wording";
import { stemOf } from "../../formats/file-kinds";
import type { Study } from "../../formats/study/study";
import { plotToSvg } from "../../picture/plots/plot";
import { termsOfPlot } from "../../picture/plots/terms";
import { escapeMarkup } from "../../picture/svg";
import { columnTitle, type Figure } from "./figures";
import type { Manifest } from "./manifest";
import { runTitle } from "./plan";
import type { SweepResults } from "./results";
import { columnsOf } from "./table";

const STYLE = `
body { font: 15px/1.5 system-ui, sans-serif; color: #1f2328; background: #fff; max-width: 1480px; margin: 2rem auto; padding: 0 1.5rem }
h2 { border-bottom: 1px solid #d0d7de; margin-top: 2.5rem; overflow-wrap: anywhere }
p { max-width: 60rem }
nav a { margin-right: 1em; color: #0072b2 }
svg { max-width: 100%; height: auto; break-inside: avoid }
dl { display: grid; grid-template-columns: max-content 1fr; gap: 0.1rem 1rem; font-size: 13px }
dt { font-weight: 600 }
dd { margin: 0 }
summary { cursor: pointer }
pre { background: #f6f8fa; padding: 1rem }
pre, .table { overflow-x: auto }
table { border-collapse: collapse; font-size: 13px; font-variant-numeric: tabular-nums }
th, td { padding: 0.2rem 0.7rem; border-bottom: 1px solid #e6e9ec; text-align: right }
th:first-child, td:first-child, .words th, .words td { text-align: left }
.faint { color: #59636e }
.failures { border-left: 4px solid #d55e00; padding-left: 1rem }
`;
const SHARES = ["yield", "low", "high", "recovered", "saving", "shareOfPossible"];

const tag = (name: string, text: string): string => `<${name}>${escapeMarkup(text)}</${name}>`;

function table(header: readonly string[], rows: readonly string[][], style = ""): string {
  const line = (cell: string, texts: readonly string[]): string =>
    `<tr>${texts.map((text) => tag(cell, text)).join("")}</tr>\n`;
  const body = rows.map((row) => line("td", row)).join("");
  return `<div class="table ${style}"><table>\n${line("th", header)}${body}</table></div>`;
}

function cellText(column: string, value: ResultRow[string]): string {
  if (typeof value !== "number") return value ?? "-";
  if (SHARES.includes(column)) return percent(value);
  if (column === "rate") return levelText({ rate: value });
  return String(Number.isInteger(value) ? value : Number(value.toPrecision(4)));
}

function plots(figures: readonly Figure[] = []): string {
  const terms = new Map(figures.flatMap(({ plot }) => termsOfPlot(plot)));
  const meanings = [...terms].map(([term, meaning]) => tag("dt", term) + tag("dd", meaning));
  const drawn = figures.map(({ plot }) => plotToSvg(plot));
  return `<div>${drawn.join("")}</div><dl class="faint">${meanings.join("")}</dl>`;
}

/** What all of a design's rows share is said once, above the table. */
function designSection(design: string, at: number, rows: ResultRow[], figures?: Figure[]): string {
  const columns = columnsOf(rows).slice(1);
  const shared = columns.filter((column) => rows.every((row) => row[column] === rows[0][column]));
  const shown = rows.length > 1 ? columns.filter((column) => !shared.includes(column)) : [];
  const facts = shared.map(
    (column) => `${columnTitle(column)}: ${cellText(column, rows[0][column])}`,
  );
  const cells = rows.map((row) => shown.map((column) => cellText(column, row[column])));
  return [
    `<h2 id="design-${at}">${escapeMarkup(design)}</h2>`,
    `<p class="faint">${escapeMarkup(facts.join(" · "))}</p>`,
    plots(figures),
    shown.length > 0
      ? `<details>${tag("summary", `Table of ${count(rows.length, "row")}`)}${table(shown.map(columnTitle), cells)}</details>`
      : "",
  ].join("\n");
}

function failureSection({ failures }: SweepResults): string {
  if (failures.length === 0) return "";
  const rows = failures.map((failure) => [runTitle(failure), failure.message]);
  return `<section class="failures"><h2>Failed, and left out</h2>${table(["Run", "Cause"], rows, "words")}</section>`;
}

function sourceSection({ program, inputs, study }: Manifest): string {
  const files = inputs.map(({ path, sha256 }) => [path, sha256]);
  return [
    "<h2>Sources</h2>",
    tag("p", `Made by cya ${program.version}, build ${program.build}.`),
    table(["File", "SHA-256"], files, "words"),
    `<pre>${study
      .replaceAll("\t", "  ")
      .split(/\r\n?|\n/)
      .map(escapeMarkup)
      .join("\n")}</pre>`,
  ].join("\n");
}

export function reportToHtml(
  study: Study,
  results: SweepResults,
  figures: readonly Figure[],
  manifest: Manifest,
): string {
  const title = study.title ?? stemOf(study.source.path);
  const designs = [...groupBy(results.rows, ({ design }) => String(design))];
  const byDesign = groupBy(figures, ({ design }) => design ?? "");
  const links = designs.map(
    ([design], at) => `<a href="#design-${at}">${escapeMarkup(design)}</a>`,
  );
  const intervals = columnsOf(results.rows).includes("low")
    ? " Bands are 95% Clopper-Pearson intervals."
    : "";
  const scope = `The ${study.analysis} analysis of ${count(designs.length, "design")}, in ${count(results.rows.length, "row")} of results.csv.`;
  return [
    '<!doctype html>\n<html lang="en">\n<meta charset="utf-8">',
    '<meta name="viewport" content="width=device-width, initial-scale=1">',
    `<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">`,
    tag("title", title),
    `<style>${STYLE}</style>`,
    tag("h1", title),
    study.description === undefined ? "" : tag("p", study.description),
    `<p class="faint">${scope}${intervals}</p>`,
    `<nav>${links.join(" ")}</nav>`,
    failureSection(results),
    byDesign.has("") ? `<h2>All designs</h2>${plots(byDesign.get(""))}` : "",
    ...designs.map(([design, rows], at) => designSection(design, at, rows, byDesign.get(design))),
    sourceSection(manifest),
    "</html>\n",
  ].join("\n");
}
