import { range } from "../../base/arrays";
import { count, percent } from "../../base/wording";
import { PATHS_COMPARED } from "../../engine/cya/spatial/location-timing";
import { MOST_PATHS_COUNTED, NEAR_CRITICAL } from "../../engine/cya/spatial/period-estimate";
import { type LoadingMethod, METHOD_TITLES } from "../../protocol/methods";
import { ORIENTATION_TITLES } from "../../protocol/orientations";
import type { HeatMap, Presentation, Table } from "../../protocol/presentation";
import { figureText, shareText, titled } from "../variation";
import type { EstimateReport, LocationsReport, PeriodSpread, SymmetryReport } from "./report";

export type SpatialFigures = Partial<SymmetryReport & EstimateReport & LocationsReport> & {
  readonly methods: Partial<Record<LoadingMethod, PeriodSpread>>;
  readonly swapCoverage?: number;
};

type Parts = Required<Pick<Presentation, "tables" | "notes" | "plots">>;

export function presentSpatial(report: SpatialFigures): Parts {
  const { methods, orientations, estimate, estimateNs, swapCoverage } = report;
  const located = report.locations && presentLocations(report as LocationsReport);
  const notes = [
    swapCoverage === undefined
      ? []
      : `Swaps cover ${percent(swapCoverage)} of the nominal critical path's delay.`,
    (orientations?.length ?? 0) > 1 ? "Pads move with the design, and --json tells where." : [],
    estimate
      ? `The closed form expects ${figureText(estimateNs ?? null)} ns, and the chips' mean is ${figureText(methods.oblivious?.meanNs ?? null)} ns. ` +
        `It takes ${estimate.paths < MOST_PATHS_COUNTED ? "the" : "the first"} ${count(estimate.paths, "path")} above ${100 * NEAR_CRITICAL}% of the period as independent and equally slow, and leaves thresholds out.`
      : [],
  ].flat();
  return {
    tables: [
      spreadTable(methods),
      ...(orientations ? [orientationTable(orientations)] : []),
      ...(located?.tables ?? []),
    ],
    notes: [...notes, ...(located?.notes ?? [])],
    plots: located?.plots ?? [],
  };
}

function changeText(value: number | null | undefined, from: number | null | undefined): string {
  if (value === null || value === undefined || !from) return "-";
  const text = Math.abs(100 * (value / from - 1)).toFixed(1);
  return `${text === "0.0" ? "" : value < from ? "-" : "+"}${text}%`;
}

function spreadTable(methods: SpatialFigures["methods"]): Table {
  const { oblivious } = methods;
  return {
    title: "Periods, and their change from oblivious loading",
    columns: [
      "Method",
      "Mean (ns)",
      "Change",
      "Sigma (ns)",
      "Change",
      "95% (ns)",
      "Change",
      "Yield at its mean",
    ],
    rows: titled(methods).map(([name, method]) => [
      name,
      ...(["meanNs", "sigmaNs", "p95Ns"] as const).flatMap((figure) => [
        figureText(method[figure]),
        method === oblivious ? "" : changeText(method[figure], oblivious?.[figure]),
      ]),
      shareText(method.yieldAtMean),
    ]),
  };
}

function orientationTable(orientations: SymmetryReport["orientations"]): Table {
  const methods = Object.keys(orientations[0].chosen) as LoadingMethod[];
  return {
    title: "Chips in each orientation",
    columns: ["Orientation", ...methods.map((method) => METHOD_TITLES[method])],
    rows: orientations.map(({ name, chosen }) => [
      ORIENTATION_TITLES[name],
      ...methods.map((method) => String(chosen[method])),
    ]),
  };
}

function presentLocations(report: LocationsReport): Parts {
  const { locations, globalWorstCaseNs, oscillators, dies, mergedNs, mergeLoss } = report;
  const side = Math.sqrt(locations.length);
  return {
    tables: [
      {
        title: "The design at nine places of the field",
        columns: [
          "Column",
          "Row",
          "Period (ns)",
          `Of ${PATHS_COMPARED} slowest paths, as at the fastest`,
          "Local worst case (ns)",
        ],
        rows: locations.map(({ column, row, periodNs, sharedPaths, worstCaseNs }) =>
          [column, row, figureText(periodNs), sharedPaths, figureText(worstCaseNs)].map(String),
        ),
      },
      {
        title: "The dies of the reticle",
        columns: ["Die", "Period (ns)", "Clock skew (ps)"],
        rows: [
          ...dies.map(({ periodNs, skewPs }, at) => [
            String(at),
            figureText(periodNs),
            figureText(skewPs, 1),
          ]),
          ["merged", figureText(mergedNs), ""],
        ],
      },
    ],
    notes: [
      `Ring oscillators spread by ${percent(oscillators.spread)} over the field. One worst case for all places is ${figureText(globalWorstCaseNs)} ns.`,
      `Timing every die by the merged map loses ${percent(mergeLoss.worst)} at worst, and ${percent(mergeLoss.mean)} on average. No period includes the skew.`,
    ],
    plots: [
      fieldMap("Ring oscillators over the field", "Speed over nominal", oscillators.speeds),
      fieldMap(
        "The design at nine places of the field",
        "Period (ns)",
        range(0, side).map((row) =>
          locations.slice(row * side, (row + 1) * side).map(({ periodNs }) => periodNs),
        ),
      ),
    ],
  };
}

function fieldMap(title: string, value: string, cells: HeatMap["cells"]): HeatMap {
  const categories = range(1, cells.length + 1).map(String);
  return {
    ...{ kind: "heatMap", title, cells },
    x: { title: "Column", categories },
    y: { title: "Row", categories },
    value: { title: value, scale: "linear" },
  };
}
