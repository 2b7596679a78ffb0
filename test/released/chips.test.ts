// Users cite chips by their numbers, so a chip keeps its defects and thresholds in every release.
// Energies may change only with a deliberate change of the device model.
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

test("chips keep their periods", () => {
  const { nominalNs, methods } = cya("delay", FABRIC, "--chips", 3, "--vdd", 0.6, "--json").json;
  const periods = [[nominalNs], methods.oblivious.periodsNs, methods.cya.periodsNs];
  expect(periods.map((row) => row.map((ns) => ns.toPrecision(6)).join(" "))).toMatchInlineSnapshot(`
    [
      "10.4640",
      "12.5480 12.8599 11.6229",
      "11.7245 11.7072 11.1588",
    ]
  `);
});

test("chips keep their energies, by every method", () => {
  const { methods } = cya("energy", FABRIC, "--chips", 2, "--methods", "all", "--json").json;
  const rows = Object.entries(methods).map(([method, report]) => {
    const figures = [report.medianPj, report.medianDynamicPj, report.medianLeakageMw];
    return `${method} at ${report.medianVdd} V: ${figures.map((figure) => figure.toPrecision(6)).join(" ")}`;
  });
  expect(rows).toMatchInlineSnapshot(`
    [
      "nominal at 0.5 V: 1.06892 0.257635 0.0329430",
      "conventional at 0.8 V: 5.07012 0.659545 0.779737",
      "oblivious at 0.55 V: 1.92458 0.311738 0.0837105",
      "cya at 0.55 V: 1.74508 0.313701 0.0837105",
      "negotiated at 0.55 V: 1.67879 0.312790 0.0837105",
      "repair at 0.55 V: 1.61744 0.311897 0.0837105",
      "fullKnowledge at 0.55 V: 1.60858 0.313075 0.0837105",
    ]
  `);
});
