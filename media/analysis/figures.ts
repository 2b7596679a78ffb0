/** The live plots and the pictures of a presentation. */
import { createChart } from "../../server/src/picture/plots/chart-library";
import { plotOption } from "../../server/src/picture/plots/plot";
import { pictureToSvg } from "../../server/src/picture/svg";
import type { Presentation } from "../../server/src/protocol/presentation";
import { element, themePalette } from "../page";

export class Figures {
  private readonly pictures = element("div", { className: "pictures" });
  private readonly plots = element("div", { className: "plots" });
  readonly element = element("div", {}, this.pictures, this.plots);

  /** Kept from one update to the next, so that a tooltip stays while chips come in. */
  private readonly charts: ReturnType<typeof createChart>[] = [];
  private shown?: Presentation;

  constructor() {
    new ResizeObserver(() => this.drawPlots()).observe(this.plots);
  }

  show(presentation?: Presentation): void {
    this.shown = presentation;
    const { pictures = [] } = presentation ?? {};
    const parse = (svg: string): HTMLElement =>
      new DOMParser().parseFromString(svg, "image/svg+xml").documentElement;
    this.pictures.replaceChildren(
      ...pictures.map((one) => parse(pictureToSvg(one, themePalette()))),
    );
    this.drawPlots();
  }

  private drawPlots(): void {
    const { charts } = this;
    const plots = this.shown?.plots ?? [];
    for (const chart of charts.splice(plots.length)) {
      chart.getDom().remove();
      chart.dispose();
    }
    while (charts.length < plots.length) {
      const frame = this.plots.appendChild(element("div", { role: "img" }));
      charts.push(createChart(frame, null, { renderer: "svg" }));
    }
    plots.forEach((plot, at) => {
      const chart = charts[at];
      chart.getDom().ariaLabel = plot.title;
      chart.resize();
      chart.setOption(plotOption(plot, themePalette(), chart.getWidth()), { notMerge: true });
    });
  }
}
