import { count } from "../../base/wording";
import { METHOD_TITLES } from "../../protocol/methods";
import type { Plot, Presentation, Table } from "../../protocol/presentation";
import type { DelayReport } from "../../protocol/variation-reports";
import {
  figureText,
  missingMedianNotes,
  shareText,
  titled,
  variationHeading,
  yieldCurve,
} from "../variation";

export function presentDelay(report: DelayReport): Presentation {
  return {
    heading: variationHeading(report),
    tables: [delayTable(report)],
    plots: delayPlots(report),
    notes: [
      `One load in which every base path passes runs ${count(report.testsPerLoad, "test")}.`,
      ...missingMedianNotes(report, ({ medianNs }) => medianNs),
    ],
  };
}

function delayTable({ nominalNs, lowerBoundNs, methods }: DelayReport): Table {
  const columns = [
    ...["Method", "Median period (ns)", "Failed", "Paths tested", "Load (ms)"],
    ...["Recovered", "After correction"],
  ];
  const rows = [
    ["lower bound", figureText(lowerBoundNs)],
    ["nominal", figureText(nominalNs)],
    ...titled(methods).map(([name, method]) => [
      name,
      figureText(method.medianNs),
      String(method.failed),
      String(method.pathsTested),
      figureText(method.loadMs),
      ...(method === methods.oblivious
        ? []
        : [method.recoveredUncorrected, method.recovered].map(shareText)),
    ]),
  ];
  return { columns, rows: rows.map((row) => columns.map((_, at) => row[at] ?? "")) };
}

function delayPlots({ methods, nominalNs, vdd }: DelayReport): Plot[] {
  const curves = titled(methods).map(([name, { periodsNs }]) => ({
    name,
    points: yieldCurve(periodsNs),
  }));
  const nominal = { name: "nominal", points: [0, 1].map((y) => ({ x: nominalNs, y })) };
  return [
    {
      title: `Yield against clock period, at ${vdd} V`,
      x: { title: "Period (ns)", scale: "linear" },
      y: { title: "Chips that meet it", scale: "percent" },
      series: [nominal, ...curves],
      methods: Object.values(METHOD_TITLES),
    },
  ];
}
