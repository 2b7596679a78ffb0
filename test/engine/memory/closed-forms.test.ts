import { expect, test } from "vitest";
import { range, sum } from "../../../server/src/base/arrays";
import { salvageSetFailure } from "../../../server/src/engine/memory/schemes/salvage";
import { simulatedFaults } from "../../../server/src/engine/memory/simulated-faults";
import { cacheOf, scheme } from "../../support/memory";

const CHIPS = 1000;
const SPARED = { sets: 512, ways: 8, subarrays: 4, spareRows: 1, spareColumns: 1 };

function sampled(name, cache, rate) {
  const chips = range(0, CHIPS).map((chip) =>
    scheme(name).repair(simulatedFaults(cache, { rate }, 1, chip)),
  );
  return {
    yield: chips.filter(({ works }) => works).length / CHIPS,
    capacity:
      sum(chips.map(({ usableBlocks }) => usableBlocks)) / CHIPS / (cache.sets * cache.ways),
  };
}

test.each([
  ["none", 2e-4, { sets: 16 }],
  ["block-disable", 2e-3, { sets: 16, ways: 2, spareSets: 3 }],
  ["word-disable", 0.008, { sets: 16, ways: 2, blockBytes: 64 }],
  ["bit-fix", 0.005, { sets: 16, ways: 4, blockBytes: 64, spareSets: 1 }],
  ["subblock-disable", 1.2e-3, { sets: 16, ways: 2 }],
  ["flip", 4e-3, { sets: 16, ways: 2 }],
  ["pad", 3e-3, { sets: 16, ways: 2, schemes: { pad: { levels: 1 } } }],
  [
    "pad",
    7e-4,
    { sets: 16, ways: 2, schemes: { pad: { levels: 2, decoders: 1, pairFlags: true } } },
  ],
  ["spares", 5e-6, SPARED],
  ["way-disable", 1e-5, SPARED],
  ["way-disable", 1.6e-5, { ...SPARED, schemes: { "way-disable": { ways: 2 } } }],
  ["page-cover", 1.6e-5, SPARED],
])("the closed form of %s agrees with simulated chips at %d", (name, rate, settings) => {
  const cache = cacheOf(settings);
  const [formula, chips] = [scheme(name).closedForm(cache, rate), sampled(name, cache, rate)];
  expect(formula.yield).toBeGreaterThan(0.1);
  expect(formula.yield).toBeLessThan(0.95);
  expect(Math.abs(formula.yield - chips.yield)).toBeLessThan(0.05);
  expect(Math.abs((formula.capacity ?? chips.capacity) - chips.capacity)).toBeLessThan(0.04);
});

test("the closed form of salvage is optimistic, and says so", () => {
  const cache = cacheOf({ sets: 64, ways: 4, blockBytes: 64, tagBits: 14 });
  expect(salvageSetFailure(cache, 0.003).toPrecision(2)).toBe("0.000047");
  const formula = scheme("salvage").closedForm(cache, 0.003);
  expect(formula.isOptimistic).toBe(true);
  expect(sampled("salvage", cache, 0.003).yield).toBeLessThan(formula.yield - 0.2);
});

test("grades are chances at any rate", () => {
  for (const rate of [0, 1e-9, 1e-5, 0.01, 1]) {
    const { grades, capacity } = scheme("page-cover").closedForm(cacheOf(SPARED), rate);
    expect(sum(grades)).toBeCloseTo(1, 9);
    if (rate !== 1e-5) expect(capacity).toBeCloseTo(rate < 1e-5 ? 1 : 0, 6);
  }
});
