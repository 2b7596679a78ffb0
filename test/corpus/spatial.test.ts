import { expect, test } from "vitest";
import { ORIENTATIONS } from "../../server/src/protocol/orientations";
import { cya, scratch } from "../support/cli";
import { areEquivalent, data } from "../support/corpus";
import { closedLoop } from "../support/spatial";

const TSENG = data("mcnc-k4", "tseng.blif");
const path = scratch();
let isBuilt = false;

function tseng() {
  isBuilt ||=
    cya("build", TSENG, "--arch", "k4-n8-symmetric", "--jobs", 1, "-o", path("tseng.cyab"))
      .status === 0;
  return path("tseng.cyab");
}

test("line widths vary by lot, wafer and site as their analysis of variance says", () => {
  const { variances } = cya(
    "fit",
    data("measured", "line-width.csv"),
    "--templates",
    "none",
    "--json",
  ).json;
  expect(Object.entries(variances).map(([part, value]) => `${part} ${value.toFixed(4)}`)).toEqual([
    "lot 0.2645",
    "wafer 0.0500",
    "waferRandom 0.1755",
  ]);
});

test("one quadratic for each wafer explains 74.8% of the oxide's variance within wafers, and more templates more", () => {
  const explained = (...flags) =>
    cya("fit", data("measured", "native-oxide.csv"), ...flags, "--json").json.explained;
  expect(explained("--templates", "quadratic").toFixed(3)).toBe("0.748");
  expect(explained("--no-outliers")).toBeGreaterThan(0.748);
});

test.each(ORIENTATIONS)(
  "ABC proves tseng %s, as repaired on a chip with defects",
  (orientation) => {
    const flags = [
      "--chip",
      1,
      "--rate",
      1e-3,
      "--orientation",
      orientation,
      "--emit-blif",
      path("chip.blif"),
    ];
    const { json } = cya("load", tseng(), ...flags, "--json");
    expect([json.loaded, json.orientation, json.repairs.length > 0]).toEqual([
      true,
      orientation,
      true,
    ]);
    expect(areEquivalent(TSENG, path("chip.blif"))).toBe(true);
  },
);

test("orientation gains tseng 2% to 9% at a field sigma of 10%, and more as that grows", () => {
  const [none, ten, twenty] = ["ptm16", "ptm16-field10", "ptm16-field20"].map((process) => {
    const { methods } = cya(
      "delay",
      tseng(),
      "--process",
      process,
      "--chips",
      40,
      "--methods",
      "orient",
      "--jobs",
      1,
      "--json",
    ).json;
    return 1 - methods.orient.meanNs / methods.oblivious.meanNs;
  });
  expect([none < ten, ten < twenty, ten > 0.02, ten < 0.09], String([none, ten, twenty])).toEqual([
    true,
    true,
    true,
    true,
  ]);
});

test("chips of a process that is fitted to 30 chips with a random field have their mean period", () => {
  const [original, fitted] = closedLoop([tseng()], "ptm16-field10", 250);
  expect(Math.abs(fitted / original - 1)).toBeLessThan(0.02);
});
