import { expect, test } from "vitest";
import { range, sum } from "../../../server/src/base/arrays";
import { UNWATCHED } from "../../../server/src/base/progress";
import { Random } from "../../../server/src/base/random";
import {
  FetchRecorder,
  fitsAnywhere,
} from "../../../server/src/engine/memory/placement/fetch-profile";
import { missesByPosition } from "../../../server/src/engine/memory/placement/fault-positions";
import { fewestLayouts } from "../../../server/src/engine/memory/placement/fewest-layouts";
import { LineMissCounter } from "../../../server/src/engine/memory/placement/line-misses";
import { CodePlacer, goodWaysOf } from "../../../server/src/engine/memory/placement/place-code";
import {
  evidentAlignment,
  ProgramLayout,
} from "../../../server/src/engine/memory/placement/program-layout";
import { simulatedFaults } from "../../../server/src/engine/memory/simulated-faults";
import { FETCH } from "../../../server/src/formats/memory/trace/accesses";
import { cacheOf, chipOf, feed, simulated } from "../../support/memory";

const START = 0x401000;

function programOf(sizes, align) {
  let next = START;
  const functions = sizes.map((size, at) => {
    const address = next;
    next += Math.ceil(size / align) * align;
    return { names: [`f${at}`], address, size };
  });
  return new ProgramLayout({ functions, labels: [] }, align);
}

/** A step is `[piece, offset, size]`. A piece that the program lacks lies in a library. */
const fetchesAt = (addresses, steps) =>
  steps.map(([piece, offset, size]) => [FETCH, (addresses[piece] ?? 2 ** 40) + offset, size]);

function counterOf(layout, cache, steps) {
  const recorder = new FetchRecorder(layout, cache);
  feed(fetchesAt(layout.linkedAddresses(), steps), (batch) => recorder.add(batch));
  return new LineMissCounter(recorder.finish(), cache);
}

/** Loops within loops, of stretches of code in any function. */
function randomSteps(sizes, word, random, depth = 3) {
  if (depth > 0) {
    const body = range(0, 1 + random.below(3)).flatMap(() =>
      randomSteps(sizes, word, random, depth - 1),
    );
    return range(0, 1 + random.below(5)).flatMap(() => body);
  }
  const piece = random.below(sizes.length + 1);
  const words = Math.floor((sizes[piece] ?? 200) / word);
  const first = random.below(words);
  return range(first, first + 1 + random.below(words - first)).map((at) => [
    piece,
    at * word,
    word,
  ]);
}

test("four 32-byte lines hold 100 bytes anywhere, but not 104", () => {
  const cache = cacheOf({ sets: 4 });
  const conflicts = (bytes) =>
    range(0, 8).some((word) => {
      const twice = range(0, bytes / 2).map((at) => [FETCH, 4 * word + ((4 * at) % bytes), 4]);
      return simulated("none", chipOf(cache, ""), twice).misses > 4;
    });
  expect([100, 104].map((bytes) => fitsAnywhere(bytes, cache, 4))).toEqual([true, false]);
  expect([100, 104].map(conflicts)).toEqual([false, true]);
});

test("compaction changes no count, in any order and with dead sets", () => {
  const random = new Random(1);
  let [fetches, kept] = [0, 0];
  for (let trial = 0; trial < 150; trial++) {
    const cache = cacheOf({
      sets: 1 << random.below(4),
      ways: 1 + random.below(3),
      blockBytes: 16 << random.below(2),
    });
    const [word, align] = [
      [3, 1],
      [4, 4],
      [5, 16],
    ][trial % 3];
    const sizes = range(0, 5).map(() => word * (1 + random.below(50)));
    const layout = programOf(sizes, align);
    const steps = randomSteps(sizes, word, random);
    const counter = counterOf(layout, cache, steps);
    const faults = simulatedFaults(cache, { badBlocks: random.below(3) }, 1, trial);
    const addresses = layout.addresses(random.shuffle(range(0, 5)));
    expect(counter.count(addresses, goodWaysOf(faults))).toBe(
      simulated("block-disable", faults, fetchesAt(addresses, steps)).lineMisses,
    );
    fetches += steps.length;
    kept += counter.profile.sequence.length;
  }
  expect(kept).toBeLessThan(fetches / 5);
});

test("the best, average and worst positions are those of trying every position", () => {
  const [cache, sizes] = [cacheOf({ sets: 4, ways: 2 }), [80, 120, 40, 200]];
  const layout = programOf(sizes, 4);
  const [counter, addresses] = [
    counterOf(layout, cache, randomSteps(sizes, 4, new Random(5))),
    layout.linkedAddresses(),
  ];
  const all = range(0, 256)
    .map((mask) => range(0, 8).filter((line) => (mask >> line) & 1))
    .filter(({ length }) => length === 3)
    .map((lines) => lines.map((line) => `s${line >> 1}w${line & 1}`).join(" "))
    .map((names) => counter.count(addresses, goodWaysOf(chipOf(cache, names))));
  expect(new Set(all).size).toBeGreaterThan(5);
  expect(missesByPosition(counter, addresses, 3, UNWATCHED)).toEqual({
    best: Math.min(...all),
    average: expect.closeTo(sum(all) / all.length),
    worst: Math.max(...all),
  });
});

/** Figure 2: f0, f1 and f3 run in a loop, and f0 and f3 share a line. */
function figureTwo() {
  const cache = cacheOf({ sets: 4 });
  const layout = programOf([32, 32, 64, 32], 4);
  const steps = range(0, 50).flatMap(() => [0, 1, 3].map((piece) => [piece, 0, 32]));
  return { cache, placer: new CodePlacer(layout, counterOf(layout, cache, steps), UNWATCHED) };
}

test("placement parts functions that conflict, and then avoids a dead line", () => {
  const { cache, placer } = figureTwo();
  expect(placer.scored([0, 1, 2, 3], placer.soundWays).misses).toBe(101);
  expect(placer.conventional.misses).toBe(3);
  const after = [1, 3].map(
    (set) => placer.place(goodWaysOf(chipOf(cache, `s${set}w0`)), 3, UNWATCHED).misses,
  );
  expect(after).toEqual([3, 3]);
});

test("a layout that served one chip is tried first for the next", () => {
  const { cache, placer } = figureTwo();
  const place = () => placer.place(goodWaysOf(chipOf(cache, "s3w0")), 3, UNWATCHED).order;
  expect(place()).toBe(place());
});

test("functions are aligned, namesakes stay together, and code without a size follows", () => {
  const functions = [
    ["a", 0x110, 5],
    ["b", 0x118, 9],
    ["a", 0x128, 3],
  ].map(([name, address, size]) => ({ names: [name], address, size }));
  const symbols = { functions, labels: [0x100, 0x11a] };
  const layout = new ProgramLayout(symbols, evidentAlignment(symbols));
  expect([...layout.addresses([1, 0])]).toEqual([0x110, 0x100, 0x118, 0x120]);
});

test("the fewest layouts are found where the greedy choice takes more", () => {
  expect(fewestLayouts([[0, 1], [0, 1], [1, 3], [0, 2], [0, 2], [2, 4], []])).toEqual([1, 2]);
});
