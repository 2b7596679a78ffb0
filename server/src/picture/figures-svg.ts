import { largest } from "../base/arrays";
import type { Presentation } from "../protocol/presentation";
import { PLOT_SIZE } from "./plots/frame";
import { plotToSvg } from "./plots/plot";
import { pictureToSvg } from "./svg";

/** All the pictures and plots of a presentation, side by side in one file. */
export function figuresToSvg({ pictures = [], plots }: Presentation): string {
  const figures = [
    ...pictures.map((picture) => ({ ...picture, svg: pictureToSvg(picture) })),
    ...plots.map((plot) => ({ ...PLOT_SIZE, svg: plotToSvg(plot) })),
  ];
  let left = 0;
  const panels = figures.map(({ width, svg }) => {
    left += width;
    return `<g transform="translate(${left - width})">\n${svg}</g>\n`;
  });
  const height = largest(figures.map((figure) => figure.height));
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${left}" height="${height}">\n${panels.join("")}</svg>\n`;
}
