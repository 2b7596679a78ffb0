// Users cite chips by their numbers, so a chip keeps its defects and thresholds in every release.
import { expect, test } from "vitest";
import { ChipVariation } from "../../server/src/engine/chip/variation";
import { parseResource } from "../../server/src/formats/resource-name";
import { cya } from "../support/cli";

const FABRIC = "test/released/format-1/uart-vpr5.cyab";

function defectsOf(kind, ...flags) {
  const { defects } = cya("defects", FABRIC, "--kinds", kind, ...flags, "--json").json;
  return `${kind}: ${defects.length}, from ${defects.at(0)} to ${defects.at(-1)}`;
}

const KINDS = ["wire", "switch", "bridge", "mux", "pin", "lut"];

test("a chip keeps its defects of each kind, by rate", () => {
  expect(KINDS.map((kind) => defectsOf(kind, "--chip", 7, "--rate", 0.03))).toMatchInlineSnapshot(`
    [
      "wire: 17, from x1y2.h10 to x4y1.v17",
      "switch: 392, from x1y0.h0>x1y0.in1 to x6y5.out7>x5y3.v17",
      "bridge: 8, from x1y0.h16~x1y0.h17 to x3y1.v12~x3y1.v13",
      "mux: 54, from >x1y3.h1 to >x6y1.in7",
      "pin: 36, from x1y1.in29 to x5y1.out0",
      "lut: 8, from x2y2.lut6 to x4y5.lut6",
    ]
  `);
});

test("a chip keeps its defects of each kind by area, under another seed", () => {
  const flags = ["--chip", 3, "--chip-seed", 9, "--density", 2e6];
  expect(KINDS.map((kind) => defectsOf(kind, ...flags))).toMatchInlineSnapshot(`
    [
      "wire: 205, from x1y0.h0 to x5y5.v12",
      "switch: 22, from x1y3.h8>x1y1.v7 to x5y1.out2>x4y1.v0",
      "bridge: 208, from x1y0.h0~x1y0.h1 to x5y5.v5~x5y4.v6",
      "mux: 9, from >x2y1.v5 to >x4y4.in21",
      "pin: 336, from x1y1.in8 to x5y5.out10",
      "lut: 273, from x1y1.lut0 to x5y5.lut11",
    ]
  `);
});

test("a chip keeps its thresholds", () => {
  const chip = new ChipVariation({ sigma: 0.0364, seed: 1 }, 5);
  const millivolts = (name) =>
    [0, 1, 4].map((transistor) => (1e3 * chip.shift(parseResource(name), transistor)).toFixed(6));
  expect(["x1y1.h0>x2y1.v3", ">x3y2.v5", "x2y2.lut1"].map((name) => millivolts(name).join(" ")))
    .toMatchInlineSnapshot(`
    [
      "15.692033 42.582172 -23.975758",
      "65.098704 -4.613253 43.630243",
      "-0.627395 1.208314 -34.547798",
    ]
  `);
});
