/** The value of a spatial template at a point. Fitting and simulation share these definitions. */
import type { Template } from "../../formats/process/template-names";

/** A point of a field or wafer, which reaches from −1 to 1 each way. */
export interface FieldPoint {
  readonly x: number;
  readonly y: number;
  /** 1 for the outermost sites, 2 for those behind them, and so on. */
  readonly depth: number;
}

export interface SiteLattice {
  readonly columns: number;
  readonly rows: number;
}

export function templateAt(template: Template, { x, y, depth }: FieldPoint): number {
  switch (template.family) {
    case "quadratic":
      return { x, y, xx: x * x, yy: y * y, xy: x * y }[template.term];
    case "cosine":
      return halfWaves(template.alongX, x) * halfWaves(template.alongY, y);
    case "centre":
      return Number(Math.hypot(x, y) <= 0.1 * (template.size + 1) + 1e-9);
    case "edge": {
      const side =
        Math.abs(y) >= Math.abs(x) - 1e-9 ? (y > 0 ? "top" : "bottom") : x > 0 ? "right" : "left";
      const corner = `${y > -1e-9 ? "top" : "bottom"}${x > -1e-9 ? "Right" : "Left"}`;
      const { part = side } = template;
      return Number(depth <= template.depth && (part === side || part === corner));
    }
  }
}

export function halfWaves(waves: number, along: number): number {
  return Math.cos((Math.PI * waves * (along + 1)) / 2);
}

/** The middle of one of `count` equal cells, counted from 0. */
export function cellMiddle(cell: number, count: number): number {
  return (2 * cell + 1) / count - 1;
}

/** In a field that is filled by a lattice of sites. */
export function pointInField(x: number, y: number, { columns, rows }: SiteLattice): FieldPoint {
  const inward = (along: number, count: number): number =>
    Math.floor(((1 - Math.abs(along)) * count) / 2) + 1;
  return { x, y, depth: Math.min(inward(x, columns), inward(y, rows)) };
}

export function templateMean(template: Template, lattice: SiteLattice): number {
  const { columns, rows } = lattice;
  // Over a whole lattice, a cosine has no mean unless it is constant.
  if (template.family === "cosine") return Number(template.alongX + template.alongY === 0);
  let total = 0;
  for (let row = 0; row < rows; row++)
    for (let column = 0; column < columns; column++)
      total += templateAt(
        template,
        pointInField(cellMiddle(column, columns), cellMiddle(row, rows), lattice),
      );
  return total / (columns * rows);
}
