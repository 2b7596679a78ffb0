/** The comparison of schemes, as tables and plots. */
import { groupBy } from "../../base/group";
import { count, grouped, levelText, percent } from "../../base/wording";
import { REPAIR_SCHEMES } from "../../engine/memory/all-schemes";
import type { CacheDescription } from "../../formats/memory/cache-description";
import type {
  ArrayDesign,
  MemorySimulationReport,
  MemoryYieldReport,
  SchemePoint,
  SimulatedPoint,
  SkippedScheme,
} from "../../protocol/memory";
import type { Axis, Plot, Presentation, Series, Table } from "../../protocol/presentation";
import { cacheText, faultLevelText, skippedText } from "./chips";

/** A column without any figure is left out. */
type Column<Row> = readonly [title: string, cell: (row: Row) => string | undefined];

export function tableOf<Row>(
  rows: readonly Row[],
  columns: readonly Column<Row>[],
  title?: string,
): Table {
  const shown = columns.filter(([, cell]) => rows.some((row) => cell(row) !== undefined));
  return {
    title,
    columns: shown.map(([name]) => name),
    rows: rows.map((row) => shown.map(([, cell]) => cell(row) ?? "-")),
  };
}

export function wholeText(value: number): string {
  return grouped(Math.round(value));
}

const POINT_COLUMNS: readonly Column<SchemePoint>[] = [
  ["Scheme", ({ scheme }) => scheme],
  ["Faults", faultLevelText],
  ["Yield", (point) => percent(point.yield)],
  ["95% interval", ({ low, high }) => `${percent(low)} to ${percent(high)}`],
  ["Capacity", ({ capacity }) => percent(capacity)],
  ["Overhead (bits)", ({ overheadBits }) => wholeText(overheadBits)],
];

/** A formula's 1e-30 would otherwise print in full. */
function roundPercent(share: number): string {
  return `${(100 * share).toFixed(1)}%`;
}

function closedFormText({ closedForm, closedFormIsOptimistic }: SchemePoint): string | undefined {
  return closedForm === null
    ? undefined
    : `${closedFormIsOptimistic ? "≤ " : ""}${roundPercent(closedForm)}`;
}

function notesOn(points: readonly SchemePoint[], skipped: readonly SkippedScheme[]): string[] {
  const trusting = REPAIR_SCHEMES.filter(
    ({ name, hasSoundTags }) => hasSoundTags && points.some(({ scheme }) => scheme === name),
  );
  const names = trusting.map(({ name }) => name).join(" and ");
  return [
    ...(points.every(({ rate }) => rate === 0)
      ? ["These chips have no faults. Give --rate or --bad-blocks."]
      : []),
    ...(names ? [`Tags are taken to be sound for ${names}.`] : []),
    ...skipped.map(skippedText),
  ];
}

function hasCurves(points: readonly SchemePoint[]): boolean {
  return points.some((point, at) => at > 0 && point.scheme === points[0].scheme);
}

/** Curves against the level of faults or, with only one level, a bar for each scheme. */
function plotOf<Point extends SchemePoint>(
  title: string,
  y: Axis,
  points: readonly Point[],
  valueOf: (point: Point) => Omit<Series["points"][number], "x">,
): Plot {
  if (!hasCurves(points)) {
    const x: Axis = {
      title: "Scheme",
      scale: "linear",
      categories: points.map(({ scheme }) => scheme),
    };
    return {
      title,
      x,
      y,
      series: [{ name: y.title, points: points.map((point, x) => ({ x, ...valueOf(point) })) }],
    };
  }
  const isByRate = points[0].badBlocks === undefined;
  return {
    title,
    x: {
      title: isByRate ? "Fault rate of a cell" : "Bad blocks",
      scale: points.every(({ rate }) => rate) ? "log" : "linear",
    },
    y,
    series: [...groupBy(points, ({ scheme }) => scheme)].map(([name, own]) => ({
      name,
      points: own
        .map((point) => ({ x: point.badBlocks ?? point.rate ?? 0, ...valueOf(point) }))
        .sort((a, b) => a.x - b.x),
    })),
  };
}

function repairPlots(points: readonly SchemePoint[]): Plot[] {
  const once = [...groupBy(points, ({ scheme }) => scheme).values()].map(([first]) => first);
  return [
    plotOf(
      "Yield, with 95% intervals",
      { title: "Chips that work", scale: "percent" },
      points,
      ({ yield: y, low, high }) => ({ y, low, high }),
    ),
    plotOf(
      "Usable capacity",
      { title: "Blocks that can hold data", scale: "percent" },
      points,
      ({ capacity }) => ({ y: capacity }),
    ),
    plotOf("Overhead", { title: "Added area (%)", scale: "linear" }, once, ({ area }) => ({
      y: 100 * (area - 1),
    })),
  ];
}

function searchTable(designs: readonly ArrayDesign[]): Table {
  const columns: Column<ArrayDesign>[] = [
    ["Scheme", ({ scheme }) => scheme],
    ["Rate", levelText],
    ["Sub-arrays", ({ subarrays }) => String(subarrays)],
    ["Spare rows", ({ spareRows }) => String(spareRows)],
    ["Spare columns", ({ spareColumns }) => String(spareColumns)],
    ["Capacity", ({ capacity }) => roundPercent(capacity)],
    ["Area", ({ area }) => area.toFixed(3)],
    ["Capacity per area", ({ capacityPerArea }) => capacityPerArea.toFixed(3)],
  ];
  return tableOf(designs, columns, "The best designs, by the closed form");
}

export function presentMemoryYield(
  cache: CacheDescription,
  { points, skipped, search }: MemoryYieldReport,
): Presentation {
  const table = tableOf(points, [
    ...POINT_COLUMNS,
    ["Ways", ({ meanWays }) => meanWays.toFixed(2)],
    ["Area", ({ area }) => area.toFixed(3)],
    ["Closed form", closedFormText],
  ]);
  const isIdeal = cache.layout.preset === "ideal" && Object.keys(cache.layout).length === 1;
  return {
    heading: `${count(points[0].chips, "chip")}, with ${cacheText(cache)}.`,
    tables: [table, ...(search ? [searchTable(search)] : [])],
    notes: [
      ...(points.some((point) => point.closedFormIsOptimistic)
        ? ["The closed form of salvage is optimistic."]
        : []),
      ...(search && isIdeal
        ? ['Wires and steering cost nothing here, which favours many spares. Set "layout".']
        : []),
      ...notesOn(points, skipped),
    ],
    plots: repairPlots(points),
  };
}

export function presentSimulation(
  cache: CacheDescription,
  { results, skipped, stream }: MemorySimulationReport,
): Presentation {
  const [{ chips, accesses, faultFreeMisses }] = results;
  const range = ({ leastMisses, mostMisses }: SimulatedPoint): string =>
    `${wholeText(leastMisses)} to ${wholeText(mostMisses)}`;
  const table = tableOf(results, [
    ...POINT_COLUMNS,
    ["Misses", ({ misses }) => wholeText(misses)],
    ["Range", (result) => (chips > 1 ? range(result) : undefined)],
    ["CPI", ({ cpi }) => cpi?.toFixed(3)],
    ["Energy-delay", ({ energyDelay }) => energyDelay?.toFixed(3)],
  ]);
  const predictions = results.flatMap(({ coverage, accuracy = 0, ...level }) =>
    coverage === undefined
      ? []
      : `The predictor (${faultLevelText(level)}) speaks on ${percent(coverage)} of fills, and is right on ${percent(accuracy)} of those.`,
  );
  const noun = stream === "both" ? "access" : `${stream} access`;
  const missRates = plotOf(
    "Misses, with the best and the worst chip",
    { title: "Misses per access", scale: hasCurves(results) ? "log" : "linear" },
    results,
    (result) => ({
      y: result.misses / accesses,
      low: result.leastMisses / accesses,
      high: result.mostMisses / accesses,
    }),
  );
  return {
    heading: `${count(accesses, noun, `${noun}es`)} on ${count(chips, "chip")}, with ${cacheText(cache)}. A sound cache has ${count(faultFreeMisses, "miss", "misses")}.`,
    tables: [table],
    notes: [
      ...(results.some(({ working }) => working < chips)
        ? ["Misses include the chips that do not work, where what cannot be cached always misses."]
        : []),
      ...predictions,
      ...notesOn(results, skipped),
    ],
    plots: [missRates, ...repairPlots(results)],
  };
}
