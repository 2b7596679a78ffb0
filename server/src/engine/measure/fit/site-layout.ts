/** Where the measured positions lie within their die or wafer. */
import { extent } from "d3-array";
import { largest } from "../../../base/arrays";
import { groupBy } from "../../../base/group";
import { cellMiddle, type FieldPoint, type SiteLattice } from "../../chip/templates";
import type { Tile } from "../../fabric/grid";

export interface SiteLayout {
  /** By position: in the user's units, and within the field. */
  readonly positions: readonly Tile[];
  readonly points: readonly FieldPoint[];
  /** If the positions are evenly spaced. `cells` holds the cell of each, counted row after row. */
  readonly lattice?: SiteLattice & { readonly cells: Int32Array };
}

/** A lattice with more cells for each position than this is mostly holes. */
const SPARSEST = 8;
const MOST_STEPS = 2000;

/** The positions are all different. */
export function layoutOf(positions: readonly Tile[]): SiteLayout {
  const [columns, rows] = [
    stepsOf(positions.map(({ x }) => x)),
    stepsOf(positions.map(({ y }) => y)),
  ];
  if (!columns || !rows) return scattered(positions);
  const size = { columns: largest(columns) + 1, rows: largest(rows) + 1 };
  if (size.columns * size.rows > SPARSEST * positions.length) return scattered(positions);
  const [alongRow, alongColumn] = [depthsAlong(columns, rows), depthsAlong(rows, columns)];
  return {
    positions,
    points: positions.map((_, at) => ({
      x: cellMiddle(columns[at], size.columns),
      y: cellMiddle(rows[at], size.rows),
      depth: Math.min(alongRow[at], alongColumn[at]),
    })),
    lattice: {
      ...size,
      cells: Int32Array.from(columns, (column, at) => rows[at] * size.columns + column),
    },
  };
}

/** How many equal steps each value is from the least. Nothing if there is no such step. */
function stepsOf(values: readonly number[]): number[] | undefined {
  const sorted = Float64Array.from(new Set(values)).sort();
  const span = sorted[sorted.length - 1] - sorted[0];
  const gap = sorted.reduce(
    (least, value, at) => (at > 0 ? Math.min(least, value - sorted[at - 1]) : least),
    Infinity,
  );
  const last = Math.round(span / gap);
  const steps = values.map((value) => (span > 0 ? ((value - sorted[0]) / span) * last : 0));
  const isEven =
    last < MOST_STEPS && steps.every((step) => Math.abs(step - Math.round(step)) < 0.05);
  return isEven ? steps.map(Math.round) : undefined;
}

/** From the nearer end of its line, so that a hole in the middle makes no edge. One line alone has no sides. */
function depthsAlong(steps: readonly number[], lines: readonly number[]): number[] {
  const depths = steps.map(() => Infinity);
  if (largest(steps) === 0) return depths;
  for (const line of groupBy([...steps.keys()], (at) => lines[at]).values()) {
    const [first = 0, last = 0] = extent(line, (at) => steps[at]);
    for (const at of line) depths[at] = 1 + Math.min(steps[at] - first, last - steps[at]);
  }
  return depths;
}

/** Such sites are taken to fill a round wafer, whose edge is one mean spacing deep. */
function scattered(positions: readonly Tile[]): SiteLayout {
  const [xs, ys] = (["x", "y"] as const).map((axis) => {
    const [least = 0, most = 0] = extent(positions, (position) => position[axis]);
    return positions.map((position) => (2 * position[axis] - least - most) / (most - least || 1));
  });
  const radii = xs.map((x, at) => Math.hypot(x, ys[at]));
  const [rim, spacing] = [largest(radii), Math.sqrt(Math.PI / positions.length)];
  return {
    positions,
    points: xs.map((x, at) => ({
      x,
      y: ys[at],
      depth: 1 + Math.floor((1 - radii[at] / rim) / spacing),
    })),
  };
}
