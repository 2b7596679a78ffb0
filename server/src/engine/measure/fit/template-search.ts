/** Zhang and others (2013), Equation 30: the template that the residuals of all maps resemble most. */
import { sum } from "../../../base/arrays";
import type { TemplateDictionary } from "./dictionaries";
import { addMultiple, dot, multiply } from "./lsqr";
import { DEPENDENT, type Pursuit } from "./pursuit";

/** A lazy search catches up once new templates have taken this share of the residual, or after so many. */
const STALE = { share: 0.05, templates: 12 };

/**
 * A template is normalised by what the chosen ones leave of it, so that one which resembles them,
 * as an edge does a bowl, is not passed over.
 *
 * A weak template changes every map's products by nearly the same vector, which takes one transform
 * for all maps. A lazy search relies on that between refits: its error is far below the noise.
 */
export class TemplateSearch {
  /** By template: its square, and what the basis leaves of that. */
  private readonly whole: Float64Array;
  private readonly left: Float64Array;
  /** By map and template. Empty while they are stale. */
  private products: Float64Array[] = [];
  /** Since they were made: what may still be taken from the residuals' squares, and by how many templates. */
  private allowance = { square: 0, templates: 0 };
  private readonly bySite: Float64Array;
  private readonly byPosition: Float64Array;

  constructor(
    private readonly pursuit: Pursuit,
    private readonly dictionary: TemplateDictionary,
    private readonly tolerance: number,
    private readonly pace: "eager" | "lazy",
  ) {
    this.bySite = new Float64Array(pursuit.maps.positionOf.length);
    this.byPosition = new Float64Array(pursuit.maps.layout.points.length);
    this.whole = this.productsWith(pursuit.meanMass, true).slice();
    this.left = this.whole.slice();
    for (const column of pursuit.basis) this.discount(column);
  }

  /** Adds the best template to the pursuit. Returns whether there was one. */
  grow(): boolean {
    const { pursuit } = this;
    if (this.products.length === 0) this.renew();
    const best = this.best();
    if (best < 0 || !pursuit.add(this.dictionary.template(best))) return false;
    const newest = pursuit.basis.length - 1;
    const parts = this.discount(pursuit.basis[newest]);
    const shares = pursuit.coefficients.map((own) => own[newest]);
    this.allowance.square -= sum(shares.map((share) => share * share));
    if (this.pace === "lazy" && this.allowance.square > 0 && --this.allowance.templates > 0) {
      this.products.forEach((own, map) => addMultiple(own, -shares[map], parts));
    } else {
      pursuit.refit(this.tolerance);
      this.products = [];
    }
    return true;
  }

  private renew(): void {
    const { bySite, pursuit } = this;
    let square = 0;
    this.products = pursuit.residuals.map((residual, map) => {
      multiply(bySite, pursuit.weights[map], residual);
      square += dot(bySite, bySite);
      return this.productsWith(multiply(bySite, bySite, pursuit.weights[map])).slice();
    });
    this.allowance = { square: STALE.share * square, templates: STALE.templates };
  }

  private best(): number {
    const { whole, left } = this;
    const scores = new Float64Array(whole.length);
    for (const own of this.products)
      for (let at = 0; at < scores.length; at++) scores[at] += Math.abs(own[at]);
    let [best, highest] = [-1, 0];
    for (let at = 0; at < scores.length; at++) {
      const isNew = whole[at] > DEPENDENT && left[at] > 100 * DEPENDENT * whole[at];
      const score = isNew ? scores[at] / Math.sqrt(left[at]) : 0;
      // Of templates that are the same on these sites, the first wins.
      if (score > highest * (1 + 1e-9)) [best, highest] = [at, score];
    }
    return best;
  }

  /** Takes a column of the basis out of what is left. Returns each template's part along it. */
  private discount(column: Float64Array): Float64Array {
    const parts = this.productsWith(multiply(this.bySite, this.pursuit.meanMass, column));
    for (let at = 0; at < parts.length; at++) this.left[at] -= parts[at] * parts[at];
    return parts;
  }

  private productsWith(bySite: Float64Array, ofSquares = false): Float64Array {
    const { positionOf } = this.pursuit.maps;
    const sums = this.byPosition.fill(0);
    for (let site = 0; site < bySite.length; site++) sums[positionOf[site]] += bySite[site];
    return this.dictionary.products(sums, ofSquares);
  }
}
