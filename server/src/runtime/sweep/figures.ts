/**
 * Chooses the plots of a sweep from what varies in it: one column goes along the x axis, one
 * makes the curves, and each combination of the others gets a plot of its own.
 */
import type { Analysis, ResultRow } from "../../analyses/analysis";
import { sum } from "../../base/arrays";
import { batchesOf } from "../../base/batches";
import { groupBy } from "../../base/group";
import { count, levelText } from "../../base/wording";
import { DEFECT_KINDS } from "../../formats/resource-name";
import type { Axis, Plot, Series } from "../../protocol/presentation";
import type { SweepResults } from "./results";

export interface Figure {
  /** Missing from a plot that covers all designs. */
  readonly design?: string;
  readonly plot: Plot;
}

type Plotted = Pick<Analysis, "measure" | "preferredMeasure" | "methods">;
type Measure = Plotted["measure"];

const TITLES: Partial<Record<string, string>> = {
  rate: "Defect rate",
  density: "Defects per mm²",
  failure: "Failure allowed",
  alternatives: "Alternatives",
  stored: "Alternatives stored",
  extra: "Extra base tracks",
  reserved: "Reserved tracks",
  width: "Base tracks",
  vdd: "Supply voltage (V)",
  sigma: "Spread of thresholds (V)",
};
const UNITS: Partial<Record<string, string>> = { Ns: "ns", Ms: "ms", Pj: "pJ" };

/** A column of results.csv in words: `criticalPathNs` is "Critical path (ns)". */
export function columnTitle(column: string): string {
  const words = column.split(/(?<=[a-z\d])(?=[A-Z])/);
  const unit = UNITS[words[words.length - 1]];
  const text = (unit ? words.slice(0, -1) : words)
    .join(" ")
    .toLowerCase()
    .replace(/\blut(?=s?\b)/, "LUT");
  return (
    TITLES[column] ?? text.charAt(0).toUpperCase() + text.slice(1) + (unit ? ` (${unit})` : "")
  );
}

/** Numbers that name something and measure nothing. */
const NAMING = ["seed", "chipSeed"];
const MOST_CURVES = 8;
const MOST_BARS = 24;

export function figuresOf({ rows, dimensions, plots }: SweepResults, given: Plotted): Figure[] {
  const { preferredMeasure: preferred } = given;
  const isPreferred = preferred && rows.some((row) => preferred.column in row);
  const plotted = isPreferred ? { ...given, measure: preferred } : given;
  const varying = varyingDimensions(rows, dimensions);
  const x = varying.find((column) => isNumeric(rows, column));
  const valuesOf = (column: string): number => groupBy(rows, keyOver([column])).size;
  const others = varying.filter((column) => column !== x).sort((a, b) => valuesOf(a) - valuesOf(b));
  const designs = groupBy(rows, ({ design }) => String(design));
  const draw = (subject: string, own: readonly ResultRow[]): Plot[] =>
    plotsOf(subject, own, plotted, x, others);
  if (varying.length === 0)
    return [
      ...plotsOf("All designs", rows, plotted, x, ["design"]).map((plot) => ({ plot })),
      ...plots,
    ];
  const means = designs.size > 1 ? meanRows(rows, varying, designs.size, plotted.measure) : [];
  return [
    ...draw(`Geometric mean of ${designs.size}`, means).map((plot) => ({ plot })),
    ...[...designs].flatMap(([design, own]) => draw(design, own).map((plot) => ({ design, plot }))),
    ...plots,
  ];
}

const keyOver = (columns: readonly string[]) => (row: ResultRow) =>
  JSON.stringify(columns.map((column) => row[column]));

/** Without the columns that are constant, or that follow from the others. */
function varyingDimensions(rows: readonly ResultRow[], dimensions: readonly string[]): string[] {
  let kept = [...dimensions];
  for (const column of dimensions.toReversed()) {
    const others = kept.filter((other) => other !== column);
    if (groupBy(rows, keyOver(["design", ...others])).size === rows.length) kept = others;
  }
  return kept;
}

function isNumeric(rows: readonly ResultRow[], column: string): boolean {
  return (
    !NAMING.includes(column) &&
    (rows.every((row) => typeof row[column] === "number") ||
      rows.every((row) => /^[\d.]+ ?%$/.test(String(row[column]))))
  );
}

/** Only where every design has a figure, so that all points of a curve mean the same. */
function meanRows(
  rows: readonly ResultRow[],
  by: string[],
  designs: number,
  { column }: Measure,
): ResultRow[] {
  const measured = rows.filter((row) => typeof row[column] === "number");
  return [...groupBy(measured, keyOver(by)).values()]
    .filter((group) => group.length === designs)
    .map((group) => ({
      ...Object.fromEntries(by.map((key) => [key, group[0][key]])),
      [column]: Math.exp(sum(group.map((row) => Math.log(Number(row[column])))) / designs),
    }));
}

function labelOf(column: string, row: ResultRow, titles: Plotted["methods"] = {}): string {
  const value = row[column];
  if (column === "alternatives") return count(Number(value), "alternative");
  if (column === "rate" || column === "density") return levelText({ [column]: Number(value) });
  if (column === "kinds" && value === DEFECT_KINDS.join()) return "all kinds";
  if (column !== "design" && Object.hasOwn(titles, String(value))) return titles[String(value)];
  if (column === "vdd") return `${value} V`;
  return /^(\d|min$|auto$)/.test(String(value)) && column !== "design" && column !== "case"
    ? `${column} ${value}`
    : String(value);
}

/** The last of `others` makes the curves or bars. */
function plotsOf(
  subject: string,
  rows: readonly ResultRow[],
  { measure, methods: titles }: Plotted,
  x: string | undefined,
  others: readonly string[],
): Plot[] {
  const compared = others.slice(-1);
  const methods = titles && Object.values(titles);
  const fixed = others.slice(0, -1);
  const measured = rows.filter((row) => typeof row[measure.column] === "number");
  return [...groupBy(measured, keyOver(fixed)).values()].flatMap((own) => {
    const title = [subject, ...fixed.map((column) => labelOf(column, own[0], titles))].join(", ");
    const groups = [...groupBy(own, keyOver(compared)).values()].map((members) => ({
      name: compared.map((column) => labelOf(column, members[0], titles)).join(),
      members,
    }));
    // More curves or bars than can be told apart go on in another plot.
    const room = x ? MOST_CURVES : MOST_BARS;
    return batchesOf(0, groups.length, room).map(({ start, end }): Plot => {
      const shown = groups.slice(start, end);
      if (x === undefined) {
        const points = shown.map(({ members }, at) => pointOf(members[0], at, measure));
        const categories = shown.map(({ name }) => name);
        const series = [{ name: title, points }];
        return {
          title,
          x: { title: "", scale: "linear", categories },
          y: measure,
          series,
          methods,
        };
      }
      const series = shown.map(({ name, members }) => ({
        name,
        points: members.map((row) => pointOf(row, parseFloat(String(row[x])), measure)),
      }));
      const only = shown.length === 1 && shown[0].name ? `, ${shown[0].name}` : "";
      return { title: title + only, x: axisOf(x, own), y: measure, series, methods };
    });
  });
}

function pointOf(row: ResultRow, x: number, { column }: Measure): Series["points"][number] {
  const interval = typeof row.low === "number" && { low: row.low, high: Number(row.high) };
  return { x, y: Number(row[column]), ...interval };
}

function axisOf(column: string, rows: readonly ResultRow[]): Axis {
  const isLevel = ["rate", "density", "failure"].includes(column);
  const unit = typeof rows[0][column] === "string" ? " (% of the width)" : "";
  return {
    title: columnTitle(column) + unit,
    scale: isLevel && rows.every((row) => Number(row[column]) > 0) ? "log" : "linear",
  };
}
