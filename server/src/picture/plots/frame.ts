/** What all kinds of plot share: titles, axes, the legend and the look of tooltips. */
import { extent, ticks } from "d3-array";
import type { EChartsOption, XAXisComponentOption } from "echarts";
import { largest, range } from "../../base/arrays";
import type { Axis } from "../../protocol/presentation";
import type { Palette } from "../palette";
import { printable } from "../svg";

export const PLOT_SIZE = { width: 480, height: 360 } as const;

const LEGEND_ROW = 26;
/** In pixels, for guessing how much room names need. */
const CHARACTER_WIDTH = 6.4;
const LONGEST_LABEL = 110;
const LOG_MARGIN = 1.25;

export function valueText(value: number, { scale }: Pick<Axis, "scale">): string {
  if (scale === "percent") return `${Number((100 * value).toPrecision(6))}%`;
  const rounded = Number(value.toPrecision(4));
  const isExtreme =
    rounded !== 0 &&
    (Math.abs(rounded) < (scale === "log" ? 0.01 : 0.001) || Math.abs(rounded) >= 1e7);
  return isExtreme
    ? rounded.toExponential()
    : rounded.toLocaleString("en-US", { maximumFractionDigits: 6 });
}

/** `values` are all that must fit on it. */
export function axisOption(
  axis: Axis,
  direction: "x" | "y",
  values: readonly number[],
  palette: Palette,
): XAXisComponentOption {
  const axisLabel = { color: palette.faintText, fontSize: 11, hideOverlap: true };
  const common = {
    name: printable(axis.title),
    nameLocation: "middle",
    nameGap: direction === "x" ? 28 : 36,
    nameTextStyle: { color: palette.text, fontSize: 12 },
    axisLine: { onZero: false, lineStyle: { color: palette.faintText } },
    splitLine: { show: direction === "y" && !axis.categories, lineStyle: { color: palette.track } },
  } as const;
  if (axis.categories) {
    const data = axis.categories.map(printable);
    const fit = direction === "x" ? categoryFit(data) : {};
    return { ...common, type: "category", data, axisLabel: { ...axisLabel, ...fit } };
  }
  const labelled = { ...axisLabel, formatter: (value: number) => valueText(value, axis) };
  if (axis.scale === "log") {
    const [least, most] = values.length > 0 ? (extent(values) as [number, number]) : [1, 1];
    const [min, max] = [least / LOG_MARGIN, most * LOG_MARGIN];
    const customValues = logTicks(min, max);
    const axisTick = { show: true, customValues };
    // Without a start, bars of values below 1 would hang down from there.
    return {
      ...common,
      type: "log",
      min,
      max,
      startValue: min,
      axisTick,
      axisLabel: { ...labelled, customValues },
    };
  }
  const isShare = axis.scale === "percent" && values.every((value) => value >= 0 && value <= 1);
  const span = isShare ? { min: 0, max: 1 } : { scale: direction === "x" };
  return { ...common, type: "value", axisLabel: labelled, ...span };
}

/** At least three round values. ECharts would mark only the powers of ten. */
function logTicks(min: number, max: number): number[] {
  const powers = range(Math.floor(Math.log10(min)), Math.ceil(Math.log10(max)) + 1);
  const multiples = (digits: number[]): number[] =>
    powers
      .flatMap((power) => digits.map((digit) => Number(`${digit}e${power}`)))
      .filter((value) => value >= min && value <= max);
  return [[1], [1, 2, 5]].map(multiples).find(({ length }) => length >= 3) ?? ticks(min, max, 4);
}

/** Names are all shown, and turned if they must be. Of many short ones, such as numbers, some will do. */
function categoryFit(names: readonly string[]): object {
  const pitch = (0.8 * PLOT_SIZE.width) / names.length;
  const longestWord = largest(names.flatMap((name) => name.split(" ")).map(({ length }) => length));
  if (names.length > 24 && longestWord <= 6) return {};
  if (CHARACTER_WIDTH * (longestWord + 1) < pitch)
    return { interval: 0, width: 0.9 * pitch, overflow: "break", hideOverlap: false };
  return {
    interval: 0,
    rotate: 35,
    width: LONGEST_LABEL,
    overflow: "truncate",
    hideOverlap: false,
  };
}

/** The legend lists `names`, if there are several. */
export function frameOption(
  title: string,
  names: readonly string[],
  palette: Palette,
  width: number,
): EChartsOption {
  const hasLegend = names.length > 1;
  return {
    animation: false,
    backgroundColor: palette.background,
    textStyle: { fontFamily: "sans-serif" },
    title: {
      text: printable(title),
      left: "center",
      top: 6,
      textStyle: {
        ...{ color: palette.text, fontSize: 14, fontWeight: "normal" },
        ...{ width: width - 20, overflow: "truncate" },
      },
    },
    legend: {
      show: hasLegend,
      data: [...names],
      bottom: 2,
      itemWidth: 16,
      itemHeight: 10,
      itemGap: 18,
      textStyle: { color: palette.text, fontSize: 11 },
    },
    grid: {
      ...{ top: 40, left: 12, right: 22 },
      bottom: 10 + (hasLegend ? LEGEND_ROW * legendRows(names, width) : 0),
      outerBoundsMode: "same",
      outerBoundsContain: "all",
    },
    // Drawn as shapes and not as HTML, so that a user's name stays text.
    tooltip: {
      renderMode: "richText",
      confine: true,
      backgroundColor: palette.background,
      borderColor: palette.faintText,
      textStyle: { color: palette.text, fontSize: 12 },
    },
  };
}

function legendRows(names: readonly string[], width: number): number {
  let [rows, used] = [1, 0];
  for (const { length } of names) {
    const needed = 38 + CHARACTER_WIDTH * length;
    if (used > 0 && used + needed > width - 10) [rows, used] = [rows + 1, 0];
    used += needed;
  }
  return rows;
}

/** A method has the colour of its place among all methods, as far as the colours go. Other names get those that are left. */
export function colorsOf(
  names: readonly string[],
  methods: readonly string[] = [],
  { series: colors }: Palette,
): string[] {
  const placed = methods.slice(0, colors.length);
  const taken = new Set(names.map((name) => placed.indexOf(name)));
  // Grey comes first, for the baseline of a comparison.
  let next = names.length === 1 ? 1 : 0;
  return names.map((name) => {
    while (taken.has(next)) next++;
    return colors[(placed.includes(name) ? placed.indexOf(name) : next++) % colors.length];
  });
}
