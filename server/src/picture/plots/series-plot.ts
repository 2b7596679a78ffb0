/** Lines with their intervals, and grouped bars. */
import type { CustomSeriesOption, EChartsOption, SeriesOption } from "echarts";
import type { Axis, Series, SeriesPlot } from "../../protocol/presentation";
import type { Palette } from "../palette";
import { printable } from "../svg";
import { axisOption, colorsOf, frameOption, valueText } from "./frame";

type PlotPoint = Series["points"][number];

/** A curve with more points has no mark at each. */
const MARKED_POINTS = 24;
/** Of a category's width. */
const BARS_SHARE = 0.7;
/** A longer curve has its band drawn through only so many of its points. */
const BAND_POINTS = 1000;

export function seriesOption(plot: SeriesPlot, palette: Palette, width: number): EChartsOption {
  const fits = (value: number, { scale }: Axis): boolean =>
    Number.isFinite(value) && (scale !== "log" || value > 0);
  const series = plot.series.map(({ name, points }) => ({
    name: printable(name),
    points: points
      .filter(({ x, y }) => fits(x, plot.x) && fits(y, plot.y))
      .sort((a, b) => a.x - b.x),
  }));
  const names = series.map(({ name }) => name);
  const colors = colorsOf(names, plot.methods, palette);
  const valuesOf = (side: "x" | "y"): number[] =>
    series.flatMap(({ points }) => points.map((point) => point[side]));
  return {
    ...frameOption(plot.title, names, palette, width),
    xAxis: axisOption(plot.x, "x", valuesOf("x"), palette),
    yAxis: axisOption(plot.y, "y", valuesOf("y"), palette) as EChartsOption["yAxis"],
    series: series.flatMap((one, at) =>
      plot.x.categories
        ? barsOf(plot, one, at, colors[at], palette)
        : curveOf(plot, one, colors[at]),
    ),
  };
}

function tooltipOf(plot: SeriesPlot, { name, points }: Series): SeriesOption["tooltip"] {
  const describe = ({ x, y, low, high }: PlotPoint): string => {
    const interval =
      low === undefined || high === undefined
        ? ""
        : ` (${valueText(low, plot.y)} to ${valueText(high, plot.y)})`;
    const where = plot.x.categories?.[x] ?? valueText(x, plot.x);
    const lines = [
      name,
      [plot.x.title, where].filter(Boolean).join(": "),
      `${plot.y.title}: ${valueText(y, plot.y)}${interval}`,
    ];
    return lines.filter(Boolean).map(printable).join("\n");
  };
  return { formatter: ({ dataIndex }: { dataIndex: number }) => describe(points[dataIndex]) };
}

function curveOf(plot: SeriesPlot, series: Series, color: string): SeriesOption[] {
  const { name, points } = series;
  const isMarked = points.length <= MARKED_POINTS;
  const line = {
    type: "line",
    name,
    color,
    data: points.map(({ x, y }) => [x, y]),
    showSymbol: points.length <= BAND_POINTS,
    symbol: "circle",
    symbolSize: isMarked ? 7 : 2,
    sampling: points.length > BAND_POINTS ? "lttb" : undefined,
    tooltip: tooltipOf(plot, series),
  } as SeriesOption;
  if (points.every(({ low }) => low === undefined)) return [line];

  const stride = Math.ceil(points.length / BAND_POINTS);
  const kept = points.filter((_, at) => at % stride === 0 || at === points.length - 1);
  const band = intervals(name, kept, plot.y, (lows, highs) => [
    {
      type: "polygon",
      shape: { points: [...lows, ...highs.toReversed()] },
      style: { fill: color, opacity: 0.15 },
    },
    ...(isMarked ? lows.map((low, at) => whisker(low, highs[at], color)) : []),
  ]);
  return [line, { ...band, color }];
}

function barsOf(
  plot: SeriesPlot,
  series: Series,
  rank: number,
  color: string,
  palette: Palette,
): SeriesOption[] {
  const { name, points } = series;
  const {
    methods = [],
    x: { categories = [] },
  } = plot;
  const groupSize = plot.series.length;
  const own = colorsOf(categories, methods, palette);
  const bars = {
    type: "bar",
    name,
    color,
    barGap: "0%",
    barCategoryGap: `${Math.round(100 * (1 - BARS_SHARE))}%`,
    data: points.map(({ x, y }) => ({
      value: [x, y],
      ...(groupSize === 1 && methods.includes(categories[x]) && { itemStyle: { color: own[x] } }),
    })),
    tooltip: tooltipOf(plot, series),
  } as SeriesOption;
  const bounded = points.filter(({ low }) => low !== undefined);
  const whiskers = intervals(name, bounded, plot.y, (lows, highs, pitch) => {
    const shift = BARS_SHARE * pitch * ((rank + 0.5) / groupSize - 0.5);
    return lows.map(([x, low], at) =>
      whisker([x + shift, low], [x + shift, highs[at][1]], palette.text),
    );
  });
  return bounded.length > 0 ? [bars, { ...whiskers, color }] : [bars];
}

function whisker([x1, y1]: number[], [x2, y2]: number[], stroke: string): object {
  return { type: "line", shape: { x1, y1, x2, y2 }, style: { stroke, lineWidth: 1 } };
}

/** `draw` gets the ends of the intervals in pixels, and the width of one unit of x. */
function intervals(
  name: string,
  points: readonly PlotPoint[],
  y: Axis,
  draw: (lows: number[][], highs: number[][], pitch: number) => object[],
): CustomSeriesOption {
  const data = points.map(({ x, y: middle, low = middle, high = middle }) => [
    x,
    y.scale === "log" && low <= 0 ? middle : low,
    high,
  ]);
  return {
    type: "custom",
    name,
    data,
    encode: { x: 0, y: [1, 2] },
    silent: true,
    z: 3,
    renderItem({ dataIndex }, api) {
      if (dataIndex > 0) return undefined;
      const [lows, highs] = [1, 2].map((end) => data.map((row) => api.coord([row[0], row[end]])));
      const [pitch] = [api.size?.([1, 0]) ?? 0].flat();
      return { type: "group", children: draw(lows, highs, pitch) as [] };
    },
  };
}
