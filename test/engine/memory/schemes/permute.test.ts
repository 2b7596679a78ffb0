import { expect, test } from "vitest";
import { range, sum } from "../../../../server/src/base/arrays";
import { Random } from "../../../../server/src/base/random";
import { NO_FRAME } from "../../../../server/src/engine/memory/scheme";
import { latinPermutation } from "../../../../server/src/engine/memory/schemes/permute";
import { simulatedFaults } from "../../../../server/src/engine/memory/simulated-faults";
import { RegisterSearch } from "../../../../server/src/engine/memory/xor-registers";
import { cacheOf, chipOf, scheme } from "../../../support/memory";

const L1 = cacheOf({ sets: 128, ways: 4, blockBytes: 64 });
const ONE_GROUP = cacheOf({
  sets: 8,
  ways: 2,
  schemes: { permute: { dataGroups: 1, tagGroups: 1 } },
});

test("every column's mapping is a bijection", () => {
  for (const level of [{ rate: 1e-3 }, { rate: 4e-3 }, { badBlocks: 200 }]) {
    const { parts, registerAt } = latinPermutation(simulatedFaults(L1, level, 1, 0));
    for (const way of range(0, 4)) {
      for (const part of range(0, parts + 1)) {
        const rows = range(0, 128).map((set) => set ^ registerAt(set, way, part));
        expect(rows.toSorted((a, b) => a - b)).toEqual(range(0, 128));
      }
    }
  }
});

test("32 KB in 4 ways needs 2,560 flags and 368 register bits", () => {
  expect(scheme("permute").storage(L1)).toEqual({ flags: 2560, registers: 368 });
});

test("faults in different parts and the tag are stacked on one block", () => {
  const chip = chipOf(ONE_GROUP, "s1w0.d0 s2w0.d64 s5w0.d128 s7w0.d200 s4w0.t3");
  expect(scheme("permute").repair(chip).usableBlocks).toBe(15);
});

test.each(["permute", "one-hot"])("%s parts the bad blocks of one set", (name) => {
  const { works, frameAt } = scheme(name).repair(chipOf(ONE_GROUP, "s3w0 s3w1"));
  expect(works).toBe(true);
  expect([frameAt(3, 0), frameAt(2, 1)]).toEqual([NO_FRAME, NO_FRAME]);
});

test("the worst sets are spared first, then the next worst, and then the lowest value wins", () => {
  const register = (...badInSet) =>
    new RegisterSearch(4).spreading(range(0, 4), [0], Uint8Array.from(badInSet));
  expect([register(3, 2, 1, 1), register(2, 1, 0, 0), register(0, 0, 0, 0)]).toEqual([2, 2, 0]);
});

test("permuting never costs a block, and salvage then adds to it", () => {
  for (const level of [{ rate: 1e-4 }, { rate: 3e-3 }, { badBlocks: 100 }]) {
    for (const chip of range(0, 10)) {
      const faults = simulatedFaults(L1, level, 1, chip);
      const usable = ["block-disable", "one-hot", "permute", "permute+salvage"].map(
        (name) => scheme(name).repair(faults).usableBlocks,
      );
      expect(usable).toEqual(usable.toSorted((a, b) => a - b));
      expect(usable[1]).toBe(usable[0]);
    }
  }
});

test("among many candidates, the register is the one that trying each would give", () => {
  const random = new Random(1);
  const values = range(0, 256);
  for (let trial = 0; trial < 20; trial++) {
    const badInSet = Uint8Array.from(values, () => random.below(1 + random.below(4)));
    const places = values.filter(() => random.below(20) === 0);
    const harm = (value) => sum(places.map((place) => 100 ** badInSet[place ^ value]));
    const best = values.reduce((a, b) => (harm(b) < harm(a) ? b : a));
    expect(new RegisterSearch(256).spreading(values, places, badInSet)).toBe(best);
  }
});
