/** Zhang and others (2013), Section IV: which templates some maps share, and which readings are outliers. */
import { largest, range, sum } from "../../../base/arrays";
import { groupBy } from "../../../base/group";
import { Random } from "../../../base/random";
import { quantile } from "../../../base/statistics";
import {
  PHYSICAL_TEMPLATES,
  QUADRATIC_TEMPLATES,
  type TemplateChoice,
} from "../../../formats/process/template-names";
import { cosineDictionary, listedDictionary, type TemplateDictionary } from "./dictionaries";
import { type FitTerm, Pursuit, type SiteMaps } from "./pursuit";
import { TemplateSearch } from "./template-search";

const FOLDS = 5;
/** Cross-validation gives up after so many templates that did not help. */
const PATIENCE = 8;
const MOST_CHOSEN = 120;
/** The templates are chosen up to `PASSES` times, and the readings reweighted `ROUNDS` times after each. */
const [PASSES, ROUNDS] = [3, 10];
const EXACT = 1e-12;
/** In robust sigmas: where the bisquare weight reaches zero. */
export const CUT_OFF = 4.685;
/** The median absolute deviation of a standard normal. */
const NORMAL_DEVIATION = 0.6745;
/** A map with fewer readings of a class shares its sigma with the other maps. */
const ENOUGH_FOR_SIGMA = 30;

/** On each map. Cross-validation needs two readings in each fold. */
export const READINGS_NEEDED: Readonly<Record<TemplateChoice, number>> = {
  none: 1,
  quadratic: QUADRATIC_TEMPLATES.length + 2,
  physical: 2 * FOLDS,
  dct: 2 * FOLDS,
};

/** The result is a least-squares fit in which outliers, like missing readings, have no weight. */
export function fitSparse(maps: SiteMaps, choice: TemplateChoice, isRobust: boolean): Pursuit {
  const present: Float64Array[] = maps.values.map((values) =>
    values.map((value) => Number(!Number.isNaN(value))),
  );
  const classes = choice === "none" ? [] : range(1, largest(maps.classOf) + 1);
  const given: FitTerm[] = [
    { family: "constant" },
    ...classes.map((index) => ({ family: "class" as const, index })),
  ];
  if (choice === "none") return fitted(maps, present, given, EXACT);
  if (choice === "quadratic")
    return fitted(maps, present, [...given, ...QUADRATIC_TEMPLATES], EXACT);

  const dictionaries = [
    listedDictionary(PHYSICAL_TEMPLATES, maps.layout),
    ...(choice === "dct" ? [cosineDictionary(maps.layout)] : []),
  ];
  let [terms, weights, outliers] = [given, present, NaN];
  for (let pass = 0; pass < (isRobust ? PASSES : 1); pass++) {
    terms = dictionaries.reduce(
      (chosen, dictionary) => extended(maps, weights, chosen, dictionary),
      given,
    );
    if (!isRobust) break;
    weights = reweighted(maps, weights, terms);
    const before = outliers;
    outliers = sum(weights.map((own) => own.filter((weight) => weight === 0).length));
    if (Math.abs(outliers - before) <= 0.05 * before) break;
  }
  const kept = weights.map((own) => own.map((weight) => Number(weight > 0)));
  return fitted(maps, kept, withoutIdle(fitted(maps, kept, terms, EXACT)), EXACT);
}

function fitted(
  maps: SiteMaps,
  weights: readonly Float64Array[],
  terms: readonly FitTerm[],
  tolerance: number,
): Pursuit {
  const pursuit = new Pursuit(maps, weights);
  for (const term of terms) pursuit.add(term);
  pursuit.refit(tolerance);
  return pursuit;
}

/** On maps without noise, a later template can make an earlier guess needless. */
function withoutIdle(fit: Pursuit): FitTerm[] {
  const weights = fit.coefficients.map((own) => fit.termWeights(own));
  const sizes = fit.terms.map((_, term) => largest(weights.map((own) => Math.abs(own[term]))));
  const least = 1e-9 * largest(sizes.slice(1));
  return fit.terms.filter(
    ({ family }, term) => family === "constant" || family === "class" || sizes[term] > least,
  );
}

/** While templates are being chosen, a weight need only be well within its own noise. */
const roughTolerance = ({ positionOf }: SiteMaps): number => 0.3 / Math.sqrt(positionOf.length);

/** Adds as many templates of a dictionary as best predict the readings that each fold holds out. */
function extended(
  maps: SiteMaps,
  weights: readonly Float64Array[],
  given: readonly FitTerm[],
  dictionary: TemplateDictionary,
): FitTerm[] {
  const tolerance = roughTolerance(maps);
  const folds = foldsOf(maps).map((heldOut) => {
    const training = weights.map((own) => own.slice());
    for (const own of training) for (const site of heldOut) own[site] = 0;
    const pursuit = fitted(maps, training, given, tolerance);
    return { heldOut, pursuit, search: new TemplateSearch(pursuit, dictionary, tolerance, "lazy") };
  });
  const error = (): number => {
    let total = 0;
    for (const { heldOut, pursuit } of folds)
      pursuit.residuals.forEach((residual, map) => {
        for (const site of heldOut) total += (weights[map][site] * residual[site]) ** 2;
      });
    return total;
  };
  const readings = quantile(
    weights.map((own) => own.filter(Boolean).length),
    0.5,
  );
  const most =
    Math.min(MOST_CHOSEN, Math.min(readings, maps.layout.points.length) / 2) - given.length;
  const rounding =
    1e-24 * sum(maps.values.map((values) => sum(values.map((value) => value * value || 0))));
  let best = { count: 0, error: error() };
  for (
    let count = 1;
    count <= Math.min(most, best.count + PATIENCE) && best.error > rounding;
    count++
  ) {
    if (!folds.map(({ search }) => search.grow()).includes(true)) break;
    const now = error();
    if (now < best.error * (1 - 1e-9)) best = { count, error: now };
  }
  const whole = fitted(maps, weights, given, tolerance);
  const search = new TemplateSearch(whole, dictionary, tolerance, "eager");
  for (let count = 0; count < best.count; count++) search.grow();
  return whole.terms;
}

/** All sites of one position are held out together, or what they share would pass for a pattern. */
function foldsOf({ layout: { positions }, positionOf }: SiteMaps): number[][] {
  // In the order of their places, so that the order of a table's rows does not matter.
  const ordered = range(0, positions.length).sort(
    (a, b) => positions[a].y - positions[b].y || positions[a].x - positions[b].x,
  );
  const foldOf = new Int32Array(positions.length);
  new Random(1).shuffle(ordered).forEach((position, rank) => (foldOf[position] = rank % FOLDS));
  return range(0, FOLDS).map((fold) =>
    range(0, positionOf.length).filter((site) => foldOf[positionOf[site]] === fold),
  );
}

/** Algorithm 2, for one set of templates. */
function reweighted(
  maps: SiteMaps,
  before: readonly Float64Array[],
  terms: readonly FitTerm[],
): Float64Array[] {
  const tolerance = roughTolerance(maps) / 10;
  const weights = before.map((own) => own.slice());
  const fit = fitted(maps, weights, terms, tolerance);
  const classes = [
    ...groupBy(range(0, maps.classOf.length), (site) => maps.classOf[site]).values(),
  ];
  const groups = classes.map((sites) =>
    maps.values.map((values) => sites.filter((site) => !Number.isNaN(values[site]))),
  );
  const floors = maps.values.map(leastSigma);
  // The fit has taken up a part of the noise.
  const shrinkages = maps.values.map((values) => {
    const readings = values.filter((value) => !Number.isNaN(value)).length;
    return Math.sqrt(Math.max(1, readings - fit.terms.length) / readings);
  });
  for (let round = 0, change = 1; round < ROUNDS && change > 0.02; round++) {
    change = 0;
    for (const byMap of groups) {
      const residuals = byMap.map((sites, map) =>
        sites.map((site) => fit.residuals[map][site] / shrinkages[map]),
      );
      let pooled: number | undefined;
      byMap.forEach((sites, map) => {
        const sigma =
          sites.length < ENOUGH_FOR_SIGMA
            ? (pooled ??= robustSigma(residuals.flat()))
            : robustSigma(residuals[map]);
        const cut = CUT_OFF * Math.max(floors[map], sigma);
        for (const site of sites) {
          const weight = Math.max(0, 1 - (fit.residuals[map][site] / cut) ** 2);
          change = Math.max(change, Math.abs(weight - weights[map][site]));
          weights[map][site] = weight;
        }
      });
    }
    fit.refit(tolerance);
  }
  return weights;
}

/** About zero and not about their median, since one gross outlier shifts all residuals of a map. */
function robustSigma(residuals: readonly number[]): number {
  return quantile(residuals.map(Math.abs), 0.5) / NORMAL_DEVIATION;
}

/** What rounding alone gives. Without it, all but the commonest reading of a coarse instrument would be outliers. */
function leastSigma(values: Float64Array): number {
  const sorted = values.filter((value) => !Number.isNaN(value)).sort();
  const gaps = sorted
    .subarray(1)
    .map((value, at) => value - sorted[at])
    .filter(Boolean);
  const resolution = gaps.length > 0 ? quantile(gaps, 0) : 0;
  return Math.max(resolution / Math.sqrt(12), 1e-9 * largest(sorted.map(Math.abs)), 1e-300);
}
