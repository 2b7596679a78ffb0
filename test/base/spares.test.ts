import { expect, test } from "vitest";
import { leastTotal, shortfallChance } from "../../server/src/base/spares";

/** Table 2 of He and Jacome (2006): tracks needed and provided, at each of three failure chances. */
const TRACKS = {
  AR: [5, 8, 4, 9, 3, 11],
  AF: [6, 9, 5, 11, 3, 11],
  FIR: [4, 7, 3, 8, 3, 11],
  FIRu: [6, 9, 4, 9, 4, 12],
  EWF: [6, 9, 6, 12, 4, 12],
  FFT: [7, 10, 5, 11, 4, 12],
  "DCT-LEE": [6, 9, 5, 11, 3, 11],
  "DCT-DIF": [7, 10, 5, 11, 4, 12],
  "DCT-DIT": [9, 12, 6, 12, 4, 12],
};

test.each(
  Object.entries(TRACKS).flatMap(([kernel, row]) =>
    [1e-5, 1e-10, 1e-15].map((failure, at) => [kernel, failure, row[2 * at], row[2 * at + 1]]),
  ),
)("%s at failure %d turns %d tracks into %d", (_, failure, need, total) => {
  expect(leastTotal(need, 0.01, failure)).toBe(total);
});

test("the tail equals a count over every set of bad parts", () => {
  for (const badChance of [0.001, 0.3, 0.9])
    for (let total = 1; total <= 9; total++)
      for (let need = 0; need <= total + 1; need++) {
        let counted = 0;
        for (let set = 0; set < 1 << total; set++) {
          const bad = set.toString(2).replaceAll("0", "").length;
          if (total - bad < need) counted += badChance ** bad * (1 - badChance) ** (total - bad);
        }
        expect(shortfallChance(need, total, badChance)).toBeCloseTo(counted, 12);
      }
});

test("tiny tails and wide channels keep their digits", () => {
  expect(shortfallChance(1, 30, 1e-9) / 1e-270).toBeCloseTo(1, 9);
  expect(shortfallChance(5000, 5000, 1e-12) / 5e-9).toBeCloseTo(1, 6);
  expect(shortfallChance(5001, 10_001, 0.5)).toBeCloseTo(0.5, 8);
});

test("a target that is met exactly costs no further part", () => {
  expect(leastTotal(1, 0.1, 0.01)).toBe(2);
});

test("perfect parts need no spares, and some targets are out of reach", () => {
  expect(leastTotal(7, 0, 0)).toBe(7);
  expect(leastTotal(0, 1, 0)).toBe(0);
  expect(leastTotal(7, 1, 0.5)).toBe(Infinity);
  expect(leastTotal(7, 0.01, 0)).toBe(Infinity);
});
