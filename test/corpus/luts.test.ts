import { readFileSync, writeFileSync } from "node:fs";
import { beforeAll, expect, test } from "vitest";
import { range } from "../../server/src/base/arrays";
import { chipWithDefects, simulatedChip } from "../../server/src/engine/chip/chip";
import { LutParts } from "../../server/src/engine/chip/lut-damage";
import { Loader } from "../../server/src/engine/cya/loader";
import { Seats } from "../../server/src/engine/cya/luts/seating";
import { readBack } from "../../server/src/engine/cya/read-back";
import { DefectTester } from "../../server/src/engine/cya/tester";
import { measureLuts, probesOf } from "../../server/src/engine/measure/logic/chip-probe";
import { LogicTester } from "../../server/src/engine/measure/logic/logic-tester";
import { netlistToBlif } from "../../server/src/engine/netlist/write-blif";
import { writeDefects } from "../../server/src/formats/defects/defects";
import { LUT_PART_KINDS } from "../../server/src/formats/resource-name";
import { readDefectMap } from "../../server/src/runtime/load/defect-maps";
import { loadByLadder } from "../../server/src/runtime/load/ladder-load";
import { loadChip } from "../../server/src/runtime/load/load";
import { scratch } from "../support/cli";
import { areEquivalent, data } from "../support/corpus";
import { buildOf, example, fabricText } from "../support/designs";
import { analysed } from "../support/luts";

const at = scratch();
const chipOf = (kinds, rate, number) => simulatedChip({ level: { rate }, kinds, seed: 1 }, number);

function isProved(bitstream, configuration, chip) {
  writeFileSync(at("chip.blif"), netlistToBlif(readBack(bitstream, configuration, chip)));
  return areEquivalent("examples/uart/uart.blif", at("chip.blif"));
}

/** The first few chips that load and that `isWanted`. */
function* loadsOf(bitstream, kinds, rate, isWanted, options = {}) {
  let found = 0;
  for (const number of range(0, 400)) {
    const chip = chipOf(kinds, rate, number);
    const load = loadChip(bitstream, chip, options);
    if (!load.report.loaded || !isWanted(load.report)) continue;
    yield { bitstream, ...load, chip };
    if (++found === 3) return;
  }
  throw new Error(`Only ${found} such chips.`);
}

let spare;
beforeAll(async () => {
  const settings = { lutForms: 3, evict: true, reserved: 6 };
  spare = (await buildOf(example("uart"), settings, fabricText("k4-n4-spare"))).bitstream;
});

test.each(["k4-n4-full", "k4-n4-spare"])(
  "ABC proves chips of %s with evicted LUTs",
  async (name) => {
    const { bitstream } = await buildOf(example("uart"), { evict: true }, fabricText(name));
    const hasEvicted = ({ evictions }) => evictions.length > 0;
    for (const { configuration, chip } of loadsOf(bitstream, ["wire", "pin"], 5e-3, hasEvicted))
      expect(isProved(bitstream, configuration, chip)).toBe(true);
  },
);

const RATES = {
  inversion: 1e-2,
  "lut-mux": 8e-3,
  "lut-cell": 4e-3,
  "lut-input": 8e-3,
  "lut-ff": 2e-2,
};

test.each(Object.entries(RATES))(
  "ABC proves chips with %s, alone and with bad wires and switches, and refutes an untested one",
  (kind, rate) => {
    const isRepaired = ({ repairs, lutForms }) => repairs.length + lutForms.length > 1;
    for (const kinds of [[kind], [kind, "wire", "switch"]])
      for (const { configuration, chip } of loadsOf(spare, kinds, rate, isRepaired))
        expect(isProved(spare, configuration, chip)).toBe(true);
    // A bad cell can lie where no input ever leads, so not every such chip computes wrongly.
    const isRefuted = ({ chip }) =>
      !isProved(spare, loadChip(spare, chip, { loader: "conventional" }).configuration, chip);
    expect([...loadsOf(spare, [kind], rate, isRepaired)].some(isRefuted)).toBe(true);
  },
);

test.each(["perfect", "tolerate", "match", "place"])(
  "ABC proves chips that are loaded by %s",
  (lutRepair) => {
    const kinds = [...LUT_PART_KINDS, "wire", "switch"];
    const loads = range(0, 4)
      .map((number) => chipOf(kinds, 1e-3, number))
      .map((chip) => ({ chip, ...loadByLadder(spare, chip, { lutRepair, lutInputs: "both" }) }))
      .filter(({ report }) => report.loaded);
    expect(loads.length).toBeGreaterThan(0);
    for (const { bitstream, configuration, chip } of loads)
      expect(isProved(bitstream, configuration, chip)).toBe(true);
  },
);

test("on 1,000 chips, whatever loads from the measured map also works on the chip", () => {
  const { sites } = new Seats(spare.architecture, spare.graph.grid);
  const testers = ["fg", "sr", "sr2"].map((method) => new LogicTester(4, method));
  const parts = new LutParts(4, LUT_PART_KINDS);
  // The tables are compared whole, which proves more than any vectors do.
  const logicOf = (configuration, chip) => {
    const { luts, latches } = readBack(spare, configuration, chip);
    return JSON.stringify([luts.map(({ table, inputs }) => [String(table), inputs]), latches]);
  };
  const sound = chipWithDefects([]);
  const source = logicOf(loadChip(spare, sound).configuration, sound);
  const loader = new Loader(spare);
  const counts = { loaded: 0, withSeveral: 0, wrongIfUntested: 0 };
  for (const number of range(0, 1000)) {
    const [chip, tester] = [chipOf(LUT_PART_KINDS, 3e-3, number), testers[number % 3]];
    const found = measureLuts(tester, sites, probesOf(chip, tester.cell, 4));
    const text = writeDefects(
      found.flatMap(({ defects }) => defects),
      [],
    );
    const mapped = chipWithDefects(readDefectMap({ path: "chip.defects", text }, spare).value);
    if (loader.load(new DefectTester(spare.graph, mapped), spare.limit).failure) continue;
    counts.loaded++;
    if (sites.some((site) => parts.badAt(site, chip).length > 1)) counts.withSeveral++;
    expect(logicOf(loader.configuration, chip)).toBe(source);
    if (number % 50 === 0 && logicOf(loadChip(spare, sound).configuration, chip) !== source)
      counts.wrongIfUntested++;
  }
  expect(counts.loaded).toBeGreaterThan(700);
  expect(counts.withSeveral).toBeGreaterThan(300);
  expect(counts.wrongIfUntested).toBeGreaterThan(10);
});

test.each(["tseng", "ex5p", "alu4"])(
  "nine in ten chips of %s work at the rates wanted of stored forms and of placement",
  async (name) => {
    const blif = readFileSync(data("mcnc-k4", `${name}.blif`), "utf8");
    const built = await buildOf(blif, { lutForms: 3, alternatives: 4 }, fabricText("k4-n4-spare"));
    const stored = await analysed(built, "yield", {
      kinds: "lut-mux",
      rate: 2.5e-3,
      use: 4,
      chips: 300,
    });
    expect(stored.points[0].low).toBeGreaterThan(0.9);
    for (const [lutInputs, rate] of [
      ["fixed", 0.05],
      ["both", 0.2],
    ]) {
      const placing = {
        kinds: "lut-mux",
        lutRepair: "place",
        extraRows: 2,
        lutInputs,
        rate,
        chips: 10,
      };
      expect((await analysed(built, "yield", placing)).toleratedRate).toBe(rate);
    }
  },
);
