import { expect, test } from "vitest";
import { range } from "../../../../server/src/base/arrays";
import { NO_FRAME } from "../../../../server/src/engine/memory/scheme";
import { simulatedFaults } from "../../../../server/src/engine/memory/simulated-faults";
import { cacheOf, chipOf, scheme } from "../../../support/memory";

const QUARTERS = cacheOf({
  sets: 1,
  ways: 4,
  blockBytes: 64,
  schemes: { salvage: { divisions: 4 } },
});
const framesOf = ({ frameAt }, ways = 4) => range(0, ways).map((way) => frameAt(0, way));
const repaired = (name, cache, faults) => scheme(name).repair(chipOf(cache, faults));

test("the set of Table I gives three blocks, and the one with the bad tag lends", () => {
  const set = repaired("salvage", QUARTERS, "s0w0.d256 s0w0.t0 s0w1.d0 s0w2.d384 s0w3.d128");
  expect(framesOf(set)).toEqual([NO_FRAME, 1, 2, 3]);
  expect([set.cellOf(1, 5), set.cellOf(2, 400), set.cellOf(3, 130)]).toEqual([5, 400, 130]);
});

test("bad tags are victims first, and then the lowest faulty block", () => {
  expect(framesOf(repaired("salvage", QUARTERS, "s0w1.d0 s0w3.t0"))).toEqual([0, 1, 2, NO_FRAME]);
  expect(framesOf(repaired("salvage", QUARTERS, "s0w1.d0 s0w3.d200"))).toEqual([0, NO_FRAME, 2, 3]);
  expect(repaired("salvage", QUARTERS, "s0w0.t0 s0w1.d0 s0w2.d1").usableBlocks).toBe(2);
});

test.each(["salvage", "salvage-optimal"])("%s lends no division twice", (name) => {
  const cache = cacheOf({ sets: 32, ways: 12, blockBytes: 64 });
  const { frameAt, cellOf, usableBlocks } = scheme(name).repair(
    simulatedFaults(cache, { rate: 0.004 }, 1, 0),
  );
  const frames = range(0, 32 * 12).filter(
    (block) => frameAt(Math.floor(block / 12), block % 12) === block,
  );
  const divisions = frames.flatMap((frame) => range(0, 8).map((part) => cellOf(frame, 64 * part)));
  expect(new Set(divisions).size).toBe(8 * usableBlocks);
});

/** Tries every partition. */
function fewestCliques([first, ...rest], cliques = []) {
  if (first === undefined) return cliques.length;
  const joined = cliques.flatMap((taken, at) =>
    taken & first ? [] : [cliques.with(at, taken | first)],
  );
  return Math.min(...[...joined, [...cliques, first]].map((next) => fewestCliques(rest, next)));
}

test("the optimal partition is the best of all, and never below the greedy one", () => {
  const cache = cacheOf({ sets: 1, ways: 7, blockBytes: 64 });
  const gains = range(0, 300).map((chip) => {
    const faults = simulatedFaults(cache, { rate: 0.005 }, 1, chip);
    const flags = [...faults.badParts(8)].map((bad, way) => bad | (faults.badTags()[way] << 8));
    const [greedy, optimal] = ["salvage", "salvage-optimal"].map(
      (name) => scheme(name).repair(faults).usableBlocks,
    );
    expect(optimal).toBe(7 - fewestCliques(flags.filter(Boolean)));
    return optimal - greedy;
  });
  expect(Math.min(...gains)).toBe(0);
  expect(Math.max(...gains)).toBeGreaterThan(0);
});

test("a block pays k + 1 + log₂ ways bits", () => {
  const cache = cacheOf({ sets: 2, ways: 32 });
  expect(scheme("salvage").storage(cache)).toEqual({ flags: 9 * 64, victimMap: 5 * 64 });
});

test("word disabling loses a pair to five bad words in a half, and trusts tags", () => {
  const cache = cacheOf({ sets: 1, ways: 4, blockBytes: 64 });
  const words = (...bad) => bad.map((word) => `s0w1.d${32 * word}`).join(" ");
  expect(
    repaired("word-disable", cache, `${words(0, 1, 2, 3, 8, 9, 10, 11)} s0w0.t0`).usableBlocks,
  ).toBe(2);
  expect(framesOf(repaired("word-disable", cache, words(8, 9, 10, 11, 15)))).toEqual([
    NO_FRAME,
    NO_FRAME,
    2,
    NO_FRAME,
  ]);
});

test("bit fixing fails a set that needs eleven patches, or has two bad bits in any patch", () => {
  const usable = (way, bits) =>
    repaired("bit-fix", QUARTERS, bits.map((bit) => `s0w${way}.d${bit}`).join(" ")).usableBlocks;
  expect([usable(0, range(0, 20)), usable(0, range(0, 21))]).toEqual([3, 0]);
  expect([usable(3, [13, 14]), usable(3, [406, 419]), usable(3, [420, 421])]).toEqual([3, 0, 3]);
});

test("a spare set stands in for the worst set, if it is better", () => {
  const cache = cacheOf({ sets: 2, ways: 2, spareSets: 1 });
  const spared = repaired("block-disable", cache, "s0w0 s1w0 s1w1 s2w0");
  expect([spared.works, spared.frameAt(1, 0), spared.frameAt(1, 1)]).toEqual([true, NO_FRAME, 5]);
  expect(repaired("block-disable", cache, "s0w0 s2w0").frameAt(0, 1)).toBe(1);
  expect(repaired("block-disable", cache, "s0w0 s0w1 s1w0 s1w1").works).toBe(false);
});
