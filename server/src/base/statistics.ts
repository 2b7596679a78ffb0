import betaQuantile from "@stdlib/stats-base-dists-beta-quantile";
import { sum } from "./arrays";

export interface Interval {
  readonly low: number;
  readonly high: number;
}

/** The exact, two-sided 95% interval of Clopper and Pearson for a share. */
export function clopperPearson(successes: number, trials: number): Interval {
  const failures = trials - successes;
  return {
    low: successes === 0 ? 0 : betaQuantile(0.025, successes, failures + 1),
    high: failures === 0 ? 1 : betaQuantile(0.975, successes + 1, failures),
  };
}

export function geometricMean(values: readonly number[]): number {
  return Math.exp(sum(values.map(Math.log)) / values.length);
}

/** The value that the given share of the values does not exceed. */
export function quantile(values: ArrayLike<number>, share: number): number {
  const sorted = Float64Array.from(values).sort();
  return sorted[Math.max(0, Math.ceil(share * sorted.length) - 1)];
}
