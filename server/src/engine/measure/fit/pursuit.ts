/**
 * Zhang and others (2013), Algorithm 1: one growing set of templates, fitted to each of many maps.
 *
 * Invariant: the chosen columns are kept orthonormal under the maps' mean weights. Each map's own
 * problem is then nearly solved by one product, and LSQR finishes it in a few steps.
 */
import type { Template } from "../../../formats/process/template-names";
import { templateValues } from "./dictionaries";
import { addMultiple, dot, Lsqr, multiply } from "./lsqr";
import type { SiteLayout } from "./site-layout";

/** Maps of the same sites. Several sites may share a position, as the LUTs of one tile do. */
export interface SiteMaps {
  readonly layout: SiteLayout;
  /** By site. Classes count from 0. */
  readonly positionOf: Int32Array;
  readonly classOf: Int32Array;
  /** By map and site. A missing reading is `NaN`. */
  readonly values: readonly Float64Array[];
}

/** What one column of a fit stands for. */
export type FitTerm =
  | Template
  | { readonly family: "constant" }
  | { readonly family: "class"; readonly index: number };

/** With less than this share of its square left over, a column is a mixture of the chosen ones. */
export const DEPENDENT = 1e-8;

export class Pursuit {
  readonly terms: FitTerm[] = [];
  readonly basis: Float64Array[] = [];
  /** By term: its parts along the basis so far. */
  readonly triangle: Float64Array[] = [];
  /** By map: the weight of each column of the basis, and what is left at each site. */
  readonly coefficients: number[][];
  readonly residuals: Float64Array[];
  /** By site: the mean of the squared weights. */
  readonly meanMass: Float64Array;
  private readonly scratch: Float64Array;
  private readonly lsqr: Lsqr;

  /** `weights` are by map and site, and zero where a reading is missing. They may change between refits. */
  constructor(
    readonly maps: SiteMaps,
    readonly weights: readonly Float64Array[],
  ) {
    const sites = maps.positionOf.length;
    this.coefficients = maps.values.map(() => []);
    this.residuals = maps.values.map((values) => values.map((value) => value || 0));
    [this.meanMass, this.scratch] = [new Float64Array(sites), new Float64Array(sites)];
    this.lsqr = new Lsqr(sites);
    for (const own of weights)
      addMultiple(this.meanMass, 1 / weights.length, multiply(this.scratch, own, own));
  }

  /** Returns whether the term brought anything new. Each map takes its share of it, but needs a refit. */
  add(term: FitTerm): boolean {
    const { meanMass, scratch, basis } = this;
    const column = this.columnOf(term);
    const whole = dot(column, multiply(scratch, meanMass, column));
    const parts = new Float64Array(basis.length + 1);
    // A second pass removes what rounding left of the first.
    for (let pass = 0; pass < 2; pass++) {
      basis.forEach((other, at) => {
        const part = dot(other, multiply(scratch, meanMass, column));
        addMultiple(column, -part, other);
        parts[at] += part;
      });
    }
    const left = dot(column, multiply(scratch, meanMass, column));
    if (!(left > DEPENDENT * whole && whole > DEPENDENT)) return false;
    const length = (parts[basis.length] = Math.sqrt(left));
    const unit = column.map((value) => value / length);
    this.terms.push(term);
    basis.push(unit);
    this.triangle.push(parts);
    this.residuals.forEach((residual, map) => {
      const weights = this.weights[map];
      let [along, square] = [0, 0];
      for (let site = 0; site < unit.length; site++) {
        const weighted = weights[site] * weights[site] * unit[site];
        along += weighted * residual[site];
        square += weighted * unit[site];
      }
      const share = square > DEPENDENT ? along / square : 0;
      this.coefficients[map].push(share);
      addMultiple(residual, -share, unit);
    });
    return true;
  }

  /** From the last solution. */
  refit(tolerance: number): void {
    this.residuals.forEach((residual, map) => {
      this.lsqr.solve(this.basis, this.weights[map], residual, tolerance)?.forEach((change, at) => {
        this.coefficients[map][at] += change;
        addMultiple(residual, -change, this.basis[at]);
      });
    });
  }

  /** The weights of the terms themselves, from those of the basis. */
  termWeights(coefficients: ArrayLike<number>): number[] {
    const weights = Array.from(coefficients);
    for (let term = weights.length - 1; term >= 0; term--) {
      weights[term] /= this.triangle[term][term];
      for (let at = 0; at < term; at++) weights[at] -= weights[term] * this.triangle[term][at];
    }
    return weights;
  }

  private columnOf(term: FitTerm): Float64Array {
    const { layout, positionOf, classOf } = this.maps;
    if (term.family === "constant") return new Float64Array(positionOf.length).fill(1);
    if (term.family === "class")
      return Float64Array.from(classOf, (own) => Number(own === term.index));
    const values = templateValues(term, layout);
    return Float64Array.from(positionOf, (position) => values[position]);
  }
}
