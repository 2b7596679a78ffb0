import { beforeAll, expect, test } from "vitest";
import { range } from "../../../server/src/base/arrays";
import { simulatedChip } from "../../../server/src/engine/chip/chip";
import { NEVER } from "../../../server/src/engine/chip/chip-delays";
import { Loader } from "../../../server/src/engine/cya/loader";
import { readBack } from "../../../server/src/engine/cya/read-back";
import { LogicMap } from "../../../server/src/engine/cya/variation/logic-map";
import {
  OperatingPoint,
  PERFECT_CHIP,
} from "../../../server/src/engine/cya/variation/operating-point";
import { passOrFailChip } from "../../../server/src/engine/cya/variation/pass-or-fail";
import { PASS_OR_FAIL_LOADERS } from "../../../server/src/engine/cya/variation/pass-or-fail-loaders";
import { timedLoad } from "../../../server/src/engine/cya/variation/timed-load";
import { baseMapping, mappingOf } from "../../../server/src/engine/cya/variation/varied-design";
import { lutBehind } from "../../../server/src/formats/resource-name";
import { behaviour, buildOf, example, fabricText } from "../../support/designs";

const USE = 16;
const NAMES = Object.keys(PASS_OR_FAIL_LOADERS);

let bitstream, logic, point, loader, base;
beforeAll(async () => {
  const settings = { reserved: 16, alternatives: USE };
  ({ bitstream } = await buildOf(example("uart"), settings, fabricText("k6-n8-spares")));
  logic = new LogicMap(bitstream);
  point = new OperatingPoint(bitstream, logic, { supply: 0.6 });
  loader = new Loader(bitstream);
  base = baseMapping(bitstream, logic);
});

function load(name, design, at = point) {
  const result = timedLoad(name, loader, at, design, USE);
  const period = result.failure
    ? NEVER
    : design.timing(mappingOf(loader.configuration)).criticalPath;
  return { ...result, period };
}

test.each(NAMES)("%s configures any chip alike whose tests give the same answers", (name) => {
  const answers = [];
  const configured = (number, answer) => {
    const { chip } = passOrFailChip(
      loader,
      point.onChip(1, number, PERFECT_CHIP),
      point.nominal,
      USE,
    );
    const { passes } = chip.tester;
    chip.tester.passes = (...test) => answer(passes(...test));
    PASS_OR_FAIL_LOADERS[name](chip, point.plan);
    return mappingOf(loader.configuration);
  };
  const first = configured(0, (passes) => (answers.push(passes), passes));
  expect(configured(1, () => answers.shift())).toEqual(first);
  expect(answers).toEqual([]);
});

test("each loader gains on the one before it, and pathwise keeps to three loads of tests", () => {
  const totals = { defectOnly: 0, published: 0, relaxed: 0, pathwise: 0 };
  for (const number of range(0, 6)) {
    const design = point.onChip(1, number, PERFECT_CHIP);
    for (const name of NAMES) {
      const { period, pathsTried } = load(name, design);
      totals[name] += period;
      if (name === "defectOnly") expect(period).toBe(design.timing(base).criticalPath);
      if (name === "pathwise")
        expect(pathsTried).toBeLessThanOrEqual(3 * point.plan.baseTests.length);
    }
  }
  const periods = Object.values(totals);
  expect(periods).toEqual(periods.toSorted((a, b) => b - a));
  expect(totals.pathwise).toBeLessThan(0.97 * totals.defectOnly);
});

test.each(NAMES)("what %s has loaded works, where thresholds and defects break much", (name) => {
  const low = new OperatingPoint(bitstream, logic, { supply: 0.45, sigma: 0.045 });
  const defects = { level: { rate: 2e-3 }, kinds: ["wire", "switch", "pin", "lut"], seed: 1 };
  let repaired = 0;
  for (const number of range(0, 3)) {
    const chip = simulatedChip(defects, number);
    const design = low.onChip(1, number, chip);
    const { failure, period } = load(name, design, low);
    if (failure) continue;
    if (design.timing(base).criticalPath >= NEVER) repaired++;
    expect(period).toBeLessThan(NEVER / 2);
    expect(behaviour(readBack(bitstream, loader.configuration, chip))).toEqual(
      behaviour(bitstream.netlist),
    );
  }
  expect(repaired).toBeGreaterThan(0);
});

/** The most critical LUT that only its own cluster reads, and a vacant site for it. */
function criticalLut() {
  const { arrival, required } = point.nominal;
  const slack = (net) => required[net] - arrival[net];
  const [net] = range(0, logic.home.length)
    .filter(
      (at) => logic.inputArcs.starts[at] < logic.inputArcs.starts[at + 1] && !logic.capture.has(at),
    )
    .filter((at) => bitstream.lutChoices.starts[at] + 1 < bitstream.lutChoices.starts[at + 1])
    .sort((a, b) => slack(a) - slack(b));
  return { net, spare: bitstream.lutChoices.items[bitstream.lutChoices.starts[net] + 1] };
}

test("a moved LUT is timed through the crosspoints of its new place", () => {
  const { net, spare } = criticalLut();
  const steady = new OperatingPoint(bitstream, logic, { sigma: 0 });
  const intoSpare = lutBehind(bitstream.graph.site[spare]);
  const design = steady.onChip(1, 0, PERFECT_CHIP, ({ other }) => (other === intoSpare ? 100 : 1));
  const moved = { ...base, lutPins: base.lutPins.with(net, spare) };
  const lag = design.timing(moved).arrival[net] - design.timing(base).arrival[net];
  expect(lag / logic.parts.crossbar).toBeCloseTo(99, 3);
});

test("a copied LUT switches, and with gating leaks, as much again", () => {
  const power = point.powerOf(point.nominalDesign);
  const net = logic.home.findIndex((pin) => base.paths.some((path) => path[0] === pin));
  const copied = { ...base, lutPins: base.lutPins.with(net, point.plan.lutSitesOf(net)[0]) };
  const activity = new Float64Array(logic.home.length).fill(1);
  expect(power.dynamicEnergy(copied, activity)).toBeGreaterThan(
    power.dynamicEnergy(base, activity),
  );
  const further = power.leakage(0, copied) - power.leakage(0, base);
  expect(further / point.nominalDesign.chip.fabric.elementLeakage).toBeCloseTo(1, 6);
});

test("budgets that another device model made are made again", () => {
  const stale = { ...bitstream, budgets: bitstream.budgets.map((budget) => 2 * budget) };
  expect(new OperatingPoint(stale, logic, { supply: 0.6 }).nominal.budgets).toEqual(
    point.nominal.budgets,
  );
});
