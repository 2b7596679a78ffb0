// Processes, delay maps and orientations, as a user meets them.
import { readFileSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { range } from "../../server/src/base/arrays";
import { cya, scratch } from "../support/cli";

const path = scratch();
const DESIGN = path("uart.cyab");
const delay = (...flags) => cya("delay", DESIGN, "--jobs", 1, "--json", ...flags);
beforeAll(() => {
  cya("build", "examples/uart/uart.blif", "--arch", "k4-n8-symmetric", "--jobs", 1, "-o", DESIGN);
});

test("on the bowl, the centre is fastest, merging costs, and CYA beats the base route once parts differ", () => {
  const report = cya(
    "delay",
    "examples/uart/uart.blif",
    "--process",
    "bowl",
    "--chips",
    4,
    "--locations",
    "--jobs",
    1,
    "--json",
  ).json;
  const { locations, globalWorstCaseNs, mergeLoss, skewPs, methods, dies } = report;
  expect(locations.reduce((a, b) => (b.periodNs < a.periodNs ? b : a))).toMatchObject({
    column: 2,
    row: 2,
    sharedPaths: 20,
  });
  expect(globalWorstCaseNs).toBeGreaterThan(locations[4].worstCaseNs);
  expect(dies.map(({ periodNs }) => periodNs)).toEqual(
    methods.oblivious.periodsNs.map((period) => expect.closeTo(period, 5)),
  );
  expect([mergeLoss.worst > mergeLoss.mean, mergeLoss.mean > 0, skewPs > 0]).toEqual([
    true,
    true,
    true,
  ]);
  // On a smooth bowl a path beside the base path is as slow.
  expect(methods.cya.meanNs).toBeLessThanOrEqual(methods.oblivious.meanNs);
  const rough = delay("--process", "bowl", "--sigma", 0.0364, "--chips", 4).json.methods;
  expect(rough.cya.meanNs).toBeLessThan(rough.oblivious.meanNs);
  expect(delay("--locations").stderr).toMatch("--locations needs a process");
});

test("another fabric uses what it has, and says why not the rest", () => {
  const { json, stderr } = cya(
    "delay",
    "examples/counter/counter.blif",
    "--chips",
    1,
    "--methods",
    "orient",
    "--json",
  );
  expect(json.orientations.map(({ name }) => name)).toEqual(["upright", "transpose"]);
  expect(stderr).toMatch(/warning: No chip can take rotate90.*\[asymmetric-fabric\]/);
});

test("in a delay map the most specific row wins, and the rest is nominal", () => {
  const tiles = range(0, 16).map((at) => `x${1 + (at % 4)}y${1 + (at >> 2)}`);
  const luts = tiles.flatMap((tile) => range(0, 8).map((lut) => `${tile}.lut${lut}`));
  const rows = (chip, places, ratio, kind = "") =>
    places.map((place) => `${chip},${place},${kind},${ratio}`);
  const table = [
    ["chip,resource,class,ratio", "nominal,x1y1,,1"],
    rows("byClass", tiles, 3, "lut"),
    [...rows("byLut", luts, 3), ...rows("byLut", tiles, 9, "lut")],
    [...rows("classOverTile", tiles, 3, "lut"), ...rows("classOverTile", tiles, 1)],
  ];
  writeFileSync(path("rows.csv"), table.flat().join("\n"));
  const { nominalNs, methods } = delay("--delays", path("rows.csv"), "--methods", "oblivious").json;
  const [nominal, ...slowed] = methods.oblivious.periodsNs;
  expect(nominal).toBe(nominalNs);
  expect(new Set(slowed).size).toBe(1);
  expect(slowed[0]).toBeGreaterThan(1.1 * nominalNs);
});

test("cya check follows a project to its process and its delay map", () => {
  const project = (settings) =>
    JSON.stringify({ netlist: resolve("examples/counter/counter.blif"), ...settings });
  const folder = scratch({
    "a.cya.json": project({ process: "a.process.json" }),
    "a.process.json": '{ "clustering": { "alpha": -1 } }',
    "b.cya.json": project({ delays: "b.delays" }),
    "b.delays": "resource,ps\nx1y1.lut9,30\n",
    "c.cya.json": project({ process: "bowel" }),
  });
  const { status, stdout } = cya(
    "check",
    ...["a", "b", "c"].map((name) => folder(`${name}.cya.json`)),
  );
  expect(status).toBe(1);
  expect(stdout).toMatch(/a\.process\.json:1:\d+: error: Expected a number from 0.01/);
  expect(stdout).toMatch(/b\.delays:2:1: error: The fabric has no x1y1.lut9/);
  expect(stdout).toMatch(/c\.cya\.json:1:\d+: error: .*built-in processes are .*bowl/);
});

test("the picture of a chip shows its delays, and how the design lies", () => {
  cya(
    "view",
    DESIGN,
    "--process",
    "bowl",
    "--chip",
    0,
    "--orientation",
    "rotate90",
    "--overlay",
    "delays",
    "-o",
    path("chip.svg"),
  );
  const svg = readFileSync(path("chip.svg"), "utf8");
  expect(svg).toMatch(/Delay of the chip: 0\.9\d ×[^]*1\.0\d × nominal[^]*turned by 90°/);
});
