import { expect, test } from "vitest";
import { TSMC_180_DOUBLE } from "../../../server/src/formats/process/effort-section";
import { cya, scratch } from "../../support/cli";
import { fabricText } from "../../support/designs";

const plan = (...args) => cya("plan", "switches", ...args);
const switchesOf = (...args) => plan(...args, "--json").json.switches;

test("presets and files give the paper's sizes", () => {
  const at = scratch({ "own.process.json": JSON.stringify({ logicalEffort: TSMC_180_DOUBLE }) });
  const [paper] = switchesOf("--process", "tsmc180", "--length", 4, "--driver", "tristate");
  expect(paper).toMatchObject({
    bestSize: expect.closeTo(5.673, 3),
    delayPs: expect.closeTo(442.9, 1),
    stagesPs: [130.3, 150.7, 54.6, 107.4].map((ps) => expect.closeTo(ps, 1)),
    boundPs: expect.closeTo(435.1, 1),
  });
  for (const process of ["tsmc180-2x", at("own.process.json")])
    expect(switchesOf("--process", process)[0].bestSize).toBeCloseTo(6.313, 3);
  expect(switchesOf("--driver", "single")[0].bestSize).toBeCloseTo(6.583, 3);
});

test("each dialect names its switches, and gives their length and kind", () => {
  const renumbered = fabricText("k4-n4-full", [/switch(:?) 0/g, "switch$1 7"]);
  const at = scratch({
    "a.arch": renumbered,
    "pass.arch": renumbered.replace("buffered: yes", "buffered: no"),
  });
  expect(switchesOf(at("a.arch"))).toMatchObject([{ name: "7", length: 4, driver: "tristate" }]);
  expect(plan(at("a.arch")).stdout).toContain("for 0.18 µm");
  expect(switchesOf("test/formats/small-vtr.xml")).toMatchObject([
    { driver: "single", process: "tsmc180" },
  ]);
  expect(plan(at("pass.arch"), "--plot", at("none.svg")).stdout).toContain("no driver to size");
});

test("a fabric with transistors gets its own constants, and is faster with the sizes written in", () => {
  const at = scratch({
    "heavy.xml": fabricText("k6-n8-spares", ['cap_per_length="1.5"', 'cap_per_length="6"']),
  });
  const [{ name, bestSize, constants }] = switchesOf(
    "k6-n8-spares",
    "--write-arch",
    at("sized.xml"),
  );
  expect([name, constants.inverterFf]).toEqual(["smallest", expect.closeTo(0.038, 3)]);
  expect(switchesOf(at("sized.xml"))[0].bestSize).toBe(bestSize);
  const periodOn = (arch) =>
    cya("build", "examples/uart/uart.blif", "--arch", arch, "--json").json.criticalPathNs;
  expect(periodOn(at("sized.xml"))).toBeLessThan(periodOn("k6-n8-spares"));
  // Its wires are light, so most of the period is logic. Heavier ones gain more.
  switchesOf(at("heavy.xml"), "--write-arch", at("sized.xml"));
  expect(periodOn(at("sized.xml"))).toBeLessThan(0.9 * periodOn(at("heavy.xml")));
});

test.each([
  [["--process", "tsmc108"], 2, 'Did you mean "tsmc180"'],
  [["--process", "missing.process.json"], 1, "missing.process.json"],
  [["k4-n4-full", "--write-arch", "unwritten.arch"], 2, "VPR 5"],
])("%j is refused", (args, status, says) => {
  expect(plan(...args)).toMatchObject({ status, stderr: expect.stringContaining(says) });
});
