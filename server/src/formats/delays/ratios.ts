/** Readings as multiples of nominal delay, and the chips that they are of. */
import { mean, rollup } from "d3-array";
import type { ChipLabel, Reading } from "./delays";

/**
 * A delay or frequency without a nominal value counts against what `nominalPsOf` gives. Failing
 * that, it counts against the mean nominal value of its class, or if there is none against the mean
 * reading. A `value` stays as it is.
 */
export function ratiosOf(
  readings: readonly Reading[],
  nominalPsOf?: (reading: Reading) => number | undefined,
): Float64Array {
  const isAbsolute = ({ column }: Reading): boolean => column === "ps" || column === "mhz";
  const psOf = ({ column, value }: Reading): number => (column === "mhz" ? 1e6 / value : value);
  const kindOf = (reading: Reading): string =>
    `${reading.column} ${reading.class} ${!reading.resource}`;
  const usual = rollup(
    readings.filter(isAbsolute),
    (alike) => mean(alike, ({ nominalPs }) => nominalPs) ?? mean(alike, psOf),
    kindOf,
  );
  return Float64Array.from(readings, (reading) =>
    isAbsolute(reading)
      ? psOf(reading) /
        (reading.nominalPs ?? nominalPsOf?.(reading) ?? usual.get(kindOf(reading)) ?? NaN)
      : reading.value,
  );
}

/** As in "lot 2, wafer 1, chip 7". It is empty if the table names none. */
export function labelText({ lot, wafer, chip, dieX, dieY }: ChipLabel): string {
  const die = dieX === undefined || dieY === undefined ? undefined : `(${dieX}, ${dieY})`;
  return Object.entries({ lot, wafer, chip, die })
    .flatMap(([level, name]) => (name === undefined ? [] : `${level} ${name}`))
    .join(", ");
}
