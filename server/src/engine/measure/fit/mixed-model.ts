/**
 * Zhang and others (2013), Equation 4: fixed templates and nested random levels, by restricted
 * maximum likelihood. A level adds one number to all of a group, so each group's sums give its part
 * of the likelihood, and no matrix is larger than the number of templates.
 */
import { CholeskyDecomposition, Matrix } from "ml-matrix";
import { range } from "../../../base/arrays";
import { groupBy } from "../../../base/group";
import { addMultiple, dot, multiply } from "./lsqr";

/** The readings of one die, or of one wafer that has no dies. */
export interface NestedMap {
  /** The groups that it is in, outermost first and ending with itself. Each key is unique over all maps. */
  readonly groups: readonly string[];
  /** The templates of the level above, at its place there. */
  readonly covariates: readonly number[];
  /** By site. A weight is 1, or 0 for a reading that does not count. */
  readonly values: Float64Array;
  readonly weights: Float64Array;
}

export interface MixedFit {
  /** By level. Nothing for one that the data cannot tell from its neighbour. */
  readonly variances: readonly (number | undefined)[];
  readonly residualVariance: number;
  /** Of the site columns, and of the covariates. */
  readonly siteWeights: readonly number[];
  readonly covariateWeights: readonly number[];
}

/** Over a group: the sum of each column and of the readings, and their number. */
interface GroupSums {
  readonly map: NestedMap;
  readonly sums: Float64Array;
  readonly count: number;
}

/** Of a level's variance over the residual one, as a natural logarithm. */
const WIDEST_RATIO = 25;

/** The first of the site columns is constant. All columns and covariates are independent. */
export function fitMixedModel(
  columns: readonly Float64Array[],
  maps: readonly NestedMap[],
): MixedFit {
  const { products, leaves, mean } = sumsOf(columns, maps);
  const fixed = products.length - 1;
  const readings = leaves.reduce((total, { count }) => total + count, 0);
  const freedom = Math.max(1, readings - fixed);
  const sizes = maps[0].groups.map(
    (_, level) => new Set(maps.map(({ groups }) => groups[level])).size,
  );
  const levels = range(0, sizes.length).filter(
    (level) => sizes[level] > (sizes[level - 1] ?? 1) && sizes[level] < readings,
  );

  const solve = (logRatios: readonly number[]): { deviance: number; factor: Matrix } => {
    const whitened = products.map((row) => row.slice());
    let [groups, logDeterminant] = [leaves, 0];
    for (let at = levels.length - 1; at >= 0; at--) {
      const ratio = Math.exp(logRatios[at]);
      groups = [...groupBy(groups, ({ map }) => map.groups[levels[at]]).values()].map((members) => {
        const sums = new Float64Array(fixed + 1);
        for (const member of members) addMultiple(sums, 1, member.sums);
        const count = members.reduce((total, member) => total + member.count, 0);
        const spread = 1 + ratio * count;
        whitened.forEach((row, column) => addMultiple(row, (-ratio * sums[column]) / spread, sums));
        logDeterminant += Math.log(spread);
        return {
          map: members[0].map,
          sums: sums.map((total) => total / spread),
          count: count / spread,
        };
      });
    }
    const factor = lowerFactor(whitened, products);
    for (let column = 0; column < fixed; column++)
      logDeterminant += 2 * Math.log(factor.get(column, column));
    return { deviance: logDeterminant + 2 * freedom * Math.log(factor.get(fixed, fixed)), factor };
  };

  const logRatios = minimise(levels.length, (point) => solve(point).deviance);
  const { factor } = solve(logRatios);
  const residualVariance = products[fixed][fixed] > 0 ? factor.get(fixed, fixed) ** 2 / freedom : 0;
  const weights = range(0, fixed).map((column) => factor.get(fixed, column));
  for (let column = fixed - 1; column >= 0; column--) {
    weights[column] /= factor.get(column, column);
    for (let at = 0; at < column; at++) weights[at] -= weights[column] * factor.get(column, at);
  }
  weights[0] += mean / columns[0][0];
  return {
    variances: sizes.map((_, level) => {
      const logRatio = logRatios[levels.indexOf(level)] as number | undefined;
      return logRatio === undefined
        ? undefined
        : logRatio < -15
          ? 0
          : residualVariance * Math.exp(logRatio);
    }),
    residualVariance,
    siteWeights: weights.slice(0, columns.length),
    covariateWeights: weights.slice(columns.length),
  };
}

/** A little of each column's own square keeps the matrix definite, also for readings without noise. */
function lowerFactor(matrix: readonly Float64Array[], plain: readonly Float64Array[]): Matrix {
  const entry = (row: number, column: number): number =>
    matrix[Math.max(row, column)][Math.min(row, column)] +
    (row === column ? 1e-12 * plain[row][row] || 1e-300 : 0);
  const symmetric = matrix.map((_, row) => matrix.map((_, column) => entry(row, column)));
  return new CholeskyDecomposition(new Matrix(symmetric)).lowerTriangularMatrix;
}

/** The columns are those of the sites, then the covariates, and last the readings less their mean. */
function sumsOf(
  columns: readonly Float64Array[],
  maps: readonly NestedMap[],
): { products: Float64Array[]; leaves: GroupSums[]; mean: number } {
  const counts = new Float64Array(columns[0].length);
  let total = 0;
  for (const { values, weights } of maps) {
    addMultiple(counts, 1, weights);
    weights.forEach((weight, site) => (total += weight && values[site]));
  }
  const mean = total / counts.reduce((a, b) => a + b);
  const last = columns.length + maps[0].covariates.length;
  const products = range(0, last + 1).map(() => new Float64Array(last + 1));
  const add = (row: number, column: number, value: number): void => {
    products[row][column] += value;
    if (row !== column) products[column][row] += value;
  };
  const scratch = new Float64Array(counts.length);
  columns.forEach((column, row) => {
    multiply(scratch, counts, column);
    for (let other = 0; other <= row; other++) add(row, other, dot(scratch, columns[other]));
  });
  const leaves = maps.map((map) => {
    const { covariates, values, weights } = map;
    const centred = weights.map((weight, site) => weight && values[site] - mean);
    const count = dot(weights, weights);
    const sums = Float64Array.from([
      ...columns.map((column) => dot(column, weights)),
      ...covariates.map((covariate) => covariate * count),
      dot(centred, weights),
    ]);
    columns.forEach((column, at) => add(last, at, dot(column, centred)));
    add(last, last, dot(centred, centred));
    covariates.forEach((covariate, at) => {
      const row = columns.length + at;
      for (const other of [...range(0, row + 1), last]) add(row, other, covariate * sums[other]);
    });
    return { map, sums, count };
  });
  return { products, leaves, mean };
}

/** Newton's steps along one axis after another, each shortened until it helps. */
function minimise(dimensions: number, cost: (point: readonly number[]) => number): number[] {
  const [probe, longest] = [1e-2, 2];
  let point = range(0, dimensions).map(() => 0);
  let least = cost(point);
  for (let round = 0, gain = Infinity; round < 200 && gain > 1e-10; round++) {
    const before = least;
    for (let axis = 0; axis < dimensions; axis++) {
      const moved = (by: number): number[] =>
        point.with(axis, Math.max(-WIDEST_RATIO, Math.min(WIDEST_RATIO, point[axis] + by)));
      const [below, above] = [cost(moved(-probe)), cost(moved(probe))];
      const [slope, curvature] = [
        (above - below) / (2 * probe),
        (above + below - 2 * least) / probe ** 2,
      ];
      const newton = curvature > 0 ? Math.abs(slope) / curvature : longest;
      for (let step = Math.min(longest, newton); step > 1e-7; step /= 4) {
        const next = moved(-Math.sign(slope) * step);
        const value = cost(next);
        if (!(value < least)) continue;
        [point, least] = [next, value];
        break;
      }
    }
    gain = before - least;
  }
  return point;
}
