/** Delay and energy studies as tables and plots. */
import { count, levelText, percent } from "../../base/wording";
import type { Plot } from "../../protocol/messages";
import type { DelayReport, EnergyMethodReport, EnergyReport, Method } from "../../protocol/reports";

const TITLES: Record<Method, string> = {
  nominal: "nominal",
  conventional: "conventional",
  oblivious: "oblivious",
  cya: "CYA",
  negotiated: "negotiated",
  repair: "repair",
  fullKnowledge: "full knowledge",
};
/** The slowest few chips would squeeze all the others against the axis. */
const PLOTTED_SHARE = 0.98;

const figure = (value: number | null, digits = 3): string => value?.toFixed(digits) ?? "-";
const share = (value: number | null): string => (value === null ? "-" : percent(value));

export function variationHeading({
  chips,
  sigma,
  scaledDelays,
  ...rest
}: DelayReport | EnergyReport): string {
  const note = scaledDelays
    ? " The fabric gives only delays, so they are scaled by an assumed 22 nm process."
    : "";
  const defects = (rest.rate ?? rest.density) ? ` and defects at ${levelText(rest)}` : "";
  return `${count(chips, "chip")}${"vdd" in rest ? ` at ${rest.vdd} V` : ""}, with a threshold sigma of ${sigma} V${defects}.${note}`;
}

export function delayTable({
  nominalNs,
  lowerBoundNs,
  methods,
  correctedCyaNs,
  recovered,
}: DelayReport): string[][] {
  const row = (method: "oblivious" | "cya"): string[] => {
    const { medianNs, failed, pathsTested, loadMs } = methods[method];
    return [
      TITLES[method],
      figure(medianNs),
      String(failed),
      String(pathsTested),
      figure(loadMs),
      "",
    ];
  };
  return [
    ["Method", "Median period (ns)", "Failed", "Paths tested", "Load (ms)", "Recovered"],
    ["lower bound", figure(lowerBoundNs), "", "", "", ""],
    ["nominal", figure(nominalNs), "", "", "", ""],
    row("oblivious"),
    row("cya"),
    ["CYA, corrected", figure(correctedCyaNs), "", "", "", share(recovered)],
  ];
}

export function delayPlots({ methods, nominalNs, chips, vdd }: DelayReport): Plot[] {
  const curves = (["oblivious", "cya"] as const).map((method) => {
    const periods = methods[method].periodsNs
      .filter((period) => period !== null)
      .sort((a, b) => a - b);
    const shown = periods.slice(0, Math.ceil(PLOTTED_SHARE * chips));
    return { name: TITLES[method], points: shown.map((x, rank) => ({ x, y: (rank + 1) / chips })) };
  });
  const nominal = { name: "nominal", points: [0, 1].map((y) => ({ x: nominalNs, y })) };
  return [
    {
      title: `Yield against clock period, at ${vdd} V`,
      x: { title: "Period (ns)", scale: "linear" },
      y: { title: "Chips that meet it", scale: "percent" },
      series: [nominal, ...curves],
    },
  ];
}

function methodsOf({ methods }: EnergyReport): [string, EnergyMethodReport][] {
  return Object.entries(methods).map(([method, report]) => [TITLES[method as Method], report]);
}

export function energyTable(report: EnergyReport): string[][] {
  const rows = methodsOf(report).map(([name, method]) => [
    name,
    figure(method.medianPj),
    figure(method.medianVdd, 2),
    String(method.failed),
    share(method.saving),
    share(method.shareOfPossible),
    String(method.pathsTested),
    figure(method.loadMs),
  ]);
  return [
    [
      "Method",
      "Median (pJ)",
      "Vdd",
      "Failed",
      "Saving",
      "Of possible",
      "Paths tested",
      "Load (ms)",
    ],
    ...rows,
  ];
}

export function energyPlots(report: EnergyReport): Plot[] {
  const methods = methodsOf(report);
  const series = methods.map(([name, { curve }]) => ({
    name,
    points: curve.map(({ vdd, medianPj }) => ({ x: vdd, y: medianPj })),
  }));
  const isComplete = report.methods.fullKnowledge !== undefined;
  const bars = methods.flatMap(([name, { saving, shareOfPossible }]) => {
    const y = isComplete ? shareOfPossible : saving;
    return y === null ? [] : { name, y };
  });
  const plots: Plot[] = [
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
  return bars.length > 0 ? plots : plots.slice(0, 1);
}
