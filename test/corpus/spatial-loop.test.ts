// Many chips of one small design: the fitted model, and the methods that turn a design.
import { readFileSync, writeFileSync } from "node:fs";
import { beforeAll, describe, expect, test } from "vitest";
import { range } from "../../server/src/base/arrays";
import { valueOrThrow } from "../../server/src/base/diagnostic";
import { bitstreamFromPacked } from "../../server/src/engine/cya/stored/bitstream-file";
import { defectMapOf } from "../../server/src/runtime/load/defect-maps";
import { cya, scratch } from "../support/cli";
import { closedLoop, GRADED } from "../support/spatial";

const path = scratch();
const DESIGN = path("uart.cyab");
const delay = (...flags) => cya("delay", DESIGN, "--jobs", 1, "--json", ...flags);
beforeAll(() => {
  cya("build", "examples/uart/uart.blif", "--arch", "k4-n8-symmetric", "--jobs", 1, "-o", DESIGN);
});

describe("the loop closes", () => {
  test("on the mean period, within 2%", () => {
    const [original, fitted] = closedLoop([DESIGN], GRADED, 200);
    expect(Math.abs(fitted / original - 1)).toBeLessThan(0.02);
  });

  test("on clustering, within 25%", () => {
    const { graph } = valueOrThrow(bitstreamFromPacked(DESIGN, readFileSync(DESIGN))).bitstream;
    const model = {
      level: { rate: 0.01 },
      kinds: ["wire", "switch"],
      seed: 1,
      clustering: { alpha: 2, tiles: 1 },
    };
    const maps = range(0, 30).map((chip) => path(`chip ${chip},a.defects`));
    maps.forEach((map, chip) => writeFileSync(map, defectMapOf(graph, model, chip).text));
    const { json } = cya(
      "fit",
      ...maps,
      "--cluster-tiles",
      1,
      "-o",
      path("defects.process.json"),
      "--json",
    );
    expect(Math.abs(json.clustering.alpha / 2 - 1)).toBeLessThan(0.25);
    const { alpha } = JSON.parse(readFileSync(path("defects.process.json"), "utf8")).clustering;
    const defects = (...flags) =>
      cya("defects", DESIGN, "--chip", 1, "--rate", 0.01, "--json", ...flags).json;
    const fromFile = defects("--process", path("defects.process.json"));
    expect(fromFile).toEqual(defects("--clustering", alpha, "--cluster-tiles", 1));
    expect(fromFile).not.toEqual(defects());
  });
});

test("each method is at least as fast as those that it builds on, and the chips' map gives the same periods", () => {
  const flags = ["--process", "ptm16-field10", "--chips", 6, "--emit-delays", path("six.delays")];
  const { methods, orientations, estimateNs, nominalNs } = delay(
    ...flags,
    "--methods",
    "cya,orient,swap,orientCya",
  ).json;
  for (const [faster, slower] of [
    ["orient", "oblivious"],
    ["swap", "orient"],
    ["orientCya", "cya"],
  ]) {
    methods[faster].periodsNs.forEach((period, chip) =>
      expect(period).toBeLessThanOrEqual(methods[slower].periodsNs[chip] * 1.00001),
    );
    expect(methods[faster].meanNs).toBeLessThan(methods[slower].meanNs);
  }
  expect(new Set(orientations.map(({ pads }) => JSON.stringify(pads))).size).toBe(8);
  expect(estimateNs).toBeGreaterThan(nominalNs);

  const measured = delay("--delays", path("six.delays"), "--methods", "oblivious").json;
  expect(measured.methods.oblivious.periodsNs).toEqual(
    methods.oblivious.periodsNs.map((period) => expect.closeTo(period, 4)),
  );
  const load = cya(
    "load",
    DESIGN,
    "--process",
    "ptm16-field10",
    "--chip",
    3,
    "--orientation",
    "best",
    "--json",
  ).json;
  expect(load.criticalPathNs).toBeCloseTo(methods.orientCya.periodsNs[3], 4);
});

test("orientation gets round clustered defects that the alternatives do not", () => {
  const flags = [
    "--sigma",
    0,
    "--rate",
    0.008,
    "--clustering",
    0.1,
    "--cluster-tiles",
    1,
    "--chips",
    32,
  ];
  const { methods } = delay(...flags, "--methods", "cya,orientCya").json;
  expect(methods.orientCya.failed).toBeLessThan(methods.cya.failed);
});
