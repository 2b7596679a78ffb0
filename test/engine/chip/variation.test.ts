import { expect, test } from "vitest";
import { ChipVariation } from "../../../server/src/engine/chip/variation";

const SIGMA = 0.0364;
const COUNT = 100_000;
const chip = (number, seed = 1, sigma = SIGMA) => new ChipVariation({ sigma, seed }, number);
const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;

/** One draw for each of many neighbouring sites, in sigmas. */
const draws = (variation, transistor = 0, kind = "mux") =>
  Array.from({ length: COUNT }, (_, site) => variation.shift({ kind, site }, transistor) / SIGMA);

test("shifts are normal, out to the tails", () => {
  const values = draws(chip(0));
  for (const [bound, share] of [
    [0, 0.5],
    [1, 0.158655],
    [2, 0.02275],
    [3, 0.00135],
  ]) {
    for (const sign of [1, -1]) {
      const seen = mean(values.map((value) => Number(sign * value > bound)));
      expect(Math.abs(seen - share)).toBeLessThan(4 * Math.sqrt(share / COUNT));
    }
  }
});

test("other transistors, kinds, chips, seeds and sites are uncorrelated", () => {
  const values = draws(chip(0));
  const others = [
    draws(chip(0), 1),
    draws(chip(0), 2),
    draws(chip(0), 0, "lut"),
    draws(chip(1)),
    draws(chip(0, 2)),
    [...values.slice(1), 0],
  ];
  for (const other of others) {
    expect(Math.abs(mean(values.map((value, i) => value * other[i])))).toBeLessThan(
      4 / Math.sqrt(COUNT),
    );
  }
});

test("a shift depends on identity alone, and scales with sigma", () => {
  const resource = { kind: "switch", site: 5, other: 9 };
  const shifts = new Float64Array(8);
  chip(3).fill(resource, 6, shifts, 2);
  expect([...shifts]).toEqual([0, 0, ...[0, 1, 2, 3, 4, 5].map((i) => chip(3).shift(resource, i))]);
  expect(chip(3, 1, 2 * SIGMA).shift(resource, 0)).toBeCloseTo(2 * shifts[2], 12);
  expect(chip(3).shift({ kind: "switch", site: 9, other: 5 }, 0)).not.toBe(shifts[2]);
});

test("a negative sigma is refused with the valid range", () => {
  expect(() => chip(0, 1, -0.01)).toThrow("0 to 0.1 V");
});
