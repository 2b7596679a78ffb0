import { METHOD_TITLES } from "../../protocol/methods";
import type { Plot, Presentation, SeriesPlot, Table } from "../../protocol/presentation";
import type { EnergyReport } from "../../protocol/reports";
import { figureText, shareText, titled, variationHeading } from "../variation";

export function presentEnergy(report: EnergyReport): Presentation {
  return {
    heading: variationHeading(report),
    tables: [energyTable(report)],
    plots: energyPlots(report),
  };
}

function energyTable(report: EnergyReport): Table {
  const rows = titled(report.methods).map(([name, method]) => [
    name,
    figureText(method.medianPj),
    figureText(method.medianVdd, 2),
    String(method.failed),
    shareText(method.saving),
    shareText(method.shareOfPossible),
    String(method.pathsTested),
    figureText(method.loadMs),
  ]);
  const columns = ["Method", "Median (pJ)", "Vdd", "Failed", "Saving", "Of possible"];
  return { columns: [...columns, "Paths tested", "Load (ms)"], rows };
}

function energyPlots(report: EnergyReport): Plot[] {
  const methods = titled(report.methods);
  const series = methods.map(([name, { curve }]) => ({
    name,
    points: curve.map(({ vdd, medianPj }) => ({ x: vdd, y: medianPj })),
  }));
  const isComplete = report.methods.fullKnowledge !== undefined;
  const bars = methods.flatMap(([name, { saving, shareOfPossible }]) => {
    const y = isComplete ? shareOfPossible : saving;
    return y === null ? [] : { name, y };
  });
  const plots: SeriesPlot[] = [
    {
      title: "Energy against voltage",
      x: { title: "Supply (V)", scale: "linear" },
      y: { title: "Median pJ per operation", scale: "log" },
      series,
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
  ];
  // Where most chips fail without repair, there is no saving to speak of.
  const shown = bars.length > 0 ? plots : plots.slice(0, 1);
  return shown.map((plot) => ({ ...plot, methods: Object.values(METHOD_TITLES) }));
}
