import type { Shape } from "../protocol/shapes";

export type Point = readonly [x: number, y: number];

/** The pieces of a line through the points. */
export function piecesOf(points: readonly Point[]): number[] {
  return points.slice(1).flatMap((point, at) => [...points[at], ...point]);
}

/** Gathers coordinates by colour, since a canvas is fast only with few, long paths. */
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
