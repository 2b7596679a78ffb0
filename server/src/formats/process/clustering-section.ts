/** How defects cluster, as a process file or a setting gives it. */
import * as z from "zod";
import { LIMITS } from "../limits";

export const CLUSTERING_ALPHA = z.number().min(0.01).max(1e6);
export const CLUSTER_TILES = z.int().min(1).max(LIMITS.gridSide);
export const DEFAULT_CLUSTER_TILES = 4;

export const CLUSTERING_SECTION = z
  .strictObject({
    alpha: CLUSTERING_ALPHA.describe(
      "The shape of the gamma factor on each block's defects. The smaller, the more they cluster.",
    ),
    tiles: CLUSTER_TILES.default(DEFAULT_CLUSTER_TILES).describe("The side of a block, in tiles."),
  })
  .describe("How defects cluster: the defaults of --clustering and --cluster-tiles.");

export type DefectClustering = z.output<typeof CLUSTERING_SECTION>;
