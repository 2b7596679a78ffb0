import { expect, test } from "vitest";
import { leastSquares } from "../../../bench/device/least-squares";
import { ChipVariation } from "../../../server/src/engine/chip/variation";
import {
  DEFAULT_SIGMA,
  DeviceModel,
  noShifts,
} from "../../../server/src/engine/device/device-model";
import { tileSide, wirePerTile } from "../../../server/src/engine/device/tile";
import { withDerivedDelays } from "../../../server/src/engine/fabric/derived-delays";
import { CLUSTER, technologyWith } from "../../support/device";

const modelAt = (conditions, technology = technologyWith()) =>
  new DeviceModel({ technology, cluster: CLUSTER }, conditions);

function switchDelay(model, shifts = noShifts(6), load = 10e-15) {
  const circuit = model.switchAt(0, "switchBox");
  return circuit.delay({ fanIn: 12, load, idle: circuit.meanIdle(12, 0) }, shifts);
}

test("delay grows and leakage falls smoothly as the supply falls", () => {
  const figures = Array.from({ length: 11 }, (_, step) => {
    const model = modelAt({ supply: 0.8 - 0.05 * step });
    const shifts = noShifts(model.cluster.elementTransistors);
    return [
      switchDelay(model),
      model.cluster.lutDelay(shifts),
      1 / model.cluster.meanElementLeakage(),
    ];
  });
  figures.slice(1).forEach((row, step) =>
    row.forEach((value, i) => {
      expect(value / figures[step][i]).toBeGreaterThan(1);
      expect(value / figures[step][i]).toBeLessThan(5);
    }),
  );
});

test.each([
  [0.8, true],
  [0.3, false],
])("gates with a skewed pair, at %f V, work: %s", (supply, works) => {
  const skewed = [0.14, -0.14];
  const model = modelAt({ supply });
  const element = noShifts(model.cluster.elementTransistors);
  element.set(skewed);
  const delays = [
    model.inverters.bufferDelay([1], 1e-15, Float64Array.from(skewed)),
    switchDelay(model, Float64Array.of(...skewed, 0, 0, 0, 0)),
    switchDelay(model, Float64Array.of(0, 0, 0, 0, ...skewed)),
    model.cluster.lutDelay(element),
  ];
  expect(delays.map((delay) => delay < Infinity)).toEqual(delays.map(() => works));
});

test("every pair of transistors in a logic element can slow it", () => {
  const { cluster } = modelAt({ supply: 0.5 });
  const total = (shifts) =>
    cluster.lutDelay(shifts) +
    cluster.setupDelay(shifts) +
    cluster.outputDelay(shifts) +
    cluster.clockToOutputDelay(shifts);
  const nominal = total(noShifts(cluster.elementTransistors));
  for (let at = 0; at < cluster.elementTransistors; at += 2) {
    expect(total(noShifts(cluster.elementTransistors).fill(0.25, at, at + 2))).toBeGreaterThan(
      nominal,
    );
  }
});

test("any shifts give a positive delay or a failure, never NaN", () => {
  for (const technology of [technologyWith(), technologyWith([1, 3], [2, 6], 2)]) {
    const model = modelAt({ supply: 0.3 }, technology);
    const shifts = noShifts(model.cluster.elementTransistors);
    for (let chip = 0; chip < 1000; chip++) {
      new ChipVariation({ sigma: 0.1, seed: 1 }, chip).fill(
        { kind: "lut", site: 0 },
        shifts.length,
        shifts,
      );
      expect(Math.min(switchDelay(model, shifts), model.cluster.lutDelay(shifts))).toBeGreaterThan(
        0,
      );
    }
  }
});

test.each([0.3, 0.8])(
  "the mean leakage of a switch is that of many drawn ones, at %f V",
  (supply) => {
    const circuit = modelAt({ supply }).switchAt(0, "switchBox");
    const chips = 400;
    let sum = 0;
    for (let chip = 0; chip < chips; chip++) {
      const variation = new ChipVariation({ sigma: DEFAULT_SIGMA, seed: 1 }, chip);
      const [path, ...others] = Array.from({ length: 12 }, () => noShifts(6));
      [path, ...others].forEach((shifts, site) => variation.fill({ kind: "mux", site }, 6, shifts));
      sum += circuit.leakage(path, others);
    }
    expect(sum / chips / circuit.meanLeakage(12, DEFAULT_SIGMA)).toBeCloseTo(1, 1);
  },
);

test("raising vth0 is the same as shifting every transistor", () => {
  const base = technologyWith();
  const raised = {
    ...base,
    nmos: { ...base.nmos, threshold: 0.435 },
    pmos: { ...base.pmos, threshold: -0.462 },
  };
  const shifted = switchDelay(modelAt({ supply: 0.5 }), noShifts(6).fill(0.05));
  expect(switchDelay(modelAt({ supply: 0.5 }, raised)) / shifted).toBeCloseTo(1, 1);
});

test("conditions outside the fit are refused with the valid range", () => {
  for (const supply of [0.29, 0.81, NaN]) expect(() => modelAt({ supply })).toThrow("0.3 to 0.8 V");
  expect(() => modelAt({ sigma: -0.01 })).toThrow("0 to 0.1 V");
  const base = technologyWith();
  expect(() => modelAt({}, { ...base, featureSize: 45e-9 })).toThrow("22 nm, not 45 nm");
  expect(() => modelAt({}, { ...base, pmos: { ...base.pmos, threshold: 0.412 } })).toThrow(
    "-0.512 to -0.312 V",
  );
});

test("a fabric without a technology is marked as assumed", () => {
  expect(new DeviceModel({ cluster: CLUSTER }).assumed).toBe(true);
  expect(modelAt({}).assumed).toBe(false);
});

test("derived switches give the model's delay by Elmore's formula, each role with its own", () => {
  const segment = { share: 1, length: 4, wireSwitch: 0, pinSwitch: 0 };
  const bare = {
    cluster: CLUSTER,
    routing: { segments: [segment], switches: [{}], inputSwitch: 0 },
  };
  const derived = withDerivedDelays(bare, technologyWith());
  const { segments, switches, inputSwitch } = derived.routing;
  expect(new Set([segments[0].wireSwitch, segments[0].pinSwitch, inputSwitch]).size).toBe(3);
  const { delay, resistance, outputCapacitance } = switches[segments[0].wireSwitch];
  for (const load of [2e-15, 3e-15, 5e-15]) {
    const circuit = modelAt({}).switchAt(0, "switchBox");
    const onWire = circuit.onWire({ fanIn: 12, load, idle: circuit.meanIdle(12, 0) });
    expect(
      (delay + resistance * (load + outputCapacitance)) / circuit.delay(onWire, noShifts(6)),
    ).toBeCloseTo(1, 1);
  }
  for (const value of Object.values(derived.delays))
    expect(value > 1e-12 && value < 1e-9).toBe(true);
  expect(derived.delays.lutAndSetup).toBeGreaterThan(derived.delays.lut);
  expect(withDerivedDelays(derived, derived.technology)).toEqual(derived);
});

test("wires follow from the tile's area, which grows with its cluster", () => {
  const technology = technologyWith();
  // Figure 1.5 of the dissertation has 4,400 µm² for 256 tiles.
  expect(tileSide(technology, CLUSTER) / Math.sqrt(4400e-12 / 256)).toBeCloseTo(1, 1);
  const smaller = { ...CLUSTER, outputs: CLUSTER.outputs.slice(0, 8) };
  expect(tileSide(technology, smaller)).toBeLessThan(0.85 * tileSide(technology, CLUSTER));
  const { resistancePerTile, capacitancePerTile } = wirePerTile(technology, CLUSTER);
  const micrometres = 1e6 * tileSide(technology, CLUSTER);
  expect(resistancePerTile / micrometres).toBeCloseTo(27.6, 1);
  expect((1e15 * capacitancePerTile) / micrometres).toBeCloseTo(0.15, 6);
});

test("a transistor of four times the width has half the sigma", () => {
  const wide = { ...technologyWith([1], [4], 16), pToNRatio: 4 };
  const model = modelAt({}, wide);
  const [shifts, element] = [noShifts(6).fill(1), noShifts(4).fill(1)];
  model.switchAt(0, "switchBox").scaleToWidths(shifts);
  model.cluster.scaleToWidths(element, 4);
  expect([...shifts, ...element]).toEqual([1, 0.5, 0.25, 0.125, 0.5, 0.25, 1, 0.5, 1, 0.5]);
  const rise = (size) =>
    model.inverters.meanBufferLeakage([size], 0.04) / model.inverters.meanBufferLeakage([size], 0);
  expect(rise(4)).toBeCloseTo(
    model.inverters.meanBufferLeakage([1], 0.02) / model.inverters.meanBufferLeakage([1], 0),
    9,
  );
});

test("leakage spreads from chip to chip as the sum over drawn transistors does", () => {
  const model = modelAt({ supply: 0.6 });
  const [sizes, shifts] = [Array(200).fill(1), noShifts(400)];
  const chips = Array.from({ length: 400 }, (_, chip) => {
    new ChipVariation({ sigma: DEFAULT_SIGMA, seed: 1 }, chip).fill(
      { kind: "lut", site: 0 },
      400,
      shifts,
    );
    return model.inverters.bufferLeakage(sizes, shifts);
  });
  const mean = model.inverters.meanBufferLeakage(sizes, DEFAULT_SIGMA);
  const sigma = Math.hypot(...chips.map((watts) => watts - mean)) / Math.sqrt(chips.length);
  expect(Math.abs(model.leakageSpread(mean) / sigma - 1)).toBeLessThan(0.15);
});

test("least squares recovers the constants of an exponential", () => {
  const residuals = ([a, b]) =>
    [0, 1, 2, 3].map((x) => a * Math.exp(b * x) - 2 * Math.exp(-0.7 * x));
  expect(leastSquares(residuals, [1, 0])).toEqual([expect.closeTo(2, 5), expect.closeTo(-0.7, 5)]);
});
