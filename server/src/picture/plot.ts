import { type ScaleContinuousNumeric, scaleLinear, scaleLog } from "d3-scale";
import type { Axis, Plot } from "../protocol/messages";
import { LIGHT, type Palette } from "./palette";
import { piecesOf, type Point, type Shape } from "./shapes";
import { shapesToSvg } from "./svg";

const PLOT_SIZE = { width: 480, height: 360 };

const [LEFT, RIGHT, TOP] = [78, 20, 36];
const LEGEND_ROW = 18;
const CHARACTER_WIDTH = 6.4;
/** A curve with more points has no mark at each. */
const MARKED_POINTS = 24;

type Scale = ScaleContinuousNumeric<number, number>;

function scaleOf(
  axis: Axis,
  values: readonly number[],
  range: Point,
  startsAtZero: boolean,
): Scale {
  if (axis.categories) return scaleLinear([-0.5, axis.categories.length - 0.5], range);
  if (axis.scale === "percent" && values.every((value) => value >= 0 && value <= 1))
    return scaleLinear([0, 1], range);
  const [low, high] = values.length > 0 ? [Math.min(...values), Math.max(...values)] : [1, 1];
  if (axis.scale === "log") return scaleLog([low / 1.3, high * 1.3], range);
  const margin = low === high ? Math.abs(low) / 10 || 1 : 0;
  return scaleLinear([startsAtZero ? Math.min(0, low) : low - margin, high + margin], range).nice(
    5,
  );
}

function ticksOf(axis: Axis, scale: Scale): [value: number, label: string][] {
  if (axis.categories) return axis.categories.map((label, at) => [at, label]);
  const label = (value: number): string =>
    axis.scale === "percent"
      ? `${Math.round(100 * value)}%`
      : value !== 0 && Math.abs(value) < 0.01
        ? value.toExponential()
        : value.toLocaleString("en-US");
  if (axis.scale !== "log") return scale.ticks(5).map((value) => [value, label(value)]);
  const leading = (digits: RegExp): number[] =>
    scale.ticks(20).filter((value) => digits.test(Number(value.toPrecision(3)).toExponential()));
  const ticks =
    [/^1e/, /^[125]e/].map(leading).find(({ length }) => length >= 3) ??
    scaleLinear(scale.domain(), []).ticks(4);
  return ticks.map((value) => [value, label(Number(value.toPrecision(3)))]);
}

function drawPlot(plot: Plot, palette: Palette): Shape[] {
  const { width, height } = PLOT_SIZE;
  const legend = drawLegend(plot, palette);
  const bottom = height - 48 - legend.height;
  const points = plot.series.flatMap((series) => series.points);
  const x = scaleOf(
    plot.x,
    points.map((point) => point.x),
    [LEFT, width - RIGHT],
    false,
  );
  const y = scaleOf(
    plot.y,
    points.map((point) => point.y),
    [bottom, TOP],
    true,
  );
  const text = (
    content: string,
    atX: number,
    atY: number,
    align: "middle" | "end",
    size = 11,
  ): Shape & { kind: "text" } => {
    return {
      kind: "text",
      text: content,
      x: atX,
      y: atY,
      align,
      size,
      color: size > 11 ? palette.text : palette.faintText,
    };
  };
  const [xTicks, yTicks] = [ticksOf(plot.x, x), ticksOf(plot.y, y)];
  return [
    { kind: "boxes", color: palette.background, at: [0, 0, width, height] },
    {
      kind: "lines",
      color: palette.track,
      width: 1,
      at: yTicks.flatMap(([value]) => [LEFT, y(value), width - RIGHT, y(value)]),
    },
    {
      kind: "lines",
      color: palette.faintText,
      width: 1,
      at: [
        LEFT,
        bottom,
        width - RIGHT,
        bottom,
        ...xTicks.flatMap(([value]) => [x(value), bottom, x(value), bottom + 4]),
      ],
    },
    ...xTicks.map(([value, label]) => text(label, x(value), bottom + 14, "middle")),
    ...yTicks.map(([value, label]) => text(label, LEFT - 6, y(value), "end")),
    text(plot.title, width / 2, 16, "middle", 14),
    text(plot.x.title, (LEFT + width - RIGHT) / 2, bottom + 33, "middle", 12),
    { ...text(plot.y.title, 13, (TOP + bottom) / 2, "middle", 12), isUpright: true },
    ...drawSeries(plot, x, y, palette),
    ...legend.shapes,
  ];
}

function colorOf(plot: Plot, series: number, palette: Palette): string {
  return palette.series[(plot.series.length === 1 ? 1 : series) % palette.series.length];
}

function drawSeries(plot: Plot, x: Scale, y: Scale, palette: Palette): Shape[] {
  return plot.series.flatMap(({ points: given }, at): Shape[] => {
    const color = colorOf(plot, at, palette);
    const points = given.toSorted((a, b) => a.x - b.x);
    if (plot.x.categories) {
      const width = 0.6 * (x(1) - x(0));
      return [
        {
          kind: "boxes",
          color,
          at: points.flatMap((point) => [
            x(point.x) - width / 2,
            Math.min(y(0), y(point.y)),
            width,
            Math.abs(y(0) - y(point.y)),
          ]),
        },
      ];
    }
    const edge = (side: "low" | "high"): Point[] =>
      points.map((point) => [x(point.x), y(point[side] ?? point.y)]);
    const marks = points.length > MARKED_POINTS ? [] : points;
    return [
      {
        kind: "area",
        color,
        opacity: 0.15,
        at: [...edge("low"), ...edge("high").reverse()].flat(),
      },
      {
        kind: "lines",
        color,
        width: 1,
        at: marks.flatMap((point) => [
          x(point.x),
          y(point.low ?? point.y),
          x(point.x),
          y(point.high ?? point.y),
        ]),
      },
      {
        kind: "lines",
        color,
        width: 2,
        at: piecesOf(points.map((point) => [x(point.x), y(point.y)])),
      },
      {
        kind: "boxes",
        color,
        at: marks.flatMap((point) => [x(point.x) - 2.5, y(point.y) - 2.5, 5, 5]),
      },
    ];
  });
}

function drawLegend(plot: Plot, palette: Palette): { shapes: Shape[]; height: number } {
  if (plot.series.length < 2) return { shapes: [], height: 0 };
  let [x, row] = [RIGHT, 0];
  const places = plot.series.map(({ name }): Point => {
    const width = 32 + CHARACTER_WIDTH * name.length;
    if (x + width > PLOT_SIZE.width && x > RIGHT) [x, row] = [RIGHT, row + 1];
    x += width;
    return [x - width, row];
  });
  const height = LEGEND_ROW * (row + 1);
  const shapes = places.flatMap(([left, line], at): Shape[] => {
    const y = PLOT_SIZE.height - height + LEGEND_ROW * line + 5;
    return [
      { kind: "lines", color: colorOf(plot, at, palette), width: 3, at: [left, y, left + 14, y] },
      {
        kind: "text",
        text: plot.series[at].name,
        x: left + 20,
        y,
        align: "start",
        size: 11,
        color: palette.text,
      },
    ];
  });
  return { shapes, height };
}

export function plotToSvg(plot: Plot, palette = LIGHT): string {
  return shapesToSvg(drawPlot(plot, palette), PLOT_SIZE.width, PLOT_SIZE.height, plot.title);
}

/** Side by side in one file. */
export function plotsToSvg(plots: readonly Plot[]): string {
  const { width, height } = PLOT_SIZE;
  const panels = plots.map(
    (plot, at) => `<g transform="translate(${at * width})">\n${plotToSvg(plot)}</g>\n`,
  );
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${width * plots.length}" height="${height}">\n${panels.join("")}</svg>\n`;
}
