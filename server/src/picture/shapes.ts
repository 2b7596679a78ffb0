import type { Shape } from "../protocol/shapes";

export type Point = readonly [x: number, y: number];
export type Box = readonly [x: number, y: number, width: number, height: number];

/** The pieces of a line through the points. */
export function piecesOf(points: readonly Point[]): number[] {
  return points.slice(1).flatMap((point, at) => [...points[at], ...point]);
}

export function outlineOf([x, y, width, height]: Box): Point[] {
  return [
    [x, y],
    [x + width, y],
    [x + width, y + height],
    [x, y + height],
    [x, y],
  ];
}

/** A guess in pixels, for the wider of the usual sans-serif fonts. A picture is laid out without a browser. */
export function textWidth(text: string, size: number): number {
  const [narrow, wide] = [/[ ijltfrI.,:/[\]]/g, /[mwMW%…]/g].map(
    (characters) => text.match(characters)?.length ?? 0,
  );
  return size * (0.62 * text.length - 0.28 * narrow + 0.33 * wide);
}

/** Keeps both ends, since generated names differ mostly at the last. */
export function shortened(name: string, length = 24): string {
  const head = Math.floor(0.4 * length);
  return name.length > length ? `${name.slice(0, head)}…${name.slice(head + 1 - length)}` : name;
}

/** Gathers coordinates by colour, so that thousands of boxes are a few shapes. */
export class Batches {
  private readonly byColor = new Map<string, number[]>();

  add(color: string, a: number, b: number, c: number, d: number): void {
    const at = this.byColor.get(color);
    if (at) at.push(a, b, c, d);
    else this.byColor.set(color, [a, b, c, d]);
  }

  lines(width: number, opacity?: number): Shape[] {
    return Array.from(this.byColor, ([color, at]) => ({
      kind: "lines",
      color,
      width,
      opacity,
      at,
    }));
  }

  boxes(opacity?: number): Shape[] {
    return Array.from(this.byColor, ([color, at]) => ({ kind: "boxes", color, opacity, at }));
  }
}
