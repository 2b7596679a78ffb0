/** Weighted least squares by LSQR (Paige and Saunders, 1982), which needs only products with its matrix. */

export function dot(a: Float64Array, b: Float64Array): number {
  let total = 0;
  for (let at = 0; at < a.length; at++) total += a[at] * b[at];
  return total;
}

export function addMultiple(target: Float64Array, factor: number, source: Float64Array): void {
  for (let at = 0; at < target.length; at++) target[at] += factor * source[at];
}

export function multiply(target: Float64Array, a: Float64Array, b: Float64Array): Float64Array {
  for (let at = 0; at < target.length; at++) target[at] = a[at] * b[at];
  return target;
}

/** Returns the length that it had. */
function normalise(vector: Float64Array): number {
  const length = Math.sqrt(dot(vector, vector));
  if (length > 0) for (let at = 0; at < vector.length; at++) vector[at] /= length;
  return length;
}

export class Lsqr {
  private readonly u: Float64Array;
  private readonly scratch: Float64Array;

  constructor(rows: number) {
    [this.u, this.scratch] = [new Float64Array(rows), new Float64Array(rows)];
  }

  /**
   * The mixture of the columns that is nearest to `target`, with each row weighted. The columns
   * should be nearly orthonormal. It stops when the gradient is `tolerance` times the residual, and
   * returns nothing if that holds from the start.
   */
  solve(
    columns: readonly Float64Array[],
    weights: Float64Array,
    target: Float64Array,
    tolerance: number,
  ): Float64Array | undefined {
    const { u, scratch } = this;
    const v = new Float64Array(columns.length);
    const nextV = (beta: number): number => {
      multiply(scratch, weights, u);
      for (let at = 0; at < v.length; at++) v[at] = dot(columns[at], scratch) - beta * v[at];
      return normalise(v);
    };
    const initial = normalise(multiply(u, weights, target));
    let alpha = nextV(0);
    if (alpha <= tolerance) return undefined;

    const [solution, direction] = [new Float64Array(v.length), v.slice()];
    let [residual, pivot] = [initial, alpha];
    for (let step = 0; step < 4 * v.length + 10; step++) {
      scratch.fill(0);
      for (let at = 0; at < v.length; at++) addMultiple(scratch, v[at], columns[at]);
      for (let row = 0; row < u.length; row++)
        u[row] = weights[row] * scratch[row] - alpha * u[row];
      const beta = normalise(u);
      alpha = nextV(beta);
      const rho = Math.hypot(pivot, beta);
      const [cosine, sine] = [pivot / rho, beta / rho];
      addMultiple(solution, (cosine * residual) / rho, direction);
      for (let at = 0; at < v.length; at++)
        direction[at] = v[at] - ((sine * alpha) / rho) * direction[at];
      [residual, pivot] = [sine * residual, -cosine * alpha];
      if (Math.abs(pivot) <= tolerance || residual <= 1e-14 * initial) break;
    }
    return solution;
  }
}
