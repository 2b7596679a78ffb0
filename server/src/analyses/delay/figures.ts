import type { Plot, Presentation, Table } from "../../protocol/presentation";
import type { DelayReport } from "../../protocol/reports";
import { METHOD_TITLES } from "../methods";
import { figureText, shareText, variationHeading } from "../variation";

/** The slowest few chips would squeeze all the others against the axis. */
const PLOTTED_SHARE = 0.98;

export function presentDelay(report: DelayReport): Presentation {
  return {
    heading: variationHeading(report),
    tables: [delayTable(report)],
    plots: delayPlots(report),
  };
}

function delayTable({
  nominalNs,
  lowerBoundNs,
  methods,
  correctedCyaNs,
  recovered,
}: DelayReport): Table {
  const row = (method: "oblivious" | "cya"): string[] => {
    const { medianNs, failed, pathsTested, loadMs } = methods[method];
    return [
      METHOD_TITLES[method],
      figureText(medianNs),
      String(failed),
      String(pathsTested),
      figureText(loadMs),
      "",
    ];
  };
  const columns = [
    "Method",
    "Median period (ns)",
    "Failed",
    "Paths tested",
    "Load (ms)",
    "Recovered",
  ];
  const rows = [
    ["lower bound", figureText(lowerBoundNs), "", "", "", ""],
    ["nominal", figureText(nominalNs), "", "", "", ""],
    row("oblivious"),
    row("cya"),
    ["CYA, corrected", figureText(correctedCyaNs), "", "", "", shareText(recovered)],
  ];
  return { columns, rows };
}

function delayPlots({ methods, nominalNs, chips, vdd }: DelayReport): Plot[] {
  const curves = (["oblivious", "cya"] as const).map((method) => {
    const periods = methods[method].periodsNs
      .filter((period) => period !== null)
      .sort((a, b) => a - b);
    const shown = periods.slice(0, Math.ceil(PLOTTED_SHARE * chips));
    return {
      name: METHOD_TITLES[method],
      points: shown.map((x, rank) => ({ x, y: (rank + 1) / chips })),
    };
  });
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
