import { expect, test } from "vitest";
import { range, sum } from "../../../server/src/base/arrays";
import { simulatedFaults } from "../../../server/src/engine/memory/simulated-faults";
import { layoutArea, wireYield } from "../../../server/src/engine/memory/subarrays";
import { cacheOf, chipOf } from "../../support/memory";

const cache = cacheOf({ sets: 64, ways: 4, tagBits: 20, spareRows: 2, spareColumns: 2 });
const names = (level, chip = 0, of = cache, seed = 1) =>
  simulatedFaults(of, level, seed, chip).names();

test("a chip depends on its seed and its number alone", () => {
  const level = { rate: 1e-3 };
  expect(names(level, 3)).toEqual(names(level, 3));
  expect(names(level, 3)).not.toEqual(names(level, 4));
  expect(names(level, 3)).not.toEqual(names(level, 3, cache, 2));
});

test("chips stay as they were released", () => {
  expect(names({ rate: 5e-5 })).toMatchInlineSnapshot(`
    [
      "s13w3.d164",
      "s45w3.d90",
      "s48w3.d32",
      "s56w2.d104",
    ]
  `);
  expect(names({ badBlocks: 3 })).toMatchInlineSnapshot(`
    [
      "s10w3",
      "s26w0",
      "s50w1",
    ]
  `);
});

test("a higher rate, more bad blocks or more spares only add faults", () => {
  const spared = cacheOf({
    ...{ sets: 64, ways: 4, tagBits: 20 },
    spareRows: 3,
    spareColumns: 2,
    spareSets: 8,
  });
  for (const chip of range(0, 5)) {
    const few = expect.arrayContaining(names({ rate: 1e-3 }, chip));
    expect(names({ rate: 3e-3 }, chip)).toEqual(few);
    expect(names({ rate: 1e-3 }, chip, spared)).toEqual(few);
    expect(names({ badBlocks: 30 }, chip)).toEqual(
      expect.arrayContaining(names({ badBlocks: 9 }, chip)),
    );
  }
});

test.each([1e-3, 0.3])("every cell fails with the chance %d, by itself", (rate) => {
  const chips = range(0, rate < 0.1 ? 400 : 4).map((chip) =>
    simulatedFaults(cache, { rate }, 1, chip),
  );
  const blocks = chips.length * 256;
  const expectShare = (seen, trials, chance) =>
    expect(Math.abs(seen - trials * chance)).toBeLessThanOrEqual(
      4 * Math.sqrt(trials * chance * (1 - chance)),
    );
  const count = (of) => sum(chips.map(of));
  expectShare(
    count(({ cells }) => cells.length),
    blocks * 276,
    rate,
  );
  expectShare(
    count(({ cells }) => cells.filter((cell) => cell >= 256).length),
    blocks * 20,
    rate,
  );
  expectShare(
    count((chip) => sum(chip.badBlocks())),
    blocks,
    1 - (1 - rate) ** 276,
  );
  const bothHalves = count((chip) => chip.badParts(2).filter((bad) => bad === 3).length);
  expectShare(bothHalves, blocks, (1 - (1 - rate) ** 128) ** 2);
});

test("the ends of the scale have no faults, and nothing else", () => {
  expect(names({ rate: 0 })).toEqual([]);
  expect(sum(simulatedFaults(cache, { rate: 1 }, 1, 0).badBlocks())).toBe(256);
});

test.each([
  ["ways", [0, 0], [0, 1]],
  ["sets", [0, 1], [0, 0]],
  ["decoder", [0, 32], [0, 0]],
])("bad blocks can be neighbours along the %s", (along, sets, ways) => {
  const places = names({ badBlocks: 2, adjacent: 2, along }).map((name) =>
    name.match(/\d+/g).map(Number),
  );
  expect(places.map(([set]) => set - places[0][0])).toEqual(sets);
  expect(places.map(([, way]) => way - places[0][1])).toEqual(ways);
});

test("a map holds each fault once, and a whole block takes in its cells", () => {
  const chip = chipOf(cache, "s2w1.t3 s0w0.d9 s2w1 s0w0.d9 s0w0.d2 a0c1");
  expect(chip.names()).toEqual(["s0w0.d2", "s0w0.d9", "s2w1", "a0c1"]);
});

test("wires and spares cost what the layout says", () => {
  const laidOut = (subarrays) =>
    cacheOf({
      sets: 64,
      subarrays,
      spareRows: 1,
      spareColumns: 3,
      layout: { wireYield: { 2: 0.9, 6: 0.4 }, areaPerSpare: 0.5 },
    });
  expect([1, 2, 4].map((count) => wireYield(laidOut(count)))).toEqual([
    0.9,
    0.9,
    expect.closeTo(0.6),
  ]);
  expect(wireYield(laidOut(8))).toBeCloseTo(0.4 * (2 / 3));
  expect([true, false].map((uses) => layoutArea(laidOut(1), uses))).toEqual([2.25, 1]);
});
