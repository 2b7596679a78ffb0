/** A yield study as a table and as plots, the same in the terminal, the editor and reports. */
import { count, kilobits, levelText, percent } from "../../base/wording";
import type { Plot, Series } from "../../protocol/messages";
import type { YieldPointReport } from "../../protocol/reports";

const levelOf = ({ rate, density }: YieldPointReport): number => rate ?? density ?? 0;

export function yieldTable(points: readonly YieldPointReport[]): string[][] {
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
  return [
    [level, "Alternatives", "Loaded", "Yield", "95% interval", "Kbit", "Load (ms)", "Failures"],
    ...rows,
  ];
}

export function yieldPlots(points: readonly YieldPointReport[]): Plot[] {
  const uses = [...new Set(points.map(({ alternatives }) => alternatives))];
  const curves = (
    valueOf: (point: YieldPointReport) => Omit<Series["points"][number], "x"> | undefined,
  ): Series[] =>
    uses.map((use) => ({
      name: count(use, "alternative"),
      points: points.flatMap((point) => {
        const value = point.alternatives === use && valueOf(point);
        return value ? { x: levelOf(point), ...value } : [];
      }),
    }));
  const x = {
    title: points[0].rate === undefined ? "Defects per mm²" : "Defect rate",
    scale: points.every((point) => levelOf(point) > 0) ? "log" : "linear",
  } as const;
  const sizes = uses.map((use, x) => ({
    x,
    y: (points.find(({ alternatives }) => alternatives === use)?.bits ?? 0) / 1024,
  }));
  return [
    {
      title: "Yield, with 95% intervals",
      x,
      y: { title: "Chips that load", scale: "percent" },
      series: curves(({ yield: y, low, high }) => ({ y, low, high })),
    },
    {
      title: "Bitstream size",
      x: { title: "Alternatives", scale: "linear", categories: uses.map(String) },
      y: { title: "Kbit, by Equation 4.2", scale: "linear" },
      series: [{ name: "Size", points: sizes }],
    },
    {
      title: "Load time",
      x,
      y: { title: "Milliseconds, with random access", scale: "linear" },
      series: curves(({ loadMs }) => (loadMs ? { y: loadMs.randomAccess } : undefined)),
    },
  ];
}
