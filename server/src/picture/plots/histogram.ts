import { bin } from "d3-array";
import type { Histogram, SeriesPlot } from "../../protocol/presentation";
import { valueText } from "./frame";

const MOST_BINS = 16;

/** As grouped bars over bins that all the series share. */
export function histogramAsBars({ title, x, counted, series, methods }: Histogram): SeriesPlot {
  const isLog = x.scale === "log";
  const scaled = series.map(({ values }) =>
    (isLog ? values.map(Math.log10) : values).filter(Number.isFinite),
  );
  const all = scaled.flat();
  const bins =
    all.length === 0
      ? []
      : bin().thresholds(Math.min(MOST_BINS, Math.ceil(Math.sqrt(all.length))))(all);
  const starts = bins.map(({ x0 = 0 }) => x0);
  const edgeText = (edge = 0): string => valueText(isLog ? 10 ** edge : edge, x);
  const categories = bins.map(({ x0, x1 }) =>
    x0 === x1 ? edgeText(x0) : `${edgeText(x0)} to ${edgeText(x1)}`,
  );
  return {
    title,
    methods,
    x: { ...x, scale: "linear", categories },
    y: { title: counted, scale: "linear" },
    series: series.map(({ name }, at) => {
      const points = starts.map((_, x) => ({ x, y: 0 }));
      for (const value of scaled[at]) points[starts.findLastIndex((start) => start <= value)].y++;
      return { name, points };
    }),
  };
}
