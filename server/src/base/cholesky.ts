/**
 * The lower factor of a covariance matrix, or nothing if it is none. Libraries refuse a singular
 * matrix, but quantities that never vary, or always vary together, are common here.
 */
export function choleskyFactor(matrix: readonly ArrayLike<number>[]): Float64Array[] | undefined {
  const factor = matrix.map((_, row) => new Float64Array(row + 1));
  for (let row = 0; row < matrix.length; row++) {
    for (let column = 0; column <= row; column++) {
      let rest = matrix[row][column];
      for (let at = 0; at < column; at++) rest -= factor[row][at] * factor[column][at];
      const scale = Math.sqrt(matrix[row][row] * matrix[column][column]);
      if (column === row) {
        if (!(rest >= -ROUNDING * scale) || matrix[row][row] < 0) return undefined;
        factor[row][row] = rest > ROUNDING * scale ? Math.sqrt(rest) : 0;
      } else if (factor[column][column] > 0) factor[row][column] = rest / factor[column][column];
      else if (!(Math.abs(rest) <= Math.sqrt(ROUNDING) * scale)) return undefined;
    }
  }
  return factor;
}

/** The share of a variance that counts as none. */
const ROUNDING = 1e-8;

/** Turns independent standard normal numbers into ones with the factor's covariance. */
export function correlated(factor: readonly Float64Array[], normals: ArrayLike<number>): number[] {
  return factor.map((row) => row.reduce((total, weight, at) => total + weight * normals[at], 0));
}
