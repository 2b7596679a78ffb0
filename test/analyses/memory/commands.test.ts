import { execFileSync, spawn } from "node:child_process";
import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { REPAIR_SCHEMES } from "../../../server/src/engine/memory/all-schemes";
import { SCHEME_NAMES } from "../../../server/src/protocol/memory";
import { cya, cyaIn, cyaProcess, scratch } from "../../support/cli";

const [L1, L3, CODE, TRACE, SYMBOLS, FAULTS] = [
  "l1.cache.json",
  "l3.cache.json",
  "code.cache.json",
  "program.trace.xz",
  "program.nm",
  "chip.faults",
].map((name) => `examples/cache/${name}`);
const memory = (...args) => cya("memory", ...args, "--json").json;
const cache = (settings) => JSON.stringify({ size: 256, ways: 2, blockBytes: 32, ...settings });

test("the options name every scheme", () => {
  expect(REPAIR_SCHEMES.map(({ name }) => name)).toEqual(SCHEME_NAMES);
});

describe("yield", () => {
  test("has an interval and a closed form, whatever the number of threads", () => {
    const flags = ["--scheme", "block-disable,pad", "--rate", "0,2e-4", "--chips", 2000];
    const { points } = memory("yield", L1, ...flags, "--jobs", 1);
    expect(memory("yield", L1, ...flags, "--jobs", 2).points).toEqual(points);
    expect(points[0]).toMatchObject({
      scheme: "block-disable",
      rate: 0,
      yield: 1,
      meanWays: 2,
      capacity: 1,
      overheadBits: 256,
    });
    expect(points[2].closedForm).toBeGreaterThan(points[2].low);
    expect(points[2].closedForm).toBeLessThan(points[2].high);
  });

  test("of the example's chip tells the schemes apart", () => {
    const { points, skipped } = memory(
      "yield",
      L1,
      "--faults",
      FAULTS,
      "--scheme",
      "block-disable,salvage,bit-fix",
    );
    expect(points.map((point) => [point.yield, 256 * point.capacity])).toEqual([
      [0, 249],
      [1, 251],
    ]);
    expect(skipped).toEqual([{ scheme: "bit-fix", reason: expect.stringContaining("four ways") }]);
  });

  test("warns of a list of faults that a failed export has left empty", () => {
    const at = scratch({ "empty.faults": "", "sound.faults": "# cya-faults 1\n" });
    const warning = (name) => cya("memory", "yield", L1, "--faults", at(name)).stderr;
    expect([warning("empty.faults"), warning("sound.faults")]).toEqual([
      expect.stringContaining("empty-faults"),
      "",
    ]);
  });

  test("grades chips, loses some to wires, and finds the paper's best spares", () => {
    const { points, search } = memory(
      "yield",
      L3,
      "--scheme",
      "page-cover,spares",
      "--chips",
      300,
      "--search",
    );
    const [{ grades, closedForm, closedFormCapacity, capacity }] = points;
    expect(grades.reduce((all, { share }) => all + share, 0)).toBeCloseTo(points[0].yield);
    expect(closedForm).toBeCloseTo(0.88);
    expect(Math.abs(capacity - closedFormCapacity)).toBeLessThan(0.05);
    expect(search.find(({ scheme }) => scheme === "spares")).toMatchObject({
      subarrays: 48,
      spareRows: 1,
      spareColumns: 2,
    });
  });
});

describe("simulate", () => {
  const flags = ["--scheme", "spares,salvage,footprint", "--rate", 2e-3];
  const misses = (...more) =>
    memory("simulate", L1, "--trace", TRACE, ...more).results.map((result) => [
      result.misses,
      result.capacity,
    ]);

  test("runs a chip's list of faults as it runs the chip", () => {
    const list = scratch()("7.faults");
    cya("memory", "faults", L1, "--rate", 2e-3, "--chip", 7, "-o", list);
    expect(cya("memory", "faults", L1, "--rate", 2e-3, "--chip", 7).stdout).toBe(
      readFileSync(list, "utf8"),
    );
    expect(misses(...flags.slice(0, 2), "--faults", list)).toEqual(misses(...flags, "--chip", 7));
  });

  test("gives one pass over a pipe the results of many over a file", () => {
    const many = ["memory", "simulate", L1, ...flags, "--chips", "50", "--json"].map(String);
    const piped = cyaProcess([...many, "--trace", "-"], { input: readFileSync(TRACE) });
    expect(JSON.parse(piped.stdout)).toEqual(cya(...many, "--trace", TRACE).json);
  });

  test.skipIf(process.platform === "win32")(
    "does not wait on a named pipe that it has emptied",
    () => {
      const pipe = scratch()("pipe");
      execFileSync("mkfifo", [pipe]);
      spawn("cp", [TRACE, pipe]);
      expect(
        cyaProcess(["memory", "simulate", L1, ...flags, "--chips", 50, "--trace", pipe]).stderr,
      ).toMatch(/more than once/);
    },
  );

  test("works out CPI and energy-delay from the user's costs", () => {
    const costs = { baseCpi: 2, missCycles: 10, accessPj: 1, missPj: 4 };
    const at = scratch({ "a.cache.json": cache({ costs }), t: "2 0\n0 40\n2 4\n1 40\n" });
    const { results } = memory(
      "simulate",
      at("a.cache.json"),
      "--trace",
      at("t"),
      "--scheme",
      "none,salvage",
    );
    expect(results[0]).toMatchObject({
      accesses: 2,
      misses: 1,
      faultFreeMisses: 1,
      cpi: 7,
      speed: 1,
      energyDelay: 1,
    });
    expect(results[1]).toMatchObject({ cpi: 7.5, speed: 7 / 7.5, energyDelay: 15 / 14 });
  });
});

test("place-code serves a batch with few layouts, and judges them on a second trace", () => {
  const script = scratch()("order.ld");
  const inputs = ["--trace", TRACE, "--symbols", SYMBOLS, "--second-trace", TRACE];
  const report = memory(
    "place-code",
    CODE,
    ...inputs,
    "--bad-blocks",
    2,
    "--chips",
    6,
    "--layout",
    1,
    "-o",
    script,
  );
  const { before, after, conventional, faultFree, layouts, order } = report;
  expect(report).toMatchObject({
    met: true,
    recovered: 1,
    secondTrace: { before, after, conventional, faultFree },
  });
  expect(after).toBeLessThan(before / 2);
  expect(layouts).toHaveLength(2);
  expect(order).toEqual(layouts[1]);
  expect(readFileSync(script, "utf8").match(/(?<=\*\(\.text\.)\w+/g)).toEqual(order);
});

test("pages lists the runs of frames in bad covers", () => {
  const at = scratch({
    "a.cache.json": cache({ size: "32KB", ways: 2 }),
    "a.faults": "s0w1.d0\ns511w0",
  });
  const report = memory(
    "pages",
    at("a.cache.json"),
    "--faults",
    at("a.faults"),
    "--memory",
    "36KB",
    "-o",
    at("out"),
  );
  expect(report).toMatchObject({
    covers: 4,
    badCovers: [0, 3],
    reservedFrames: 5,
    longestRunBytes: 8192,
  });
  expect(readFileSync(at("out"), "utf8")).toMatch(/\n0x0 0x0\n0x3 0x4\n0x7 0x8\n$/);
});

test("view shows what each scheme makes of a set, and where the misses are", () => {
  const picture = scratch()("chip.svg");
  const flags = ["--scheme", "block-disable,salvage,flip,pad", "--trace", TRACE, "--first-set", 12];
  const { schemes } = memory("view", L1, "--faults", FAULTS, ...flags, "-o", picture);
  expect(schemes.map(({ frames }) => frames[0].join(" "))).toEqual([
    "off off",
    "lends mended",
    "half half",
    "redirected redirected",
  ]);
  expect(schemes[0].setMisses[0]).toBeGreaterThan(2 * schemes[1].setMisses[0]);
  expect(readFileSync(picture, "utf8")).toContain("salvage: works, 98.0% usable");
});

test.each([
  [
    "yield direct.cache.json --scheme footprint",
    2,
    /footprint does not apply. It needs exactly two ways/,
  ],
  ["simulate a.cache.json --trace reads --scheme footprint", 2, /needs the PC of each access/],
  ["simulate a.cache.json --trace reads --stream instruction", 2, /no instruction accesses/],
  ["simulate a.cache.json --trace broken", 1, /broken:3:1: error: Cannot read "0 xyz"/],
  ["simulate a.cache.json --trace missing", 1, /no such file/],
  ["yield a.cache.json --faults far.faults", 1, /far.faults:1:1: error: There is no set 4/],
  ["yield a.cache.json --faults far.faults --rate 0.1", 2, /Leave out --rate/],
  ["yield a.cache.json --bad-blocks 9", 2, /only 8 blocks/],
  ["yield a.cache.json --adjacent 2", 2, /need --bad-blocks/],
  ["yield a.cache.json --scheme pad --search", 2, /--search needs/],
  ["yield large.cache.json --rate 0.5", 2, /limit of 20,000,000 faulty cells/],
  ["pages a.cache.json", 2, /two pages/],
  ["place-code a.cache.json --trace reads --symbols nm", 2, /needs fetches/],
  ["place-code a.cache.json --trace fetches --symbols nm", 2, /-no-pie/],
  ["place-code a.cache.json --trace fetches --symbols nm --align 3", 2, /power of two/],
])("%s is refused", (line, status, message) => {
  const files = {
    "a.cache.json": cache(),
    "direct.cache.json": cache({ ways: 1 }),
    "large.cache.json": cache({ size: "8MB" }),
    "far.faults": "s4w0",
    reads: "0 10\n",
    fetches: "2 10\n",
    broken: "0 10\n\n0 xyz\n",
    nm: "1000 0010 T f\n",
  };
  const run = cyaIn(scratch(files)(), "memory", ...line.split(" "));
  expect([run.status, run.stderr]).toEqual([status, expect.stringMatching(message)]);
});
