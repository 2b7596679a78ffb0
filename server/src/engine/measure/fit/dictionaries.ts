/** Zhang and others (2013), Sections III and V-A: templates, and their products with a map. */
import { range } from "../../../base/arrays";
import type { Template } from "../../../formats/process/template-names";
import { cellMiddle, halfWaves, templateAt } from "../../chip/templates";
import { dot } from "./lsqr";
import type { SiteLayout } from "./site-layout";

export interface TemplateDictionary {
  readonly size: number;
  template(at: number): Template;
  /**
   * Of each template, or of its square, with a value for each position. The result is valid until
   * the next call.
   */
  products(values: Float64Array, ofSquares?: boolean): Float64Array;
}

export function templateValues(template: Template, { points }: SiteLayout): Float64Array {
  return Float64Array.from(points, (point) => templateAt(template, point));
}

/** Works out each product by itself. */
export function listedDictionary(
  templates: readonly Template[],
  layout: SiteLayout,
): TemplateDictionary {
  const columns = templates.map((template) => templateValues(template, layout));
  const result = new Float64Array(templates.length);
  return {
    size: templates.length,
    template: (at) => templates[at],
    products(values, ofSquares) {
      columns.forEach((column, at) => {
        result[at] = dot(ofSquares ? column.map((value) => value * value) : column, values);
      });
      return result;
    },
  };
}

function cosineAt(at: number, columns: number): Template {
  return { family: "cosine", alongX: at % columns, alongY: Math.floor(at / columns) };
}

/** Off a lattice there is no transform, so the cosines are listed, with this many values at most. */
const MOST_LISTED = 1e6;

/** On a lattice, one transform gives all products. A cell without a reading holds zero there. */
export function cosineDictionary(layout: SiteLayout): TemplateDictionary {
  const { lattice, points } = layout;
  if (!lattice) {
    const side = Math.ceil(Math.sqrt(Math.min(points.length, MOST_LISTED / points.length)));
    return listedDictionary(
      range(0, side * side).map((at) => cosineAt(at, side)),
      layout,
    );
  }
  const { columns, rows, cells } = lattice;
  const [alongRows, alongColumns] = [new LineTransform(columns), new LineTransform(rows)];
  const [grid, halfDone] = [new Float64Array(columns * rows), new Float64Array(columns * rows)];
  return {
    size: grid.length,
    template: (at) => cosineAt(at, columns),
    products(values, ofSquares = false) {
      grid.fill(0);
      for (let at = 0; at < cells.length; at++) grid[cells[at]] += values[at];
      alongRows.apply(grid, halfDone, ofSquares);
      alongColumns.apply(halfDone, grid, ofSquares);
      return grid;
    },
  };
}

/** The cosine transform of lines of one length. Each cosine is even or odd, so half a line suffices. */
class LineTransform {
  private readonly half: number;
  /** By frequency, and then along the first half of a line. */
  private readonly cosines: Float64Array;
  private readonly squares: Float64Array;
  private readonly sums: Float64Array;
  private readonly differences: Float64Array;

  constructor(private readonly length: number) {
    const half = (this.half = Math.ceil(length / 2));
    this.cosines = Float64Array.from({ length: length * half }, (_, at) =>
      halfWaves(Math.floor(at / half), cellMiddle(at % half, length)),
    );
    this.squares = this.cosines.map((cosine) => cosine * cosine);
    [this.sums, this.differences] = [new Float64Array(half), new Float64Array(half)];
  }

  /** The result is transposed, ready for the other axis. */
  apply(input: Float64Array, output: Float64Array, ofSquares: boolean): void {
    const { length, half, sums, differences } = this;
    const table = ofSquares ? this.squares : this.cosines;
    const lines = input.length / length;
    for (let line = 0; line < lines; line++) {
      for (
        let at = 0, low = line * length, high = low + length - 1;
        at < half;
        at++, low++, high--
      ) {
        sums[at] = low === high ? input[low] : input[low] + input[high];
        differences[at] = input[low] - input[high];
      }
      for (let frequency = 0; frequency < length; frequency++) {
        const folded = frequency % 2 === 0 || ofSquares ? sums : differences;
        let total = 0;
        for (let at = 0, entry = frequency * half; at < half; at++)
          total += table[entry + at] * folded[at];
        output[frequency * lines + line] = total;
      }
    }
  }
}
