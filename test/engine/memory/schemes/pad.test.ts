import { expect, test } from "vitest";
import { range } from "../../../../server/src/base/arrays";
import { Random } from "../../../../server/src/base/random";
import { relativeArea } from "../../../../server/src/engine/memory/all-schemes";
import { NO_FRAME } from "../../../../server/src/engine/memory/scheme";
import { simulatedFaults } from "../../../../server/src/engine/memory/simulated-faults";
import { cacheOf, chipOf, scheme, simulated } from "../../../support/memory";

/** The set whose block each set uses in one way. */
function mapping(pad, faults, { sets = 8, ways = 1, way = 0 } = {}) {
  const { frameAt } = scheme("pad").repair(
    chipOf(cacheOf({ sets, ways, schemes: { pad } }), faults),
  );
  return range(0, sets).map((set) => Math.floor(frameAt(set, way) / ways));
}

const THREE = "s0w0 s1w0 s2w0";

test("bad blocks 0, 1 and 2 map to 3, as in Figure 3.5", () => {
  expect(mapping({ order: "normal" }, THREE)).toEqual([3, 3, 3, 3, 4, 5, 6, 7]);
  expect(mapping({}, THREE, { sets: 4 })).toEqual([3, 3, 3, 3]);
});

test("the top index bit is decoded last", () => {
  expect(mapping({}, THREE)).toEqual([4, 5, 6, 3, 4, 5, 6, 7]);
});

test("only the last levels are programmed", () => {
  expect(mapping({ order: "normal", levels: 1 }, THREE).slice(0, 4)).toEqual([
    NO_FRAME,
    NO_FRAME,
    3,
    3,
  ]);
});

test("a lone survivor is given up as in Figure 3.6, unless it is all there is", () => {
  const pad = { order: "normal", dropLoneSurvivors: true };
  expect(mapping(pad, THREE)).toEqual([4, 5, 6, 7, 4, 5, 6, 7]);
  expect(mapping(pad, `${THREE} s4w0 s5w0 s6w0`)).toEqual([3, 3, 3, 3, 7, 7, 7, 7]);
});

test("a shared decoder or flag takes a good block with the bad one", () => {
  const inWay = (way) => mapping({ decoders: 2 }, "s0w0", { sets: 2, ways: 4, way })[0];
  expect(range(0, 4).map(inWay)).toEqual([1, 1, 0, 0]);
  expect(mapping({ order: "normal", pairFlags: true }, "s0w0").slice(0, 4)).toEqual([2, 3, 2, 3]);
});

test("each set keeps its own order, and may evict what its neighbour has just used", () => {
  const chip = chipOf(cacheOf({ sets: 2, ways: 2 }), "s0w0");
  expect(simulated("pad", chip, [32, 0, 32]).misses).toBe(3);
});

test("zero levels is block disabling", () => {
  const cache = cacheOf({ sets: 16, ways: 2, schemes: { pad: { levels: 0 } } });
  const random = new Random(1);
  const trace = range(0, 2000).map(() => random.below(2000));
  for (const chip of range(0, 10)) {
    const faults = simulatedFaults(cache, { rate: 1e-3 }, 1, chip);
    const { works, usableBlocks } = scheme("block-disable").repair(faults);
    expect(scheme("pad").repair(faults)).toMatchObject({ works, usableBlocks });
    expect(simulated("pad", faults, trace)).toEqual(simulated("block-disable", faults, trace));
  }
});

test("16 KB of 16-byte blocks adds 10 bits to 148, and 11% in all", () => {
  const cache = cacheOf({ sets: 1024, blockBytes: 16 });
  expect(8 * cache.blockBytes + cache.tagBits + 2).toBe(148);
  expect(scheme("pad").storage(cache)).toEqual({ tags: 10 * 1024, flags: 1024 });
  expect(relativeArea(scheme("pad"), cache).toFixed(2)).toBe("1.11");
});
