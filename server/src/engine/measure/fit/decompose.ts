/** Zhang and others (2013), Section II: the variance of measured maps, in up to six parts. */
import { mean, variance } from "d3-array";
import { range, sum } from "../../../base/arrays";
import { groupBy } from "../../../base/group";
import type { ChipLabel } from "../../../formats/delays/delays";
import type { TemplateChoice } from "../../../formats/process/template-names";
import { addMultiple } from "./lsqr";
import { fitMixedModel } from "./mixed-model";
import type { Pursuit, SiteMaps } from "./pursuit";
import { siteMapsOf } from "./site-maps";
import { fitSparse, READINGS_NEEDED } from "./sparse-fit";

const VARIANCE_PARTS = [
  "lot",
  "wafer",
  "waferSpatial",
  "waferRandom",
  "dieSpatial",
  "dieRandom",
] as const;
export type VarianceParts = Partial<Record<(typeof VARIANCE_PARTS)[number], number>>;

export interface LabelledMaps extends SiteMaps {
  /** Whether each map is of a die, or of a whole wafer with one reading for each place on it. */
  readonly level: "die" | "wafer";
  /** By map. */
  readonly labels: readonly ChipLabel[];
}

export interface Decomposition {
  readonly fit: Pursuit;
  /** Of the dies' means over their wafers, if the dies have places there. */
  readonly acrossWafer?: AcrossWafer;
  readonly variances: VarianceParts;
  /** The share of the variance within maps that each map's own fit explains. */
  readonly explained: number;
}

interface AcrossWafer {
  readonly fit: Pursuit;
  /** By die: its site on the wafer, and its mean less the fit there if that makes it an outlier. */
  readonly siteOf: Int32Array;
  readonly outliers: ReadonlyMap<number, { readonly value: number; readonly residual: number }>;
}

const waferOf = ({ lot, wafer }: ChipLabel): string => JSON.stringify([lot, wafer]);

export function decompose(
  maps: LabelledMaps,
  choice: TemplateChoice,
  isRobust: boolean,
): Decomposition {
  const fit = fitSparse(maps, choice, isRobust);
  const acrossWafer =
    maps.level === "die" ? fitAcrossWafer(maps, fit, choice, isRobust) : undefined;
  const upper = acrossWafer?.fit.basis.slice(1) ?? [];
  const nested = maps.labels.flatMap((label, map) =>
    acrossWafer?.outliers.has(map) || !fit.weights[map].includes(1)
      ? []
      : {
          groups: [
            String(label.lot),
            waferOf(label),
            ...(maps.level === "die" ? [String(map)] : []),
          ],
          covariates: upper.map((column) => column[acrossWafer?.siteOf[map] ?? 0]),
          values: maps.values[map],
          weights: fit.weights[map],
        },
  );
  const mixed = fitMixedModel(fit.basis, nested);
  const [lot, wafer, die] = mixed.variances;
  const spatial = choice === "none" ? undefined : patternVariance(fit, mixed.siteWeights);
  const parts: VarianceParts =
    maps.level === "wafer"
      ? { lot, wafer, waferSpatial: spatial, waferRandom: mixed.residualVariance }
      : {
          ...{ lot, wafer },
          waferSpatial:
            acrossWafer && patternVariance(acrossWafer.fit, [0, ...mixed.covariateWeights]),
          ...{ waferRandom: die, dieSpatial: spatial, dieRandom: mixed.residualVariance },
        };
  const variances = Object.fromEntries(
    Object.entries(parts).filter(([, value]) => value !== undefined),
  );
  return { fit, acrossWafer, variances, explained: explainedShare(maps, fit) };
}

/** Equations 5 and 6, over the sites that have a reading which counts. */
function patternVariance({ basis, weights }: Pursuit, coefficients: readonly number[]): number {
  const pattern = new Float64Array(basis[0].length);
  basis.slice(1).forEach((column, at) => addMultiple(pattern, coefficients[at + 1], column));
  return variance(pattern.filter((_, site) => weights.some((own) => own[site] > 0))) ?? 0;
}

function explainedShare({ values }: SiteMaps, { weights, residuals }: Pursuit): number {
  let [before, after] = [0, 0];
  values.forEach((own, map) => {
    const sites = range(0, own.length).filter((site) => weights[map][site] > 0);
    const average = mean(sites, (site) => own[site]) ?? 0;
    before += sum(sites.map((site) => (own[site] - average) ** 2));
    after += sum(sites.map((site) => residuals[map][site] ** 2));
  });
  return before > 0 ? Math.max(0, 1 - after / before) : 0;
}

/** The mean of a map's fit over all sites, which missing readings do not shift. */
export function mapMeans({ basis, coefficients }: Pursuit): number[] {
  const means = basis.map((column) => mean(column) ?? 0);
  return coefficients.map((own) => sum(own.map((weight, at) => weight * means[at])));
}

/** Nothing unless every wafer has enough dies, each with its place. */
function fitAcrossWafer(
  { labels }: LabelledMaps,
  withinDies: Pursuit,
  choice: TemplateChoice,
  isRobust: boolean,
): AcrossWafer | undefined {
  const wafers = groupBy(labels, waferOf);
  const isPlaced = labels.every(({ dieX, dieY }) => dieX !== undefined && dieY !== undefined);
  const isEnough = [...wafers.values()].every((dies) => dies.length >= READINGS_NEEDED[choice]);
  if (choice === "none" || !isPlaced || !isEnough) return undefined;
  const numbers = new Map([...wafers.keys()].map((wafer, at) => [wafer, at]));
  const means = mapMeans(withinDies);
  const dies = labels.map((label, die) => ({
    ...{ map: numbers.get(waferOf(label)) ?? 0, class: 0, element: "" },
    ...{ x: label.dieX ?? 0, y: label.dieY ?? 0, value: means[die] },
  }));
  const { maps, siteOf } = siteMapsOf(dies) ?? {};
  if (!maps || !siteOf) return undefined;
  const fit = fitSparse(maps, choice, isRobust);
  const outliers = dies.flatMap(({ map, value }, die) =>
    fit.weights[map][siteOf[die]] > 0
      ? []
      : [[die, { value, residual: fit.residuals[map][siteOf[die]] }] as const],
  );
  return { fit, siteOf, outliers: new Map(outliers) };
}
