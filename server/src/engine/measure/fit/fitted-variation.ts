/** From a fit to the section of a process file whose chips vary as the measured ones do. */
import { mean, variance } from "d3-array";
import { covariance, EigenvalueDecomposition, Matrix } from "ml-matrix";
import { range, sum } from "../../../base/arrays";
import { type Template, templateName } from "../../../formats/process/template-names";
import {
  byElementClass,
  ELEMENT_CLASSES,
  type SpatialVariation,
} from "../../../formats/process/variation-section";
import { DEFAULT_SITES } from "../../chip/process-model";
import { templateMean } from "../../chip/templates";
import { type Decomposition, type LabelledMaps, mapMeans } from "./decompose";
import type { FitTerm, Pursuit } from "./pursuit";

export interface FittedClass {
  readonly name?: string;
  /** Its readings are each of one LUT or switch, and not of a whole tile. */
  readonly isOfElements: boolean;
}

export function isTemplate(term: FitTerm): term is Template {
  return term.family !== "constant" && term.family !== "class";
}

const rounded = (value: number, digits = 5): number => Number(value.toPrecision(digits));

/** `nominal` is the reading of what does not vary. Measured delays already hold what thresholds do. */
export function fittedVariation(
  maps: LabelledMaps,
  classes: readonly FittedClass[],
  { fit, variances }: Decomposition,
  nominal: number,
): SpatialVariation {
  const sigmaOf = (spread: number): number => rounded(Math.sqrt(Math.max(0, spread)) / nominal);
  const offsetOf = (level: number): number => Number((level / nominal - 1).toFixed(6));
  const means = mapMeans(fit);
  if (maps.level === "wafer") {
    const offsets = byElementClass(() => offsetOf(mean(means) ?? nominal));
    return { thresholdSigma: 0, dieSigma: sigmaOf(sum(Object.values(variances))), offsets };
  }

  const { lattice } = maps.layout;
  const sites = lattice ? { columns: lattice.columns, rows: lattice.rows } : DEFAULT_SITES;
  const noise = noiseOf(maps, classes, fit);
  const weights = fit.termWeights(
    fit.terms.map((_, at) => mean(fit.coefficients, (own) => own[at]) ?? 0),
  );
  const levelOf = (index: number): number =>
    sum(
      fit.terms.map((term, at) => {
        if (isTemplate(term)) return weights[at] * templateMean(term, sites);
        return term.family === "constant" || term.index === index ? weights[at] : 0;
      }),
    );
  const levels = classes.map((_, index) => levelOf(index));
  const indexOf = (name: string): number => classes.findIndex((own) => own.name === name);
  const templates = range(0, fit.terms.length).filter((at) => isTemplate(fit.terms[at]));
  const spread = means.length > 1 && templates.length > 0 && weightCovariance(fit, noise.ofWeight);
  const measured = ELEMENT_CLASSES.filter((name) => classes[indexOf(name)]?.isOfElements);
  return {
    thresholdSigma: 0,
    dieSigma: sigmaOf((variance(means) ?? 0) - noise.ofWeight / maps.positionOf.length),
    offsets: byElementClass((name) => offsetOf(levels[indexOf(name)] ?? mean(levels) ?? nominal)),
    tileSigma: sigmaOf(noise.tile),
    sigmas: Object.fromEntries(
      measured.map((name) => [name, sigmaOf(noise.byClass[indexOf(name)])]),
    ),
    sites,
    templates: templates.map((at) => ({
      name: templateName(fit.terms[at] as Template),
      mean: rounded(weights[at] / nominal),
    })),
    // A slightly larger diagonal keeps it a covariance once its entries are rounded.
    covariance: spread
      ? templates.map((row) =>
          templates.map((column) => {
            const entry = spread.get(Math.max(row, column), Math.min(row, column)) / nominal ** 2;
            return rounded(row === column ? entry * (1 + 1e-4) : entry, 8);
          }),
        )
      : undefined,
  };
}

interface FitNoise {
  /** Variances: what the sites of one position share, and what each has for itself. */
  readonly tile: number;
  readonly byClass: readonly number[];
  /** That of one map's weight for a column of the basis. */
  readonly ofWeight: number;
}

/** What a position's sites share shows in the products of their residuals. */
function noiseOf(maps: LabelledMaps, classes: readonly FittedClass[], fit: Pursuit): FitNoise {
  const { positionOf, classOf, layout } = maps;
  const [squares, counts] = [classes.map(() => 0), classes.map(() => 0)];
  let [pairProducts, pairs, positions] = [0, 0, 0];
  fit.residuals.forEach((residuals, map) => {
    const [sums, sizes] = [0, 0].map(() => new Float64Array(layout.points.length));
    residuals.forEach((residual, site) => {
      if (fit.weights[map][site] === 0) return;
      const position = positionOf[site];
      pairProducts += residual * sums[position];
      pairs += sizes[position];
      if (sizes[position]++ === 0) positions++;
      sums[position] += residual;
      squares[classOf[site]] += residual ** 2;
      counts[classOf[site]]++;
    });
  });
  const perPosition = sum(counts) / positions;
  // The fit has taken up this share of what positions do not have in common.
  const taken = Math.min(0.9, (fit.terms.length * fit.residuals.length) / positions);
  if (pairs === 0) {
    const byClass = squares.map((total, at) => total / Math.max(1, counts[at]) / (1 - taken));
    const whole = sum(squares) / sum(counts) / (1 - taken);
    return {
      tile: classes.some(({ isOfElements }) => isOfElements) ? 0 : whole,
      byClass,
      ofWeight: whole,
    };
  }
  const shared = pairProducts / pairs;
  const own = sum(squares) / sum(counts) - shared;
  const tile = Math.max(0, (shared + (taken * own) / perPosition) / (1 - taken));
  const byClass = squares.map((total, at) => total / Math.max(1, counts[at]) - shared);
  return { tile, byClass, ofWeight: perPosition * tile + own };
}

/** Of the terms' weights from map to map, without the part that noise alone would give. */
function weightCovariance(fit: Pursuit, noise: number): Matrix {
  const sampled = covariance(new Matrix(fit.coefficients));
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(sampled, {
    assumeSymmetric: true,
  });
  const directions = new Matrix(
    realEigenvalues.map((value, at) =>
      fit
        .termWeights(eigenvectorMatrix.getColumn(at))
        .map((weight) => weight * Math.sqrt(Math.max(0, value - noise))),
    ),
  );
  return directions.transpose().mmul(directions);
}
