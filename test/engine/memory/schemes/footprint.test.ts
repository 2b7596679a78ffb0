import { expect, test } from "vitest";
import { emptyModel } from "../../../../server/src/engine/memory/all-schemes";
import { NO_FRAME } from "../../../../server/src/engine/memory/scheme";
import { cacheOf, chipOf, scheme, simulated } from "../../../support/memory";

const [LEFT, RIGHT, BOTH] = [1, 2, 3];
const UNKNOWN = 99;

/** Teaches the predictor, in set 0, that PC n uses the halves n. Returns how to fill set 1. */
function trained(faults, footprint = {}) {
  const cache = cacheOf({ sets: 2, ways: 2, schemes: { footprint } });
  const model = emptyModel(cache, scheme("footprint").repair(chipOf(cache, `s0w1 ${faults}`)));
  [LEFT, RIGHT, BOTH, BOTH].forEach((halves, at) => model.touch(0, 2 * at, halves, halves));
  let block = 1;
  const wayFor = (pc) => {
    model.touch(0, (block += 2), LEFT, pc);
    return model.tags.frame === NO_FRAME ? NO_FRAME : model.tags.frame % 2;
  };
  return { model, wayFor };
}

test.each([
  ["no fault", "", [LEFT, LEFT, BOTH, BOTH], [0, 1, 0, 1]],
  ["one bad half and no prediction", "s1w0.d0", [UNKNOWN, UNKNOWN, UNKNOWN], [0, 1, 0]],
  ["one bad half and half a block", "s1w1.d0", [LEFT, RIGHT, LEFT + 256], [1, 1, 1]],
  ["one bad half and a whole block", "s1w0.d200", [BOTH, BOTH], [1, 1]],
  ["two bad halves in one way", "s1w0.d0 s1w0.d200", [LEFT, BOTH, UNKNOWN], [1, 1, 1]],
  ["two bad halves in two ways", "s1w0.d0 s1w1.d200", [BOTH, BOTH, LEFT, LEFT], [0, 1, 0, 1]],
  ["three bad halves", "s1w0.d0 s1w1.d0 s1w1.d200", [BOTH, LEFT, UNKNOWN], [0, 0, 0]],
  ["two bad tags", "s1w0.t0 s1w1.t0", [LEFT], [NO_FRAME]],
])("Figure 6 with %s", (_, faults, pcs, ways) => {
  expect(pcs.map(trained(faults).wayFor)).toEqual(ways);
});

test("a full table forgets the entry that was used longest ago", () => {
  expect([LEFT, RIGHT, RIGHT].map(trained("s1w1.d0", { entries: 2 }).wayFor)).toEqual([0, 1, 1]);
});

test("predictions are counted against what came to pass", () => {
  const { model, wayFor } = trained("s1w1.d0");
  [LEFT, RIGHT, UNKNOWN].forEach(wayFor);
  expect(model.predictions()).toEqual({ fills: 7, predicted: 2, correct: 1 });
});

test("a flip holds the half that was asked for, where the baseline keeps missing", () => {
  const chip = chipOf(cacheOf({ sets: 1 }), "s0w0.d0");
  const misses = (name) => simulated(name, chip, [0, 0, 0, 16, 16, 0]).misses;
  expect([misses("subblock-disable"), misses("flip")]).toEqual([4, 3]);
  expect(["subblock-disable", "flip"].map((name) => scheme(name).repair(chip).works)).toEqual([
    false,
    true,
  ]);
});

test("at 32 KB the predictor takes 88 bytes, and its observers 40", () => {
  expect(scheme("footprint").storage(cacheOf({ sets: 512, ways: 2 }))).toMatchObject({
    predictor: 8 * 88,
    observers: 8 * 40,
  });
});
