import type { Picture } from "../protocol/presentation";
import type { Shape } from "../protocol/shapes";
import { colorIn, LIGHT } from "./palette";

/** Replaces the characters that XML forbids. */
export function printable(text: string): string {
  return text.replace(/[\p{Cc}\p{Cs}\ufffe\uffff]/gu, "\ufffd");
}

/** For XML and HTML alike. */
export function escapeMarkup(text: string): string {
  return printable(text).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

const round = (value: number): number => Math.round(value * 100) / 100;

function pathData(
  at: readonly number[],
  size: number,
  piece: (...values: number[]) => string,
): string {
  let data = "";
  for (let first = 0; first < at.length; first += size)
    data += piece(...at.slice(first, first + size).map(round));
  return data;
}

function element(shape: Shape): string {
  const color = escapeMarkup(shape.color);
  if (shape.kind === "text") {
    const [x, y] = [round(shape.x), round(shape.y)];
    const turn = shape.isUpright ? ` transform="rotate(-90 ${x} ${y})"` : "";
    return `<text x="${x}" y="${y}" dy="0.35em" fill="${color}" font-size="${round(shape.size)}" text-anchor="${shape.align}"${turn}>${escapeMarkup(shape.text)}</text>`;
  }
  if (shape.at.length === 0) return "";
  const opacity = shape.opacity === undefined ? "" : ` opacity="${shape.opacity}"`;
  if (shape.kind === "boxes")
    return `<path fill="${color}"${opacity} d="${pathData(shape.at, 4, (x, y, w, h) => `M${x} ${y}h${w}v${h}h${-w}z`)}"/>`;
  if (shape.kind === "area")
    return `<polygon fill="${color}"${opacity} points="${pathData(shape.at, 2, (x, y) => `${x},${y} `)}"/>`;
  const dashes = shape.dashed ? ' stroke-dasharray="5 5"' : "";
  const data = pathData(shape.at, 4, (x1, y1, x2, y2) => `M${x1} ${y1}L${x2} ${y2}`);
  return `<path fill="none" stroke="${color}" stroke-width="${round(shape.width)}" stroke-linecap="round"${dashes}${opacity} d="${data}"/>`;
}

export function shapesToSvg(
  shapes: readonly Shape[],
  width: number,
  height: number,
  title: string,
  tips: Picture["tips"] = [],
): string {
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" font-family="sans-serif" role="img">`,
    `<title>${escapeMarkup(title)}</title>`,
    ...shapes.map(element).filter(Boolean),
    ...tips.map(({ box, text }) => {
      const [x, y, width, height] = box.map(round);
      return `<rect x="${x}" y="${y}" width="${width}" height="${height}" fill="none" pointer-events="all"><title>${escapeMarkup(text)}</title></rect>`;
    }),
    "</svg>\n",
  ].join("\n");
}

export function pictureToSvg(
  { title, width, height, shapes, tips }: Picture,
  palette = LIGHT,
): string {
  const background: Shape = { kind: "boxes", color: palette.background, at: [0, 0, width, height] };
  const painted = shapes.map((shape) => ({ ...shape, color: colorIn(palette, shape.color) }));
  return shapesToSvg([background, ...painted], width, height, title, tips);
}
