import { writeFileSync } from "node:fs";
import { beforeAll, expect, test } from "vitest";
import { range } from "../../server/src/base/arrays";
import { simulatedChip } from "../../server/src/engine/chip/chip";
import { readBack } from "../../server/src/engine/cya/read-back";
import { netlistToBlif } from "../../server/src/engine/netlist/write-blif";
import { loadChip } from "../../server/src/runtime/load/load";
import { scratch } from "../support/cli";
import { areEquivalent } from "../support/corpus";
import { buildOf, example, fabricText } from "../support/designs";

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
    const [{ chip }] = loadsOf(spare, [kind], rate, isRepaired);
    const { configuration } = loadChip(spare, chip, { loader: "conventional" });
    expect(isProved(spare, configuration, chip)).toBe(false);
  },
);
