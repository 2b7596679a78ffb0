import { count, kilobits, levelText, percent } from "../../base/wording";
import type {
  Axis,
  Plot,
  Presentation,
  Series,
  SeriesPlot,
  Table,
} from "../../protocol/presentation";
import type { SurvivalReport, YieldPointReport, YieldReport } from "../../protocol/reports";
import { directLinkNotes } from "./direct-links";

/** Empty where a point has no such figure. */
type ValueOf = (point: YieldPointReport) => Omit<Series["points"][number], "x">[];

const FAILING_SHOWN = 3;
const LEVEL_TITLES = { rate: "Defect rate", density: "Defects per mm²" };

const levelOf = ({ rate, density }: YieldPointReport): number => rate ?? density ?? 0;

export function presentYield(report: YieldReport): Presentation {
  const { points, resourcesInUse, survival, routed, lutRepair, toleratedRate } = report;
  const chips = count(points[0].chips, "chip");
  const knowsAll = report.loader === "fullKnowledge";
  const repair = knowsAll ? "full knowledge" : routed ? undefined : lutRepair;
  const [table, plots] = [yieldTable(points), yieldPlots(points, repair)];
  const isInsideLuts = Object.keys(points[0].failuresByKind).some((kind) =>
    kind.startsWith("lut-"),
  );
  return {
    heading: knowsAll
      ? `Yield of ${chips}, each routed with all its defects known.`
      : routed
        ? `Yield of ${chips}, on a base route that depends on ${count(resourcesInUse, "resource")}.`
        : `Yield of ${chips} by --lut-repair ${lutRepair}. Only the logic is mapped: no path is tried.`,
    tables: [repair ? withoutLoader(table) : table, ...(survival ? [survivalTable(survival)] : [])],
    plots: [
      ...plots.slice(0, repair ? 1 : undefined),
      ...(survival ? [survivalPlot(survival)] : []),
    ],
    notes: [
      ...directLinkNotes(report),
      ...(isInsideLuts && toleratedRate !== null
        ? [
            `The highest of these rates at which 90% of the chips work is ${levelText({ rate: toleratedRate })}.`,
          ]
        : []),
    ],
  };
}

/** Also without the links to failing chips, which the viewer would load by their stored paths. */
function withoutLoader({ columns, rows }: Table): Table {
  const isKept = (_: string, at: number): boolean =>
    !/^(Alternatives|Kbit|Load \()/.test(columns[at]);
  return { columns: columns.filter(isKept), rows: rows.map((row) => row.filter(isKept)) };
}

function survivalTable(report: SurvivalReport): Table {
  const { unit, lowest, lowerQuartile, median, upperQuartile, highest } = report;
  const values = [lowest, lowerQuartile, median, upperQuartile, highest];
  return {
    title: `The highest ${unit} that a chip survives`,
    columns: ["Lowest", "25%", "Median", "75%", "Highest"],
    rows: [values.map((value) => String(Number(value.toPrecision(3))))],
  };
}

function survivalPlot({ unit, byChip }: SurvivalReport): Plot {
  return {
    kind: "histogram",
    title: `The highest ${unit} survived`,
    x: { title: LEVEL_TITLES[unit], scale: "linear" },
    counted: "Chips",
    series: [{ name: "Chips", values: byChip }],
  };
}

function yieldTable(points: readonly YieldPointReport[]): Table {
  const level = points[0].rate === undefined ? "Density" : "Rate";
  const rows = points.map((point) => [
    levelText(point),
    String(point.alternatives),
    String(point.loaded),
    percent(point.yield),
    `${percent(point.low)} to ${percent(point.high)}`,
    kilobits(point.bits),
    point.loadMs?.randomAccess.toFixed(3) ?? "-",
    Object.entries(point.failuresByKind)
      .flatMap(([kind, chips]) => (chips ? `${chips} ${kind}` : []))
      .join(", "),
  ]);
  return {
    columns: [
      level,
      "Alternatives",
      "Loaded",
      "Yield",
      "95% interval",
      "Kbit",
      "Load (ms)",
      "Failures",
    ],
    rows,
    failing: points.map(({ failedChips, rate, density, alternatives }) =>
      failedChips
        .slice(0, FAILING_SHOWN)
        .map((chip) => ({ chip, rate, density, use: alternatives })),
    ),
  };
}

/** Curves against the level. With only one level, bars for the numbers of alternatives. */
function yieldPlots(points: readonly YieldPointReport[], repair?: string): Plot[] {
  const uses = [...new Set(points.map(({ alternatives }) => alternatives))];
  const withUse = (use: number): YieldPointReport[] =>
    points.filter(({ alternatives }) => alternatives === use);
  const byUse: Axis = { title: "Alternatives", scale: "linear", categories: uses.map(String) };
  const byLevel: Axis = {
    title: LEVEL_TITLES[points[0].rate === undefined ? "density" : "rate"],
    scale: points.every((point) => levelOf(point) > 0) ? "log" : "linear",
  };
  const bars = (name: string, valueOf: ValueOf): Pick<SeriesPlot, "x" | "series"> => ({
    x: byUse,
    series: [
      {
        name,
        points: uses.flatMap((use, x) => valueOf(withUse(use)[0]).map((at) => ({ x, ...at }))),
      },
    ],
  });
  const curves = (_: string, valueOf: ValueOf): Pick<SeriesPlot, "x" | "series"> => ({
    x: byLevel,
    series: uses.map((use) => ({
      name: repair ?? count(use, "alternative"),
      points: withUse(use).flatMap((point) =>
        valueOf(point).map((at) => ({ x: levelOf(point), ...at })),
      ),
    })),
  });
  const draw = new Set(points.map(levelOf)).size > 1 ? curves : bars;
  return [
    {
      title: "Yield, with 95% intervals",
      y: { title: "Chips that load", scale: "percent" },
      ...draw("Yield", ({ yield: y, low, high }) => [{ y, low, high }]),
    },
    {
      title: "Bitstream size",
      y: { title: "Kbit, by Equation 4.2", scale: "linear" },
      ...bars("Size", ({ bits }) => [{ y: bits / 1024 }]),
    },
    {
      title: "Load time",
      y: { title: "Milliseconds, with random access", scale: "linear" },
      ...draw("Load time", ({ loadMs }) => (loadMs ? [{ y: loadMs.randomAccess }] : [])),
    },
  ];
}
