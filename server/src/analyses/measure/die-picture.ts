/** A die from above, for what a tester found on it and which way it went. */
import { extent } from "d3-array";
import { groupBy } from "../../base/group";
import type { Grid, Tile } from "../../engine/fabric/grid";
import { THEMED } from "../../picture/palette";
import type { Picture } from "../../protocol/presentation";
import type { Shape } from "../../protocol/shapes";

const SIDE = 560;
const MARGIN = { side: 12, top: 34, bottom: 40 };
const LEAST_WIDTH = 420;
/** The ramp spans at least this much, so that a chip which does not vary shows no noise. */
const LEAST_SPAN = 0.01;

/** In tiles, from the bottom left of the rim. */
export interface ShadedSquare extends Tile {
  readonly side: number;
  readonly ratio: number;
}

export class DiePicture {
  private readonly shapes: Shape[] = [];
  private readonly tips: { box: number[]; text: string }[] = [];
  private readonly scale: number;
  private readonly width: number;
  private readonly bottom: number;

  constructor(
    private readonly title: string,
    grid: Grid,
    clusters: readonly Tile[],
  ) {
    this.scale = SIDE / (Math.max(grid.width, grid.height) + 2);
    this.width = Math.ceil(Math.max(LEAST_WIDTH, 2 * MARGIN.side + this.scale * (grid.width + 2)));
    this.bottom = Math.ceil(MARGIN.top + this.scale * (grid.height + 2));
    this.label(title, MARGIN.side, MARGIN.top / 2, "start", 14);
    const at = clusters.flatMap(({ x, y }) => this.box(x + 0.03, y + 0.03, 0.94));
    this.shapes.push({ kind: "boxes", color: THEMED.vacant, at });
  }

  /** Colours them from the fastest to the slowest, and adds the key. */
  shade(squares: readonly ShadedSquare[]): this {
    const known = squares.filter(({ ratio }) => Number.isFinite(ratio));
    const [least = 1, most = 1] = extent(known, ({ ratio }) => ratio);
    const span = Math.max(LEAST_SPAN, most - least);
    const { ramp } = THEMED;
    const byLevel = groupBy(known, ({ ratio }) =>
      Math.min(ramp.length - 1, Math.floor((ramp.length * (ratio - least)) / span)),
    );
    const [left, top] = [MARGIN.side + 50, this.bottom + 14];
    ramp.forEach((color, level) => {
      const at = (byLevel.get(level) ?? []).flatMap(({ x, y, side }) => this.box(x, y, side));
      this.shapes.push({ kind: "boxes", color, at: [...at, left + 24 * level, top, 24, 10] });
    });
    this.label(`${least.toFixed(2)} ×`, left - 6, top + 5, "end");
    this.label(`${(least + span).toFixed(2)} × nominal`, left + 24 * ramp.length + 6, top + 5);
    return this;
  }

  /** Each from the middle of one tile to the next. A step that several share is drawn once. */
  trace(lines: readonly (readonly Tile[])[], color: string, width: number): this {
    const steps = new Map<string, number[]>();
    for (const tiles of lines) {
      const points = tiles.map(({ x, y }) => this.box(x + 0.5, y + 0.5, 0).slice(0, 2));
      points.slice(1).forEach((point, at) => {
        const ends = [...points[at], ...point];
        steps.set(ends.join(), ends);
      });
    }
    this.shapes.push({ kind: "lines", color, width, at: [...steps.values()].flat() });
    return this;
  }

  tip({ x, y }: Tile, text: string): void {
    this.tips.push({ box: this.box(x, y, 1), text });
  }

  finish(caption: string): Picture {
    const { title, width, bottom, shapes, tips } = this;
    this.label(caption, width - MARGIN.side, bottom + 19, "end");
    return { title, width, height: bottom + MARGIN.bottom, shapes, tips };
  }

  private box(x: number, y: number, side: number): number[] {
    const { scale } = this;
    return [MARGIN.side + scale * x, this.bottom - scale * (y + side), scale * side, scale * side];
  }

  private label(
    text: string,
    x: number,
    y: number,
    align: "start" | "end" = "start",
    size = 11,
  ): void {
    this.shapes.push({ kind: "text", color: THEMED.text, size, text, x, y, align });
  }
}
