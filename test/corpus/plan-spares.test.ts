import { readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { cya, scratch } from "../support/cli";
import { data, reference } from "../support/corpus";

const TARGET = 0.9;
const yieldOf = (...args) => cya("yield", ...args, "--use", 8, "--json").json.points[0].yield;

/** `cya yield` repeats the plan's figure, and chips that the plan never saw meet its target too. */
function expectConfirmed(design, defects, planned = design, outputs = []) {
  const { chosen, met } = cya(
    "plan",
    "spares",
    ...design,
    ...defects,
    "--target-yield",
    TARGET,
    ...outputs,
    "--json",
  ).json;
  expect(met).toBe(true);
  const args = [...planned, ...defects, "--reserved", chosen.tracks];
  const [same, other] = [yieldOf(...args), yieldOf(...args, "--chip-seed", 77, "--chips", 2000)];
  console.log(
    `${chosen.tracks} tracks, ${chosen.pins} pins and ${chosen.luts} LUTs: ${same}, and ${other} on other chips`,
  );
  expect(same).toBe(chosen.yield);
  expect(other).toBeGreaterThan(TARGET);
}

test.each([
  ["mcnc-k4/tseng.blif", "k4-n4-sparse", ["--rate", 2e-3]],
  ["mcnc-k4/ex5p.blif", "k4-n4-full", ["--density", 10_000, "--kinds", "wire,bridge,switch"]],
])("other chips confirm the tracks of %s on %s", (circuit, arch, defects) => {
  expectConfirmed([data(circuit), "--arch", arch], defects);
});

test("other chips confirm spare pins and LUTs, on the architecture that the plan writes", () => {
  const [circuit, written] = [data("mcnc-k6/tseng.blif"), scratch()("planned.xml")];
  const defects = ["--rate", 3e-4, "--kinds", "all"];
  expectConfirmed(
    [circuit, "--arch", "k6-n8-spares"],
    defects,
    [circuit, "--arch", written],
    ["--write-arch", written],
  );
});

test("other chips confirm the tracks that are added to a routing by VPR", () => {
  const { set, netlist, architecture } = reference("vpr-results")[0];
  const files = readdirSync(data("vpr-results", set));
  const endings = { net: ".net", place: ".place", route: ".route", "rr-graph": ".rr_graph.xml.gz" };
  const imports = Object.entries(endings).flatMap(([flag, ending]) => [
    `--${flag}`,
    data(
      "vpr-results",
      set,
      files.find((name) => name.endsWith(ending)),
    ),
  ]);
  expectConfirmed([data(netlist), "--arch", data(architecture), ...imports], ["--rate", 3e-4]);
});
