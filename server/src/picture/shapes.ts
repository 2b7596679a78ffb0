/** What a picture is made of, in pixels. A canvas and an SVG file draw the same list. */

export type Shape =
  /** Straight pieces: x1, y1, x2, y2, and so on. */
  | {
      readonly kind: "lines";
      readonly color: string;
      readonly width: number;
      readonly dashed?: boolean;
      readonly opacity?: number;
      readonly at: readonly number[];
    }
  /** x, y, width, height, and so on. */
  | {
      readonly kind: "boxes";
      readonly color: string;
      readonly opacity?: number;
      readonly at: readonly number[];
    }
  | {
      readonly kind: "area";
      readonly color: string;
      readonly opacity: number;
      readonly at: readonly number[];
    }
  | {
      readonly kind: "text";
      readonly color: string;
      readonly size: number;
      readonly text: string;
      readonly x: number;
      readonly y: number;
      readonly align: "start" | "middle" | "end";
      readonly isUpright?: boolean;
    };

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
