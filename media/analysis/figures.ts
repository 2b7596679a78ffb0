/** The live plots, each with its terms, and the pictures of a presentation. */
import { createChart } from "../../server/src/picture/plots/chart-library";
import { plotOption } from "../../server/src/picture/plots/plot";
import { termsOfPlot } from "../../server/src/picture/plots/terms";
import type { Presentation } from "../../server/src/protocol/presentation";
import { definitions, element, pictureElement, themePalette } from "../page";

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
    this.pictures.replaceChildren(...pictures.map((one) => pictureElement(one, themePalette())));
    this.drawPlots();
  }

  private drawPlots(): void {
    const { charts } = this;
    const plots = this.shown?.plots ?? [];
    for (const chart of charts.splice(plots.length)) {
      chart.getDom().parentElement?.remove();
      chart.dispose();
    }
    while (charts.length < plots.length) {
      const frame = element("div", { role: "img" });
      this.plots.append(element("figure", {}, frame, element("figcaption")));
      charts.push(createChart(frame, null, { renderer: "svg" }));
    }
    plots.forEach((plot, at) => {
      const chart = charts[at];
      chart.getDom().ariaLabel = plot.title;
      chart.getDom().nextElementSibling?.replaceChildren(definitions(termsOfPlot(plot)));
      chart.resize();
      chart.setOption(plotOption(plot, themePalette(), chart.getWidth()), { notMerge: true });
    });
  }
}
