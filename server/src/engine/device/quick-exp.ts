const REACH = 64;
const STEPS_PER_UNIT = 32;
const POWERS = Float64Array.from({ length: 2 * REACH * STEPS_PER_UNIT + 1 }, (_, at) =>
  Math.exp(at / STEPS_PER_UNIT - REACH),
);

/** `Math.exp` to ten digits, without the cost of a call. Timing one switch takes some forty. */
export function quickExp(x: number): number {
  if (!(x > -REACH && x < REACH)) return Math.exp(x);
  const at = ((x + REACH) * STEPS_PER_UNIT + 0.5) | 0;
  const rest = x + REACH - at / STEPS_PER_UNIT;
  return POWERS[at] * (1 + rest * (1 + rest * (0.5 + rest * (1 / 6 + rest / 24))));
}
