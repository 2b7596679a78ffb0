const STEPS = 200;
const PROBE = 1e-6;

const dot = (a: readonly number[], b: readonly number[]): number =>
  a.reduce((sum, value, i) => sum + value * b[i], 0);

/** Levenberg-Marquardt: the point near `start` where the sum of squared residuals is least. */
export function leastSquares(
  residualsAt: (point: readonly number[]) => number[],
  start: readonly number[],
): readonly number[] {
  let point = start;
  let residuals = residualsAt(point);
  let damping = 1;
  for (let step = 0; step < STEPS; step++) {
    const slopes = point.map((value, i) =>
      residualsAt(point.with(i, value + PROBE)).map((moved, k) => (moved - residuals[k]) / PROBE),
    );
    const change = solve(
      slopes.map((row, i) => [
        ...slopes.map((column, j) => dot(row, column) + (i === j ? damping : 0)),
        -dot(row, residuals),
      ]),
    );
    const trial = point.map((value, i) => value + change[i]);
    const trialResiduals = residualsAt(trial);
    const better = dot(trialResiduals, trialResiduals) < dot(residuals, residuals);
    if (better) [point, residuals] = [trial, trialResiduals];
    damping *= better ? 0.3 : 4;
  }
  return point;
}

/** Each row ends with its right-hand side. The matrix is positive definite, so needs no pivoting. */
function solve(rows: number[][]): number[] {
  rows.forEach((pivot, i) => {
    for (const row of rows.filter((other) => other !== pivot)) {
      const factor = row[i] / pivot[i];
      pivot.forEach((value, j) => (row[j] -= factor * value));
    }
  });
  return rows.map((row, i) => row[rows.length] / row[i]);
}
