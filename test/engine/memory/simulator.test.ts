import { expect, test } from "vitest";
import { range } from "../../../server/src/base/arrays";
import { Random } from "../../../server/src/base/random";
import { REPAIR_SCHEMES } from "../../../server/src/engine/memory/all-schemes";
import { simulatedFaults } from "../../../server/src/engine/memory/simulated-faults";
import { AccessFilter } from "../../../server/src/engine/memory/simulator/access-filter";
import { FETCH, READ, WRITE } from "../../../server/src/formats/memory/trace/accesses";
import { cacheOf, chipOf, feed, simulated } from "../../support/memory";

const sound = (settings) => chipOf(cacheOf(settings), "");

function randomTrace(seed) {
  const random = new Random(seed);
  const bases = [0n, 2n ** 32n - 300n, 2n ** 63n, 2n ** 64n - 1024n];
  return range(0, 3000).map(() => [
    random.below(3),
    bases[random.below(4)] + BigInt(random.below(600)),
    1 + random.below(40),
  ]);
}

/** Lists of big integers, with as many ways as each set has left. */
function slowly({ sets, blockBytes, replacement }, waysOf, trace) {
  const held = range(0, sets).map(() => []);
  const counts = { readMisses: 0, writeMisses: 0, lineMisses: 0 };
  for (const [kind, address, size] of trace) {
    const before = counts.lineMisses;
    const [first, last] = [address, address + BigInt(size - 1)].map(
      (at) => at / BigInt(blockBytes),
    );
    for (let block = first; block <= last; block++) {
      const set = Number(block % BigInt(sets));
      if (!held[set].includes(block)) counts.lineMisses++;
      else if (replacement === "fifo") continue;
      held[set] = [block, ...held[set].filter((other) => other !== block)].slice(0, waysOf(set));
    }
    if (counts.lineMisses > before) counts[kind === WRITE ? "writeMisses" : "readMisses"]++;
  }
  return counts;
}

test.each([
  { sets: 16, ways: 1, blockBytes: 4 },
  { sets: 8, ways: 3, blockBytes: 32 },
  { sets: 1, ways: 8, blockBytes: 64 },
  { sets: 4, ways: 4, blockBytes: 16, replacement: "fifo" },
])("counts agree with a slow simulator on %j, with and without bad blocks", (settings) => {
  const cache = cacheOf(settings);
  for (const badBlocks of [0, 7]) {
    const faults = simulatedFaults(cache, { badBlocks }, 1, 0);
    const waysOf = (set) =>
      cache.ways - faults.names().filter((name) => name.startsWith(`s${set}w`)).length;
    expect(simulated("block-disable", faults, randomTrace(1))).toMatchObject(
      slowly(cache, waysOf, randomTrace(1)),
    );
  }
});

test("an access over two blocks is one miss, and two line misses", () => {
  expect(simulated("none", sound({ sets: 4 }), [[WRITE, 30, 4], 32, 0])).toMatchObject({
    misses: 1,
    writeMisses: 1,
    lineMisses: 2,
  });
});

test("addresses that differ only past bit 53 are different", () => {
  const [a, b] = [2n ** 63n, 2n ** 63n + 32n];
  expect(simulated("none", sound({ sets: 1 }), [a, b, a, a + 2n ** 62n]).misses).toBe(4);
});

test("random replacement fills empty frames first, and breaks LRU's worst case", () => {
  const rounds = (blocks) => range(0, 100 * blocks).map((at) => 32 * (at % blocks));
  const misses = (replacement, blocks) =>
    simulated("none", sound({ sets: 1, ways: 4, replacement }), rounds(blocks)).misses;
  expect([misses("random", 4), misses("lru", 5)]).toEqual([4, 500]);
  expect(misses("random", 5)).toBeLessThan(300);
});

test.each(REPAIR_SCHEMES.map(({ name }) => name))("%s changes nothing on a sound chip", (name) => {
  const schemes = { "page-cover": { pageBytes: 64 }, "way-disable": { ways: 1 } };
  const chip = sound({ sets: 8, ways: name === "footprint" ? 2 : 4, spareSets: 1, schemes });
  expect(simulated(name, chip, randomTrace(2))).toMatchObject(
    simulated("none", chip, randomTrace(2)),
  );
});

test("only the chosen stream, less the first level's hits, reaches the cache", () => {
  const passed = (stream, firstLevel) => {
    const filter = new AccessFilter(cacheOf({ sets: 4, firstLevel }), stream);
    feed(
      [
        [FETCH, 0],
        [READ, 0],
        [FETCH, 1],
        [WRITE, 1],
        [WRITE, 64],
      ],
      (batch) => filter.pass(batch),
    );
    return Object.values(filter.counts);
  };
  const small = { size: 32, ways: 1, blockBytes: 32 };
  expect(["both", "data", "instruction"].map((stream) => passed(stream))).toEqual([
    [5, 2, 2],
    [3, 0, 2],
    [2, 2, 0],
  ]);
  expect(passed("both", { instruction: small, data: small })).toEqual([3, 1, 1]);
});
