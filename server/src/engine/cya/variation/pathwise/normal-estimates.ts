/** Normal estimates of a delay, and what a test that passes or fails tells about one. */

export interface NormalEstimate {
  mean: number;
  variance: number;
}

const density = (z: number): number => Math.exp((-z * z) / 2) / Math.sqrt(2 * Math.PI);
/** Of the standard normal distribution, to within 0.0002. */
const shareBelow = (z: number): number => 1 / (1 + Math.exp(-z * (1.5976 + 0.070566 * z * z)));
/** Below this, that is too coarse to divide by. */
const FAR_TAIL = -2.5;
/** Delays are not quite normal, so no one test is trusted to settle them. */
const MOST_NARROWING = 0.9;

/** By how much a delay is expected to undercut `seconds`, counting as 0 where it does not. */
export function expectedGain({ mean, variance }: NormalEstimate, seconds: number): number {
  const sigma = Math.sqrt(variance);
  const z = (seconds - mean) / sigma;
  return z > FAR_TAIL ? sigma * (density(z) + z * shareBelow(z)) : 0;
}

/**
 * After a test of a delay against `seconds`, any quantity that has a covariance c with that delay
 * moves by c times `shift`, and its variance falls by c² times `narrowing`.
 */
export function lessonOf(
  { mean, variance }: NormalEstimate,
  seconds: number,
  passes: boolean,
): { shift: number; narrowing: number } {
  if (!(variance > 0)) return { shift: 0, narrowing: 0 };
  const [sigma, sign] = [Math.sqrt(variance), passes ? 1 : -1];
  const z = (sign * (seconds - mean)) / sigma;
  const pull = z > FAR_TAIL ? density(z) / shareBelow(z) : (Math.sqrt(z * z + 8) - 3 * z) / 4;
  return {
    shift: (-sign * pull) / sigma,
    narrowing: Math.min(MOST_NARROWING, pull * (pull + z)) / variance,
  };
}
