import { extent } from "d3-array";
import type { EChartsOption } from "echarts";
import type { HeatMap } from "../../protocol/presentation";
import type { Palette } from "../palette";
import { printable } from "../svg";
import { axisOption, frameOption, valueText } from "./frame";

/** Below the cells, for the key to their colours. */
const KEY_HEIGHT = 44;

export function heatMapOption(plot: HeatMap, palette: Palette, width: number): EChartsOption {
  const { title, x, y, value, cells } = plot;
  const isLog = value.scale === "log";
  const data = cells.flatMap((row, atY) =>
    row.flatMap((cell, atX) =>
      cell === null || (isLog && cell <= 0) ? [] : [[atX, atY, isLog ? Math.log10(cell) : cell]],
    ),
  );
  const textOf = (shade: number): string =>
    printable(value.categories?.[shade] ?? valueText(isLog ? 10 ** shade : shade, value));
  const describe = ([atX, atY, shade]: number[]): string =>
    [
      `${x.title}: ${x.categories[atX]}`,
      `${y.title}: ${y.categories[atY]}`,
      `${value.title}: ${textOf(shade)}`,
    ]
      .map(printable)
      .join("\n");
  const [least = 0, most = 1] = extent(data, ([, , shade]) => shade);
  const key = {
    orient: "horizontal",
    left: "center",
    bottom: 4,
    textStyle: { color: palette.text, fontSize: 11 },
  } as const;
  const frame = frameOption(title, [], palette, width);
  return {
    ...frame,
    grid: { ...frame.grid, bottom: KEY_HEIGHT },
    xAxis: axisOption({ ...x, scale: "linear" }, "x", [], palette),
    yAxis: axisOption({ ...y, scale: "linear" }, "y", [], palette) as EChartsOption["yAxis"],
    visualMap: value.categories
      ? {
          ...key,
          type: "piecewise",
          pieces: value.categories.map((_, at) => ({
            value: at,
            label: textOf(at),
            color: at === 0 ? palette.cluster : palette.series[at % palette.series.length],
          })),
        }
      : {
          ...key,
          type: "continuous",
          min: least,
          max: most > least ? most : least + 1,
          text: [
            textOf(most > least ? most : least + 1),
            `${printable(value.title)}:  ${textOf(least)}`,
          ],
          itemWidth: 10,
          hoverLink: false,
          inRange: { color: [...palette.ramp] },
        },
    series: {
      type: "heatmap",
      data,
      progressive: 0,
      tooltip: { formatter: ({ dataIndex }) => describe(data[dataIndex]) },
    },
  };
}
