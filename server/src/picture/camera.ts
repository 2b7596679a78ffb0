import { BLOCK, type Geometry } from "./geometry";
import type { Box, Point } from "./shapes";

/** Maps tiles to the pixels of a window. */
export class Camera {
  constructor(
    readonly width: number,
    readonly height: number,
    /** Pixels per tile, and where the origin is. */
    readonly scale: number,
    readonly left: number,
    readonly top: number,
  ) {}

  static fitting([x, y, across, down]: Box, width: number, height: number, leastScale = 0): Camera {
    const scale = Math.max(leastScale, 0.94 * Math.min(width / across, height / down));
    return new Camera(
      width,
      height,
      scale,
      width / 2 - scale * (x + across / 2),
      height / 2 - scale * (y + down / 2),
    );
  }

  x(x: number): number {
    return this.left + this.scale * x;
  }

  y(y: number): number {
    return this.top + this.scale * y;
  }

  point([x, y]: Point): Point {
    return [this.x(x), this.y(y)];
  }

  box([x, y, width, height]: Box): [number, number, number, number] {
    return [this.x(x), this.y(y), this.scale * width, this.scale * height];
  }

  unproject([x, y]: Point): Point {
    return [(x - this.left) / this.scale, (y - this.top) / this.scale];
  }

  /** With one more on each side, whose wires and stubs reach in. */
  visibleTiles({ columns, rows }: Geometry): Point[] {
    const [[left, top], [right, bottom]] = [
      this.unproject([0, 0]),
      this.unproject([this.width, this.height]),
    ];
    const tiles: Point[] = [];
    for (let x = Math.max(0, Math.floor(left) - 1); x < Math.min(columns, right + 1); x++) {
      for (
        let y = Math.max(0, Math.floor(rows - bottom) - 1);
        y < Math.min(rows, rows - top + 1);
        y++
      )
        tiles.push([x, y]);
    }
    return tiles;
  }
}

export function dieBox({ columns, rows }: Geometry): Box {
  const margin = 0.1;
  return [
    -margin,
    1 - BLOCK - margin,
    columns - 1 + BLOCK + 2 * margin,
    rows - 1 + BLOCK + 2 * margin,
  ];
}

export function boxAround(points: readonly Point[], margin: number): Box {
  const extent = (axis: 0 | 1): Point =>
    points.reduce<Point>(
      ([low, high], point) => [Math.min(low, point[axis]), Math.max(high, point[axis])],
      [Infinity, -Infinity],
    );
  const [[left, right], [top, bottom]] = [extent(0), extent(1)];
  return [left - margin, top - margin, right - left + 2 * margin, bottom - top + 2 * margin];
}
