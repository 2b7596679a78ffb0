/**
 * Clustered defects: each square block of tiles has a gamma factor g with mean 1, which turns the
 * probability p of its resources into 1 − (1 − p)^g.
 *
 * Invariant: the factor changes a resource's draw and not its limit, so whatever compares draws
 * with limits needs no change, and a higher rate still only adds defects.
 */
import gammaQuantile from "@stdlib/stats-base-dists-gamma-quantile";
import { mix, toUnit } from "../../base/random";
import type { DefectClustering } from "../../formats/process/clustering-section";
import { type Site, xOf, yOf } from "../../formats/resource-name";

/** Keeps these draws apart from those of defects, thresholds and delays. */
const BLOCK_STREAM = 2;
const DRAWS = 2 ** 32;

/** Blocks start at tile (1, 1). The pads and channels before it belong to the first. */
export function blockOf(site: Site, tiles: number): number {
  const along = (coordinate: number): number => Math.floor(Math.max(0, coordinate - 1) / tiles);
  return (along(xOf(site)) << 9) | along(yOf(site));
}

/** The blocks of one chip. */
export class DefectBlocks {
  private readonly factors = new Map<number, number>();

  constructor(
    private readonly clustering: DefectClustering,
    private readonly chipKey: number,
  ) {}

  factorAt(site: Site): number {
    const { alpha, tiles } = this.clustering;
    const block = blockOf(site, tiles);
    let factor = this.factors.get(block);
    if (factor === undefined) {
      const share = toUnit(mix(mix(this.chipKey, BLOCK_STREAM), block)) + 0.5 / DRAWS;
      this.factors.set(block, (factor = gammaQuantile(share, alpha, alpha)));
    }
    return factor;
  }

  /**
   * The draw of a resource at a site, from the one that it would have without clustering. One that
   * is surely above `limit` is left as it is, which saves nearly all of the arithmetic.
   */
  drawAt(site: Site, plain: number, limit: number): number {
    const factor = this.factorAt(site);
    if (plain > limit * Math.max(1, factor)) return plain;
    const share = -Math.expm1(Math.log1p(-plain / DRAWS) / Math.max(factor, Number.MIN_VALUE));
    return Math.min(DRAWS - 1, Math.floor(share * DRAWS));
  }
}
