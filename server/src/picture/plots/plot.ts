/** A plot as ECharts draws it: the same description serves an SVG file and a live page. */
import type { EChartsOption } from "echarts";
import type { Plot } from "../../protocol/presentation";
import { LIGHT, type Palette } from "../palette";
import { escapeMarkup } from "../svg";
import { createChart } from "./chart-library";
import { PLOT_SIZE } from "./frame";
import { heatMapOption } from "./heat-map";
import { histogramAsBars } from "./histogram";
import { seriesOption } from "./series-plot";

export function plotOption(plot: Plot, palette: Palette, width: number): EChartsOption {
  if (plot.kind === "heatMap") return heatMapOption(plot, palette, width);
  return seriesOption(plot.kind === "histogram" ? histogramAsBars(plot) : plot, palette, width);
}

export function plotToSvg(plot: Plot, palette = LIGHT): string {
  const chart = createChart(null, null, { renderer: "svg", ssr: true, ...PLOT_SIZE });
  try {
    chart.setOption(plotOption(plot, palette, PLOT_SIZE.width));
    const title = `<title>${escapeMarkup(plot.title)}</title>`;
    return `${chart.renderToSVGString().replace(">", () => ` role="img">${title}`)}\n`;
  } finally {
    chart.dispose();
  }
}
