/** The clustering of defects, from how their counts in blocks of tiles spread beyond Poisson's. */
import { mean, variance } from "d3-array";
import { largest, range, sum } from "../../../base/arrays";
import { type Site, siteAt, xOf, yOf } from "../../../formats/resource-name";
import { blockOf } from "../../chip/defect-blocks";

export interface ClusteringFit {
  /** Null if the counts spread no more than those of independent defects. */
  readonly alpha: number | null;
  readonly tiles: number;
  readonly chips: number;
  readonly defects: number;
  /** Of the count in one block. */
  readonly mean: number;
  readonly variance: number;
}

export const DEFECTS_NEEDED = 10;

/**
 * α = mean² / (variance − mean). Blocks at the rim hold fewer resources, so each block is compared
 * with itself on the other chips. A single chip has only its whole blocks to compare.
 */
export function fitClustering(chips: readonly (readonly Site[])[], tiles: number): ClusteringFit {
  const byBlock = new Map<number, number[]>();
  chips.forEach((sites, chip) => {
    for (const site of sites) {
      const block = blockOf(site, tiles);
      const counts = byBlock.get(block) ?? chips.map(() => 0);
      byBlock.set(block, counts);
      counts[chip]++;
    }
  });
  const samples =
    chips.length > 1
      ? [...byBlock.values()]
      : [wholeBlocks(chips[0], tiles).map((block) => byBlock.get(block)?.[0] ?? 0)];
  const moments = samples.map((counts) => {
    const [average, spread] = [mean(counts) ?? 0, variance(counts) ?? 0];
    // The square of a sample's mean is too large by that mean's own variance.
    return { average, spread, square: average ** 2 - spread / counts.length };
  });
  const excess = sum(moments.map(({ average, spread }) => spread - average));
  return {
    alpha: excess > 0 ? Math.max(0, sum(moments.map(({ square }) => square))) / excess : null,
    ...{ tiles, chips: chips.length, defects: sum(chips.map(({ length }) => length)) },
    mean: mean(moments, ({ average }) => average) ?? 0,
    variance: mean(moments, ({ spread }) => spread) ?? 0,
  };
}

/** As far as the defects show that the die reaches. */
export function wholeBlocks(sites: readonly Site[], tiles: number): number[] {
  const [columns, rows] = [xOf, yOf].map((along) => Math.floor(largest(sites.map(along)) / tiles));
  return range(0, columns * rows).map((at) =>
    blockOf(siteAt(0, 1 + tiles * (at % columns), 1 + tiles * Math.floor(at / columns), 0), tiles),
  );
}
