/** Readings as multiples of nominal delay, and the chips that they are of. */
import { groupBy } from "../../base/group";
import type { ChipLabel, Reading } from "./delays";

/**
 * A delay or frequency without a nominal value counts against what `nominalPsOf` gives, or else
 * against the mean of all such readings of its class. A `value` stays as it is.
 */
export function ratiosOf(
  readings: readonly Reading[],
  nominalPsOf?: (reading: Reading) => number | undefined,
): Float64Array {
  const bare: number[] = [];
  const ratios = Float64Array.from(readings, (reading, at) => {
    const { column, value } = reading;
    if (column === "ratio" || column === "value") return value;
    const nominal = reading.nominalPs ?? nominalPsOf?.(reading);
    if (nominal === undefined) bare.push(at);
    return (column === "mhz" ? 1e6 / value : value) / (nominal ?? 1);
  });
  for (const alike of groupBy(
    bare,
    (at) => `${readings[at].column} ${readings[at].class}`,
  ).values()) {
    const mean = alike.reduce((total, at) => total + ratios[at], 0) / alike.length;
    for (const at of alike) ratios[at] /= mean;
  }
  return ratios;
}

/** As in "lot 2, wafer 1, chip 7". It is empty if the table names none. */
export function labelText({ lot, wafer, chip, dieX, dieY }: ChipLabel): string {
  const die = dieX === undefined || dieY === undefined ? undefined : `(${dieX}, ${dieY})`;
  return Object.entries({ lot, wafer, chip, die })
    .flatMap(([level, name]) => (name === undefined ? [] : `${level} ${name}`))
    .join(", ");
}
