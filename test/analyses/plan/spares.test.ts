import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import { expect, test } from "vitest";
import { cya, scratch } from "../../support/cli";

const UART = "examples/uart/uart.blif";
const SPARSE = [UART, "--arch", "k4-n4-sparse", "--width", 12, "--alternatives", 16];
const WIRES = ["--rate", 0.01, "--kinds", "wire"];

const plan = (...args) => cya("plan", "spares", ...args);
const yieldOf = (...args) => cya("yield", ...args, "--json").json.points.at(-1);

test("one channel follows the rule, also where a yield would lose its digits", () => {
  expect(plan("--need", 3, "--rate", 0.01, "--failure", 1e-15, "--json").json.total).toBe(11);
  expect(plan("--need", 5, "--rate", "1%", "--target-yield", 0.99999).stdout).toContain("8 tracks");
  expect(plan("--need", 5, "--rate", 1, "--failure", 0.1, "--json").json).toMatchObject({
    total: null,
    met: false,
  });
});

test("98% on the sparse fabric takes two tracks, and cya yield repeats and confirms it", () => {
  const args = [...SPARSE, ...WIRES, "--target-yield", 0.98, "--json"];
  const { estimate, chosen, candidates, met } = plan(...args).json;
  expect(met).toBe(true);
  expect(estimate).toMatchObject({ tracks: 2, pins: 0, luts: 0, yield: expect.closeTo(0.993, 3) });
  expect(chosen).toMatchObject({ tracks: 2, pins: 0, luts: 0, areaUm2: estimate.areaUm2 });
  expect(candidates.find(({ tracks }) => tracks === 1).high).toBeLessThan(0.98);
  const { yield: share, low, high } = yieldOf(...SPARSE, ...WIRES, "--reserved", 2);
  expect(chosen).toMatchObject({ yield: share, low, high });
  expect(yieldOf(...SPARSE, ...WIRES, "--reserved", 2, "--chip-seed", 9).low).toBeGreaterThan(0.98);
  expect(plan(...args, "--jobs", 1, "--no-cache").stdout).toBe(plan(...args, "--jobs", 2).stdout);
});

test("99.9% is not met by tracks alone, and wants more chips than the default", () => {
  const args = [...SPARSE, ...WIRES, "--target-yield", 0.999];
  expect(plan(...args, "--json").json).toMatchObject({
    met: false,
    chipsNeeded: 3688,
  });
  expect(plan(...args).stdout).toContain("at least 3,688 chips");
  expect(plan(...args, "--chips", 5000).stdout).toContain("not met by tracks alone");
});

test("where tracks level off, the advice names the spares that the dialect cannot state", () => {
  const { stdout } = plan(
    ...SPARSE,
    ...WIRES,
    "--target-yield",
    0.999,
    "--chips",
    5000,
    "--most-tracks",
    4,
  );
  expect(stdout).toMatch(
    /not met by tracks alone[^]*With .* \d spare (pin|LUT).* meets it[^]*VPR 5/,
  );
});

test("a search that runs out of candidates is undecided", () => {
  const { stdout } = plan(...SPARSE, ...WIRES, "--target-yield", 0.99, "--candidates", 1);
  expect(stdout).toMatch(/is undecided[^]*ran out of --candidates/);
});

test("dead LUTs take a spare LUT, and the written architecture repeats the figure", () => {
  const at = scratch();
  const defects = ["--kinds", "lut,wire", "--rate", 0.003];
  const outputs = ["--write-arch", at("planned.xml"), "--plot", at("plan.svg"), "--json"];
  const { chosen, met } = plan(
    UART,
    "--arch",
    "k6-n8-spares",
    ...defects,
    "--target-yield",
    0.9,
    ...outputs,
  ).json;
  expect([met, chosen.luts > 0]).toEqual([true, true]);
  const planned = [UART, "--arch", at("planned.xml"), "--reserved", chosen.tracks, ...defects];
  expect(yieldOf(...planned).yield).toBe(chosen.yield);
  expect(yieldOf(...planned, "--chip-seed", 9).yield).toBeGreaterThan(0.9);
  expect(readFileSync(at("plan.svg"), "utf8")).toContain("Yield against area");
});

test("another dialect gets its spare LUTs as advice", () => {
  const { stdout } = plan(...SPARSE, "--kinds", "lut", "--rate", 0.002, "--target-yield", 0.95);
  expect(stdout).toMatch(/1 spare LUT[^]*Only the dialect of VPR 5/);
});

test("a project gives the target, and a stored bitstream keeps its cluster", () => {
  const [project, at] = ["examples/plan/uart-sparse.cya.json", scratch()];
  const { chosen } = plan(project, "--json").json;
  cya("build", project, "-o", at("a.cyab"));
  expect(plan(at("a.cyab"), ...WIRES, "--target-yield", 0.95, "--json").json.chosen).toEqual(
    chosen,
  );
  const dead = plan(
    at("a.cyab"),
    "--kinds",
    "lut",
    "--rate",
    0.01,
    "--target-yield",
    0.95,
    "--json",
  ).json;
  expect([dead.met, dead.limits.luts]).toEqual([false, 0]);
});

test.each([
  [["--need", 3], "--target-yield"],
  [["--failure", 0.1], "--need"],
  [[UART, "--need", 3, "--failure", 0.1], "either a design or --need"],
  [[UART, "--failure", 1e-20], "No simulation"],
  [[UART, "--failure", 0.1, "--write-arch", "unwritten.xml"], "VPR 5"],
])("%j is refused", (args, says) => {
  expect(plan(...args)).toMatchObject({ status: 2, stderr: expect.stringContaining(says) });
});

test("a sweep, which stores each design first, plans the same cluster", () => {
  const options = { arch: "k6-n8-spares", kinds: "lut", rate: 0.01, targetYield: 0.9, chips: 300 };
  const design = resolve("examples/counter/counter.blif");
  const at = scratch({
    "a.study.json": JSON.stringify({ analysis: "plan spares", designs: [design], options }),
  });
  const { reports } = cya("sweep", at("a.study.json"), "-o", at("out"), "--json").json;
  const flags = ["--arch", options.arch, "--kinds", "lut", "--rate", 0.01, "--chips", 300];
  const { json } = plan(design, ...flags, "--target-yield", 0.9, "--json");
  expect(json.chosen.pins).toBeLessThan(json.present.pins);
  expect(JSON.parse(readFileSync(reports, "utf8")).runs[0].report).toEqual(json);
});
