import { deviation, mean } from "d3-array";
import { expect, test } from "vitest";
import { range, sum } from "../../../server/src/base/arrays";
import { ProcessModel } from "../../../server/src/engine/chip/process-model";
import {
  mergeLossOf,
  oscillatorSpeeds,
  spreadOf,
} from "../../../server/src/engine/cya/spatial/location-timing";
import { deviationFactor, pathSigma } from "../../../server/src/engine/cya/spatial/period-estimate";
import { BOWL, ptm16 } from "../../../server/src/formats/process/variation-section";
import { parseResource } from "../../../server/src/formats/resource-name";

const GRID = { width: 8, height: 8 };
const lut = (x, y, index = 0) => parseResource(`x${x}y${y}.lut${index}`);
const chipsOf = (variation, count) => {
  const model = new ProcessModel(variation, GRID);
  return range(0, count).map((chip) => model.chip(1, chip));
};

test("the field's correlation falls in a line over half the die, and the axes multiply", () => {
  const chips = chipsOf({ field: ptm16(0.1).field }, 4000);
  const correlation = (x, y) =>
    mean(chips, (scale) => (scale(lut(1, 1)) - 1) * (scale(lut(x, y)) - 1)) / 0.01;
  for (const [x, y, expected] of [
    [1, 1, 1],
    [3, 1, 0.66],
    [5, 1, 0.32],
    [8, 1, 0.32],
    [1, 3, 0.55],
    [1, 7, 0.1],
    [3, 3, 0.66 * 0.55],
  ])
    expect(Math.abs(correlation(x, y) - expected), `${x}, ${y}`).toBeLessThan(0.05);
});

test("each class has its own sigma, offset and map", () => {
  const variation = {
    ...ptm16(0),
    offsets: { crossbar: 0.2 },
    templates: [{ name: "x", mean: 0.4, class: "lut" }],
  };
  const chips = chipsOf(variation, 2000);
  for (const [name, level, sigma] of [
    ["x8y1.lut0", 1.35, 0.158],
    ["x8y1.in0>x8y1.lut0", 1.2, 0.146],
    ["x8y1.h0>x8y1.in0", 1, 0.125],
    ["x8y1.h0>x8y1.v0", 1, 0.0884],
  ]) {
    const factors = chips.map((scale) => scale(parseResource(name)));
    expect(Math.abs(mean(factors) - level), name).toBeLessThan(0.012);
    expect(deviation(factors) / sigma, name).toBeCloseTo(1, 1);
  }
});

test("templates' weights have their covariance, and a die's sigma moves all of it", () => {
  const templates = ["x", "y"].map((name) => ({ name, mean: 0 }));
  const chips = chipsOf(
    {
      dieSigma: 0.05,
      templates,
      covariance: [
        [0.01, -0.01],
        [-0.01, 0.01],
      ],
    },
    2000,
  );
  for (const scale of chips.slice(0, 5)) expect(scale(lut(1, 1))).toBeCloseTo(scale(lut(8, 8)), 9);
  expect(deviation(chips, (scale) => scale(lut(8, 8))) / 0.05).toBeCloseTo(1, 1);
  expect(deviation(chips, (scale) => scale(lut(8, 1)) - scale(lut(8, 8))) / 0.175).toBeCloseTo(
    1,
    1,
  );
});

test("Table III: the deviation factors", () => {
  expect([100, 500, 1000, 5000].map((paths) => deviationFactor(paths).toFixed(2))).toEqual([
    "2.33",
    "2.88",
    "3.09",
    "3.54",
  ]);
});

test("Section 5: what four dies lose when they are merged", () => {
  const { worst, mean } = mergeLossOf([1190, 1330, 1280, 1380]);
  expect([worst, mean].map((loss) => (100 * loss).toFixed(1))).toEqual(["16.0", "6.9"]);
});

test.each([0, 0.01])(
  "Equation 6 is within three percent of long chains, with a shared sigma of %d",
  (spatialSigma) => {
    const [stages, randomSigma] = [40, 0.06];
    const chain = range(0, stages).map((index) => lut(2, 2, index));
    const model = new ProcessModel(
      { quantity: "gateLength", dieSigma: spatialSigma, sigmas: { lut: randomSigma } },
      { width: 2, height: 2 },
    );
    const delays = range(0, 6000).map((chip) => sum(chain.map(model.chip(1, chip))) / stages);
    const expected = pathSigma({ exponent: 1.5, stages, classSigma: 0, randomSigma, spatialSigma });
    expect(Math.abs(deviation(delays) / expected - 1)).toBeLessThan(0.03);
  },
);

test("the bowl spreads oscillators by 14.5 ± 2%, and is fastest at its centre", () => {
  const speeds = oscillatorSpeeds({ variation: BOWL });
  expect(Math.abs(spreadOf(speeds.flat()) - 0.145)).toBeLessThan(0.02);
  expect(speeds[2][2]).toBe(Math.max(...speeds.flat()));
  expect(speeds[0][0] ** (-2 / 3) - speeds[2][2] ** (-2 / 3)).toBeCloseTo(0.102, 9);
});
