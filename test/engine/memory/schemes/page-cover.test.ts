import { expect, test } from "vitest";
import { range } from "../../../../server/src/base/arrays";
import { Random } from "../../../../server/src/base/random";
import {
  longestUsableRun,
  pageCovers,
} from "../../../../server/src/engine/memory/schemes/page-cover";
import { simulatedFaults } from "../../../../server/src/engine/memory/simulated-faults";
import { chooseLines } from "../../../../server/src/engine/memory/spare-lines";
import { cacheOf, chipOf, scheme, simulated } from "../../../support/memory";

const THREE_MB = { sets: 4096, ways: 12, blockBytes: 64, tagBits: 0 };
const FOUR_COVERS = cacheOf({ sets: 8, ways: 2, schemes: { "page-cover": { pageBytes: 64 } } });

test("3 MB in 12 ways has 64 covers of 4 KB pages", () => {
  expect(pageCovers(cacheOf(THREE_MB)).count).toBe(64);
});

test("no access reaches a bad cover", () => {
  const cache = cacheOf({ ...THREE_MB, subarrays: 12, spareRows: 1, spareColumns: 1 });
  const faults = simulatedFaults(cache, { rate: 2.5e-6 }, 1, 0);
  const { lost } = scheme("page-cover").repair(faults);
  const { setMisses } = simulated(
    "page-cover",
    faults,
    range(0, 2 * 4096).map((block) => 64 * block),
  );
  expect(lost.length).toBeGreaterThan(10);
  expect(range(0, 4096).filter((set) => setMisses[set] === 0)).toEqual(
    lost.flatMap((cover) => range(64 * cover, 64 * cover + 64)),
  );
});

test("the pages of a bad cover go to the good ones in turn, and stay there", () => {
  const pages = [1, 5, 1, 9, 5, 13].map((page) => 64 * page + 32);
  expect(simulated("page-cover", chipOf(FOUR_COVERS, "s2w1.d0"), pages).setMisses).toEqual([
    0, 2, 0, 0, 0, 1, 0, 1,
  ]);
});

test("a way must span two pages", () => {
  expect(scheme("page-cover").obstacle(cacheOf({ sets: 128 }))).toMatch(/two pages.*4 KB/);
  expect(scheme("page-cover").obstacle(cacheOf({ sets: 256 }))).toBeUndefined();
});

test("the longest usable run goes round the covers, and ends with the memory", () => {
  const runs = [
    [[], 100],
    [[3, 4], 100],
    [[3, 4], 8],
    [[0], 100],
    [range(0, 8), 100],
  ];
  expect(runs.map(([lost, frames]) => longestUsableRun(lost, 8, frames))).toEqual([
    100, 6, 3, 7, 0,
  ]);
});

test("spares mend a row and a column of faults, unless a spare is bad", () => {
  const cache = cacheOf({ sets: 8, ways: 8, spareRows: 1, spareColumns: 1 });
  const lines = "s1w0.d3 s1w7.t2 s1w2 s2w5.d9 s6w5.d9";
  const repair = (name, more) => scheme(name).repair(chipOf(cache, lines + more));
  expect(["", " a0c0", " s3w5.d8"].map((more) => repair("spares", more).works)).toEqual([
    true,
    false,
    false,
  ]);
  expect(repair("way-disable", " s3w5.d8")).toMatchObject({ lost: [1], usableBlocks: 32 });
});

test("the chosen lines mend as many cells as any choice does", () => {
  const random = new Random(1);
  const subsets = (most) =>
    range(0, 64)
      .map((mask) => range(0, 6).filter((line) => (mask >> line) & 1))
      .filter(({ length }) => length <= most);
  for (let trial = 0; trial < 200; trial++) {
    const faults = range(0, 36)
      .filter(() => random.below(4) === 0)
      .map((cell) => ({ row: cell % 6, column: Math.floor(cell / 6) }));
    const mended = ({ rows, columns }) =>
      faults.filter(({ row, column }) => rows.includes(row) || columns.includes(column)).length;
    const [spareRows, spareColumns] = [random.below(4), random.below(4)];
    const all = subsets(spareRows).flatMap((rows) =>
      subsets(spareColumns).map((columns) => mended({ rows, columns })),
    );
    expect(mended(chooseLines(faults, spareRows, spareColumns))).toBe(Math.max(...all));
  }
});
