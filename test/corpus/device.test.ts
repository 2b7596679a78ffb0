import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { cardAt } from "../../bench/device/ngspice";
import { Random } from "../../server/src/base/random";
import { ChipVariation } from "../../server/src/engine/chip/variation";
import { Corner, VALID_GAP } from "../../server/src/engine/device/corner";
import { DEFAULT_SIGMA, DeviceModel, noShifts } from "../../server/src/engine/device/device-model";
import { LutModel } from "../../server/src/engine/device/lut";
import { CLUSTER, technologyWith } from "../support/device";
import { spiceCrosspoint, spiceHops, spiceLut } from "../support/spice-paths";
import { spiceSwitch } from "../support/spice-switch";

if (!process.env.CYA_DATA) throw new Error("Set CYA_DATA to the data folder.");
const path = join(process.env.CYA_DATA, "tech/ptm-22nm.pm");
const card = cardAt(path, readFileSync(path, "utf8"), 22e-9);

// The fit saw single transistors at rest, and none of these shifts.
const SUPPLIES = [0.3, 0.35, 0.42, 0.5, 0.58, 0.65, 0.72, 0.8];
const SAMPLES = Number(process.env.CYA_DEVICE_SAMPLES ?? 10);
const REACH = 3 * DEFAULT_SIGMA;

function compare(technology, supply, random, draw) {
  const circuit = new DeviceModel({ technology, cluster: CLUSTER }, { supply }).switchAt(
    0,
    "switchBox",
  );
  const fanIn = 2 + random.below(15);
  const load = 0.5e-15 * 40 ** random.unit();
  const inputs = Array.from({ length: fanIn }, () =>
    Float64Array.from({ length: circuit.inputTransistors }, draw),
  );
  const output = Float64Array.from({ length: circuit.outputTransistors }, draw);
  const [path, others] = [Float64Array.of(...inputs[0], ...output), inputs.slice(1)];
  const delay = circuit.delay({ fanIn, load, idle: circuit.idleOf(others) }, path);
  const leakage = circuit.leakage(path, others);
  const spice = spiceSwitch({ card, technology, supply, load, inputs, output });
  const works = delay < Infinity;
  return {
    works,
    gap: spice.worstGap,
    delayError: works ? delay / spice.delay(3 * delay) - 1 : 0,
    leakageError: leakage / spice.leakage - 1,
  };
}

function check(title, results, delayBound = 0.15) {
  const worst = (errors) => Math.max(...errors.map(Math.abs));
  const describe = (errors) =>
    `${((100 * Math.hypot(...errors)) / Math.sqrt(errors.length)).toFixed(1)}% rms, ${(100 * Math.min(...errors)).toFixed(1)}% to ${(100 * Math.max(...errors)).toFixed(1)}%`;
  const working = results.filter(({ works }) => works);
  const delays = working.map(({ delayError }) => delayError);
  const leakages = working.map(({ leakageError }) => leakageError);
  console.log(
    `${title}: delay ${describe(delays)}; leakage ${describe(leakages)}; ${results.length - working.length} of ${results.length} fail`,
  );
  expect(working.length).toBeGreaterThan(results.length / 2);
  expect(worst(delays)).toBeLessThan(delayBound);
  expect(worst(leakages)).toBeLessThan(0.25);
  // Close to the limit, either verdict is fair.
  for (const { works, gap } of results) {
    if (works) expect(gap).toBeLessThan(VALID_GAP + 0.1);
    else expect(gap).toBeGreaterThan(VALID_GAP - 0.1);
  }
}

test.each(SUPPLIES)("a loaded switch follows ngspice at %f V", (supply) => {
  const random = new Random(supply * 1000);
  const anywhere = () => REACH * (2 * random.unit() - 1);
  const extreme = () => REACH * (random.below(3) - 1);
  const draws = [
    () => 0,
    () => REACH,
    () => -REACH,
    ...Array.from({ length: SAMPLES }, (_, i) => (i % 4 === 3 ? extreme : anywhere)),
  ];
  check(
    `${supply} V`,
    draws.map((draw) => compare(technologyWith(), supply, random, draw)),
  );
});

function checkSizes(title, technologies, delayBound) {
  const random = new Random(2);
  const anywhere = () => REACH * (2 * random.unit() - 1);
  check(
    title,
    technologies.flatMap((technology) =>
      SUPPLIES.map((supply) => compare(technology, supply, random, anywhere)),
    ),
    delayBound,
  );
}

test("a switch of wider transistors follows ngspice", () => {
  checkSizes("wider", [technologyWith([2], [4], 2)], 0.15);
});

test("a switch with further inverters stays within its documented, wider bound", () => {
  checkSizes("chains", [technologyWith([1], [2, 6]), technologyWith([1, 3], [2], 2)], 0.4);
});

/** Chip 0 does not vary. */
function shiftsOf(chip, transistors, site = 0) {
  const shifts = noShifts(transistors);
  const sigma = chip === 0 ? 0 : DEFAULT_SIGMA;
  new ChipVariation({ sigma, seed: 1 }, chip).fill({ kind: "mux", site }, transistors, shifts);
  return shifts;
}

/** `delaysAt` gives the model's delay, and ngspice's within a window. */
function checkPath(title, chips, bound, delaysAt) {
  const technology = technologyWith();
  const errors = [0.8, 0.6, 0.45].flatMap((supply) => {
    const model = new DeviceModel({ technology, cluster: CLUSTER }, { supply, sigma: 0 });
    return chips.map((chip) => {
      const [ours, spice] = delaysAt(model, { card, technology, supply }, chip);
      return ours / spice(3 * ours) - 1;
    });
  });
  console.log(`${title}: ${errors.map((error) => `${(100 * error).toFixed(0)}%`).join(" ")}`);
  expect(Math.max(...errors.map(Math.abs))).toBeLessThan(bound);
}

test("a chain of three hops follows ngspice", () => {
  checkPath("hops", [0, 1, 2], 0.3, (model, process, chip) => {
    const circuit = model.switchAt(0, "switchBox");
    const wire = { fanIn: 12, load: 3e-15, resistance: 440 };
    const around = circuit.onWire({ ...wire, idle: circuit.meanIdle(wire.fanIn, 0) });
    const paths = [0, 1, 2, 3].map((hop) => shiftsOf(hop && chip, circuit.transistors, hop));
    const hop = (shifts) => circuit.delay(around, shifts) + (wire.resistance * wire.load) / 2;
    const ours = paths.slice(1).reduce((total, shifts) => total + hop(shifts), 0);
    return [ours, (window) => spiceHops(process, wire, paths, window)];
  });
});

test("a crosspoint follows ngspice", () => {
  checkPath("crosspoint", [0, 1, 2], 0.3, ({ cluster }, process, chip) => {
    const shifts = shiftsOf(chip, cluster.crossbarTransistors);
    const place = { fanIns: [9, 7], wire: cluster.localLoad, load: 3.8e-17 };
    return [
      cluster.crossbarDelay(shifts),
      (window) => spiceCrosspoint(process, place, shifts, 2 * window),
    ];
  });
});

/** Goes both ways along every edge of the cube of inputs. */
const everyChange = (inputs) =>
  Array.from({ length: 2 ** inputs }, (_, step) => step ^ (step >> 1)).flatMap((corner) => [
    corner,
    ...Array.from({ length: inputs }, (_, bit) =>
      corner & (1 << bit) ? [] : [corner | (1 << bit), corner],
    ).flat(),
  ]);

test.each([
  [6, [0], [0, 1, 0, 2, 0]],
  [3, [1, 2], everyChange(3)],
])("a LUT of %d inputs follows ngspice", (inputs, chips, walk) => {
  checkPath(`${inputs}-LUT`, chips, 0.3, ({ inverters }, process, chip) => {
    const lut = new LutModel(new Corner(process.technology, process.supply), inverters, inputs);
    const [shifts, load] = [shiftsOf(chip, lut.transistors), 8e-17];
    return [
      lut.delay(load, shifts),
      (window) => spiceLut(process, inputs, load, shifts, walk, window),
    ];
  });
});
