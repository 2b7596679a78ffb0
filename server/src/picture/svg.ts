import type { Shape } from "./shapes";

/** For XML and HTML alike. Characters that XML forbids are replaced. */
export function escapeMarkup(text: string): string {
  return text
    .replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`)
    .replace(/[\p{Cc}\p{Cs}\ufffe\uffff]/gu, "\ufffd");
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
): string {
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" font-family="sans-serif" role="img">`,
    `<title>${escapeMarkup(title)}</title>`,
    ...shapes.map(element).filter(Boolean),
    "</svg>\n",
  ].join("\n");
}
