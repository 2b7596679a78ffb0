import { largest } from "../../base/arrays";
import { METHOD_TITLES } from "../../protocol/methods";
import type { Presentation, SeriesPlot, Table } from "../../protocol/presentation";
import type { EnergyMethodReport, EnergyReport } from "../../protocol/variation-reports";
import {
  figureText,
  missingMedianNotes,
  shareText,
  titled,
  variationHeading,
  yieldCurve,
} from "../variation";

const SPARE_FREE_NOTE =
  "Times spare-free is a method's energy over that of the same fabric without spares. Above 1, the spares cost more than they save.";

export function presentEnergy(report: EnergyReport): Presentation {
  const gating = report.gating ? " What is not in use leaks nothing." : "";
  return {
    heading: variationHeading(report) + gating,
    tables: [energyTable(report), partsTable(report)],
    plots: energyPlots(report)
      .filter(({ series }) => series.some(({ points }) => points.length > 0))
      .map((plot) => ({ ...plot, methods: Object.values(METHOD_TITLES) })),
    notes: [
      ...(report.methods.spareFree ? [SPARE_FREE_NOTE] : []),
      ...missingMedianNotes(report, ({ medianPj }) => medianPj),
    ],
  };
}

type Column = readonly [title: string, cell: (method: EnergyMethodReport) => string];

function tableOf({ methods }: EnergyReport, columns: readonly Column[]): Table {
  return {
    columns: ["Method", ...columns.map(([title]) => title)],
    rows: titled(methods).map(([name, method]) => [
      name,
      ...columns.map(([, cell]) => cell(method)),
    ]),
  };
}

function energyTable(report: EnergyReport): Table {
  const { spareFree, fullKnowledge } = report.methods;
  const columns: (Column | undefined)[] = [
    ["Median (pJ)", ({ medianPj }) => figureText(medianPj)],
    ["Vdd", ({ medianVdd }) => figureText(medianVdd, 2)],
    ["Failed", ({ failed }) => String(failed)],
    ["Saving", ({ saving }) => shareText(saving)],
    ["Recovered", ({ recovered }) => shareText(recovered)],
    spareFree && [
      "Times spare-free",
      ({ savingOverSpareFree: saving }) => figureText(saving === null ? null : 1 - saving, 2),
    ],
    fullKnowledge && ["Of possible", ({ shareOfPossible }) => shareText(shareOfPossible)],
    ["Paths tested", ({ pathsTested }) => String(pathsTested)],
    ["Load (ms)", ({ loadMs }) => figureText(loadMs)],
  ];
  return tableOf(
    report,
    columns.filter((column) => column !== undefined),
  );
}

function partsTable(report: EnergyReport): Table {
  const milliwatts = (value: number): string => value.toPrecision(4);
  const table = tableOf(report, [
    ["Dynamic (pJ)", ({ medianDynamicPj }) => figureText(medianDynamicPj)],
    ["Period (ns)", ({ medianPeriodNs }) => figureText(medianPeriodNs)],
    ["Leakage (mW)", ({ medianLeakageMw }) => milliwatts(medianLeakageMw)],
    ["Least", ({ leakagesMw }) => milliwatts(leakagesMw.reduce((a, b) => Math.min(a, b)))],
    ["Most", ({ leakagesMw }) => milliwatts(largest(leakagesMw))],
  ]);
  return { ...table, title: "What the energy is made of, each chip at its best voltage" };
}

function energyPlots(report: EnergyReport): SeriesPlot[] {
  const methods = titled(report.methods);
  const varying = methods.filter(([, method]) => method !== report.methods.nominal);
  const isComplete = report.methods.fullKnowledge !== undefined;
  // Where most chips fail without repair, there is no saving to speak of.
  const bars = methods.flatMap(([name, { saving, shareOfPossible }]) => {
    const y = isComplete ? shareOfPossible : saving;
    return y === null ? [] : { name, y };
  });
  return [
    {
      title: "Energy against voltage",
      x: { title: "Supply (V)", scale: "linear" },
      y: { title: "Median pJ per operation", scale: "log" },
      series: methods.map(([name, { curve }]) => ({
        name,
        points: curve.map(({ vdd, medianPj }) => ({ x: vdd, y: medianPj })),
      })),
    },
    {
      title: isComplete ? "Share of the possible saving" : "Saving against conventional loading",
      x: { title: "Method", scale: "linear", categories: bars.map(({ name }) => name) },
      y: {
        title: isComplete ? "Of full knowledge over oblivious" : "Energy saved",
        scale: "percent",
      },
      series: [{ name: "Saving", points: bars.map(({ y }, x) => ({ x, y })) }],
    },
    {
      title: "Yield against energy",
      x: { title: "pJ per operation", scale: "linear" },
      y: { title: "Chips that stay within it", scale: "percent" },
      series: varying.map(([name, { energiesPj }]) => ({ name, points: yieldCurve(energiesPj) })),
    },
    {
      title: "Energy against load time",
      x: { title: "Milliseconds of loading and testing", scale: "log" },
      y: { title: "pJ that 95% of chips stay within", scale: "linear" },
      series: varying.map(([name, { loadMs, p95Pj }]) => ({
        name,
        points: p95Pj === null ? [] : [{ x: loadMs, y: p95Pj }],
      })),
    },
  ];
}
