/**
 * One chip, as the answer to "is this resource bad?".
 *
 * Invariant: a simulated chip is a pure function of the seed, its number and the resource's name.
 * A resource is bad when its draw is below its probability, so a higher rate only adds defects.
 */
import { mix, scramble } from "../../base/random";
import type { DefectClustering } from "../../formats/process/clustering-section";
import {
  type DefectKind,
  KNOWN_DEFECT_KINDS,
  type Resource,
  resourceName,
} from "../../formats/resource-name";
import { DefectBlocks } from "./defect-blocks";
import { DEFECTS_BY_KIND } from "./defect-kinds";

export interface Chip {
  /** It has no defect of any other kind. */
  readonly kinds: readonly DefectKind[];
  /** `area` is in µm². */
  isBad(resource: Resource, area: number): boolean;
}

/** One probability for every resource, or a number of defects per mm². */
export type DefectLevel = { readonly rate: number } | { readonly density: number };

export interface DefectModel {
  readonly level: DefectLevel;
  readonly kinds: readonly DefectKind[];
  readonly seed: number;
  /** Without it, defects are independent. */
  readonly clustering?: DefectClustering;
}

const DRAWS = 2 ** 32;
const MM2_PER_UM2 = 1e-6;

export function defectProbability(level: DefectLevel, area: number): number {
  if (area === 0) return 0;
  return "rate" in level ? level.rate : -Math.expm1(-level.density * area * MM2_PER_UM2);
}

/** A resource is bad if its draw is below this. */
export function drawLimit(level: DefectLevel, area: number): number {
  return defectProbability(level, area) * DRAWS;
}

export function chipKey(seed: number, chip: number): number {
  return mix(mix(0, seed), chip);
}

export function resourceKey(resource: Resource): number {
  const key = mix(DEFECTS_BY_KIND[resource.kind].hashNumber, resource.site);
  if ("index" in resource) return mix(key, resource.index);
  return "other" in resource ? mix(key, resource.other) : key;
}

/** A uniform integer below 2³². */
export function draw(chip: number, resource: number): number {
  return scramble(chip ^ resource) >>> 0;
}

export function simulatedChip({ level, kinds, seed, clustering }: DefectModel, chip: number): Chip {
  const key = chipKey(seed, chip);
  const blocks = clustering && new DefectBlocks(clustering, key);
  return {
    kinds,
    isBad(resource, area) {
      const plain = draw(key, resourceKey(resource));
      const limit = drawLimit(level, area);
      return (blocks?.drawAt(resource.site, plain, limit) ?? plain) < limit;
    },
  };
}

/** A chip with exactly these defects, each spelled as `resolveResource` returns it. */
export function chipWithDefects(defects: readonly Resource[]): Chip {
  const names = new Set(defects.map(resourceName));
  const sites = new Set(defects.map(({ site }) => site));
  return {
    kinds: KNOWN_DEFECT_KINDS.filter((kind) => defects.some((defect) => defect.kind === kind)),
    isBad: (resource) => sites.has(resource.site) && names.has(resourceName(resource)),
  };
}
