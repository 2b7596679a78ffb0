import { extent, mean, rollup } from "d3-array";
import { range } from "../../base/arrays";
import { count, percent } from "../../base/wording";
import type { LabelledMaps, VarianceParts } from "../../engine/measure/fit/decompose";
import type { ClusteringFit } from "../../engine/measure/fit/fit-clustering";
import type { Pursuit } from "../../engine/measure/fit/pursuit";
import { labelText } from "../../formats/delays/ratios";
import type { HeatMap, Presentation, Table } from "../../protocol/presentation";
import type { FitReport, MapFitReport } from "./report";

const PART_TITLES: Required<Record<keyof VarianceParts, string>> = {
  lot: "Lot to lot",
  wafer: "Wafer to wafer",
  waferSpatial: "Across the wafer, pattern",
  waferRandom: "Across the wafer, random",
  dieSpatial: "Within the die, pattern",
  dieRandom: "Within the die, random",
};

const ROWS_SHOWN = 20;
/** Along each side of a plot. */
const MOST_CELLS = 64;

const figure = (value: number | null): string =>
  value === null ? "-" : String(Number(value.toPrecision(4)));

export function presentFit(report: FitReport, plots: readonly HeatMap[]): Presentation {
  const parts = [
    ...(report.variances ? [presentMaps(report as MapFitReport)] : []),
    ...(report.clustering ? [presentClustering(report.clustering)] : []),
  ];
  return {
    heading: parts.map(({ heading }) => heading).join(" "),
    tables: parts.flatMap(({ tables }) => tables),
    notes: parts.flatMap(({ notes = [] }) => notes),
    plots,
  };
}

function presentMaps(report: MapFitReport): Omit<Presentation, "plots"> {
  const { level, maps, readings, missing, variances, shares, templates, outliers, quantity } =
    report;
  const listed = (title: string, columns: string[], rows: string[][]): Table[] => {
    const shown =
      rows.length > ROWS_SHOWN
        ? `The first ${ROWS_SHOWN} of ${rows.length} ${title.toLowerCase()}`
        : title;
    return rows.length > 0 ? [{ title: shown, columns, rows: rows.slice(0, ROWS_SHOWN) }] : [];
  };
  const parts = Object.entries(variances) as [keyof VarianceParts, number][];
  return {
    heading:
      `${count(readings, "reading")} on ${count(maps, level)}${quantity === "ratio" ? ", as multiples of nominal delay" : ""}. ` +
      `${missing > 0 ? `${count(missing, "more is", "more are")} missing, and ` : ""}${count(outliers.length, "is an outlier", "are outliers")}.`,
    tables: [
      {
        columns: ["Source", "Variance", "Sigma", "Share"],
        rows: parts.map(([part, variance]) => [
          part === "waferRandom" && level === "die" ? "Die to die, random" : PART_TITLES[part],
          ...[variance, Math.sqrt(variance)].map(figure),
          percent(Number((shares[part] ?? 0).toFixed(4))),
        ]),
      },
      ...listed(
        "Templates",
        ["Template", "Across", "Mean weight", "Sigma"],
        templates.map(({ name, level, mean, sigma }) => [name, level, figure(mean), figure(sigma)]),
      ),
      ...listed(
        "Outliers",
        ["Map", "Place", "Reading", "Expected"],
        outliers.map(({ resource, x, y, value, expected, ...label }) => [
          labelText(label) || "-",
          resource ?? (x === undefined ? "the whole die" : `${x}, ${y}`),
          ...[value, expected].map(figure),
        ]),
      ),
    ],
    notes:
      templates.length > 1
        ? [
            `A pattern's share is of what all maps have in common. With weights of its own for each ${level}, the templates explain ${percent(report.explained)} of the variance within them.`,
          ]
        : [],
  };
}

function presentClustering({
  alpha,
  tiles,
  chips,
  defects,
  mean,
  variance,
}: ClusteringFit): Omit<Presentation, "plots"> {
  return {
    heading: `${count(defects, "defect")} on ${count(chips, "chip")}.`,
    tables: [
      {
        title: `Defects in a block of ${tiles} by ${tiles} tiles`,
        columns: ["Mean", "Variance", "Clustering (alpha)"],
        rows: [[mean, variance, alpha].map(figure)],
      },
    ],
    notes: alpha === null ? ["They spread no more than independent defects would."] : [],
  };
}

/** The data, the pattern and the residual of one map. A cell shows the mean of its sites. */
export function fitPlots(
  maps: LabelledMaps,
  fit: Pursuit,
  map: number,
  quantity: string,
): HeatMap[] {
  const { positions, lattice } = maps.layout;
  const [x, y] = (["x", "y"] as const).map((axis) => {
    const [least = 0, most = 0] = extent(positions, (position) => position[axis]);
    const even = axis === "x" ? lattice?.columns : lattice?.rows;
    const cells = Math.min(MOST_CELLS, even ?? 1 + 2 * Math.round(Math.sqrt(positions.length) / 2));
    const step = (most - least) / (cells - 1) || 1;
    return {
      axis: {
        title: axis,
        categories: range(0, cells).map((cell) => figure(Number((least + cell * step).toFixed(9)))),
      },
      cellOf: (site: number) => Math.round((positions[maps.positionOf[site]][axis] - least) / step),
    };
  });
  const [values, residuals] = [maps.values[map], fit.residuals[map]];
  const measured = range(0, values.length).filter((site) => !Number.isNaN(values[site]));
  const name = labelText(maps.labels[map]).replace(/ \S*[/\\]/, " ");
  const plot = (title: string, valueAt: (site: number) => number): HeatMap => {
    const means = rollup(measured, (sites) => mean(sites, valueAt), y.cellOf, x.cellOf);
    return {
      ...{ kind: "heatMap", title: name ? `${title} of ${name}` : title, x: x.axis, y: y.axis },
      value: { title: quantity, scale: "linear" },
      cells: y.axis.categories.map((_, row) =>
        x.axis.categories.map((_, column) => means.get(row)?.get(column) ?? null),
      ),
    };
  };
  return [
    plot("Data", (site) => values[site]),
    plot("Pattern", (site) => values[site] - residuals[site]),
    plot("Residual", (site) => residuals[site]),
  ];
}
