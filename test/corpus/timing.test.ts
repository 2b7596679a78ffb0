import { readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { cya, scratch } from "../support/cli";
import { data, reference } from "../support/corpus";

const SETS = reference("vpr-results-options").filter(({ set }) => /clock|sdc/.test(set));
const FLAGS = { net: "net", place: "place", route: "route", gz: "rr-graph", sdc: "sdc" };

function flagsOf({ set, netlist, architecture }, without) {
  const files = readdirSync(data("vpr-results", set)).flatMap((name) => {
    const flag = FLAGS[name.split(".").at(-1)];
    return flag && flag !== without ? [`--${flag}`, data("vpr-results", set, name)] : [];
  });
  return [
    data(netlist),
    "--arch",
    data(architecture),
    ...files,
    "--reserved",
    0,
    "--alternatives",
    0,
  ];
}

test.each(SETS)("$set has VPR's critical path, also once it is stored", (row) => {
  expect(SETS).toHaveLength(4);
  const stored = scratch()("a.cyab");
  const built = cya("build", ...flagsOf(row), "-o", stored, "--json").json;
  expect(built.criticalPathNs).toBeCloseTo(row.critical_path_ns, 3);
  const { criticalPathNs, paths } = cya("timing", stored, "--json").json;
  expect(criticalPathNs).toBe(built.criticalPathNs);
  expect(paths[0].stages.at(-1).arrivalNs).toBeCloseTo(criticalPathNs, 5);
});

test("an import without the constraints beside it is warned of", () => {
  const { stderr } = cya(
    "build",
    ...flagsOf(
      SETS.find(({ set }) => set.endsWith("clocks-sdc")),
      "sdc",
    ),
  );
  expect(stderr).toContain("[unused-constraints]");
});
