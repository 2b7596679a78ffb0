/** A plot as ECharts draws it: the same description serves an SVG file and a live page. */
import type { EChartsOption } from "echarts";
import { mix } from "../../base/random";
import type { Plot } from "../../protocol/presentation";
import { LIGHT, type Palette } from "../palette";
import { escapeMarkup } from "../svg";
import { createChart } from "./chart-library";
import { PLOT_SIZE } from "./frame";
import { heatMapOption } from "./heat-map";
import { histogramAsBars } from "./histogram";
import { seriesOption } from "./series-plot";

const NUMBERED = /(?<=="|\(#|^\.)zr\d+-[a-z]+-?\d+/gm;

export function plotOption(plot: Plot, palette: Palette, width: number): EChartsOption {
  if (plot.kind === "heatMap") return heatMapOption(plot, palette, width);
  return seriesOption(plot.kind === "histogram" ? histogramAsBars(plot) : plot, palette, width);
}

export function plotToSvg(plot: Plot, palette = LIGHT): string {
  const chart = createChart(null, null, { renderer: "svg", ssr: true, ...PLOT_SIZE });
  try {
    chart.setOption(plotOption(plot, palette, PLOT_SIZE.width));
    const title = `<title>${escapeMarkup(plot.title)}</title>`;
    const svg = withOwnNames(chart.renderToSVGString());
    return `${svg.replace(">", () => ` role="img">${title}`)}\n`;
  } finally {
    chart.dispose();
  }
}

/**
 * ECharts numbers its classes and clip paths by how much it has drawn before. Names that follow from
 * the plot alone repeat, and still differ between the plots of one page.
 */
function withOwnNames(svg: string): string {
  const names = [...new Set(svg.match(NUMBERED))];
  const renamed = (stem: string): string =>
    svg.replace(NUMBERED, (name) => `${stem}-${names.indexOf(name)}`);
  const hash = new TextEncoder()
    .encode(renamed("plot"))
    .reduce((sofar, byte) => mix(sofar, byte), 0);
  return renamed(`plot${(hash >>> 0).toString(36)}`);
}
