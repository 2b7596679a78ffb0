import { beforeAll, describe, expect, test } from "vitest";
import { range } from "../../../../server/src/base/arrays";
import { describeResource } from "../../../../server/src/editor/language/features/hover";
import { checkPacking } from "../../../../server/src/engine/cad/check/check-packing";
import { tableOfElement } from "../../../../server/src/engine/cad/pack/element-function";
import { packGreedily } from "../../../../server/src/engine/cad/pack/tolerant";
import { chipWithDefects, simulatedChip } from "../../../../server/src/engine/chip/chip";
import { listDefects } from "../../../../server/src/engine/chip/defect-map";
import { LutFits } from "../../../../server/src/engine/cya/luts/lut-fits";
import { readBack } from "../../../../server/src/engine/cya/read-back";
import {
  bitstreamFromPacked,
  bitstreamFromText,
  bitstreamToPacked,
  bitstreamToText,
} from "../../../../server/src/engine/cya/stored/bitstream-file";
import { Cofactors } from "../../../../server/src/engine/netlist/lut-forms";
import { neededMuxes } from "../../../../server/src/engine/netlist/mux-tree";
import { writeDefects } from "../../../../server/src/formats/defects/defects";
import { mergeSettings } from "../../../../server/src/formats/project/settings";
import { LUT_PART_KINDS, parseResource } from "../../../../server/src/formats/resource-name";
import { build } from "../../../../server/src/runtime/build/build";
import { chipView, loadChosenChip } from "../../../../server/src/runtime/load/chip-view";
import { readDefectMap } from "../../../../server/src/runtime/load/defect-maps";
import { loadByLadder } from "../../../../server/src/runtime/load/ladder-load";
import { loadChip } from "../../../../server/src/runtime/load/load";
import {
  behaviour,
  buildOf,
  example,
  fabricText,
  inputOf,
  QUIET,
  randomBlif,
} from "../../../support/designs";
import { analysed } from "../../../support/luts";

const chipOf = (kinds, rate, number) => simulatedChip({ level: { rate }, kinds, seed: 1 }, number);
const SPARE = fabricText("k4-n4-spare");

let uart, source;
beforeAll(async () => {
  uart = await buildOf(example("uart"), { lutForms: 3 }, SPARE);
  source = behaviour(uart.bitstream.netlist);
});

describe("stored forms", () => {
  test("of AND cover every single failure with the first", async () => {
    const blif = ".model m\n.inputs a b c d\n.outputs y\n.names a b c d y\n1111 1\n.end\n";
    const { bitstream } = await buildOf(blif, { lutForms: 1 }, SPARE);
    const [form] = bitstream.lutForms.get(0x8000n);
    expect(neededMuxes(form.table, 4).filter((mux) => [8, 12, 14].includes(mux))).toEqual([]);
  });

  test.each([
    ["k4-n4-spare", 4, 6e-3],
    ["k6-n8-spares", 6, 4e-3],
  ])("keep random circuits on %s right", async (name, size, rate) => {
    let forms = 0;
    for (const seed of range(0, 4)) {
      const { bitstream } = await buildOf(
        randomBlif(seed, 20, size),
        { lutForms: 3, reserved: 4 },
        fabricText(name),
      );
      for (const number of range(0, 10)) {
        const chip = chipOf([...LUT_PART_KINDS, "wire", "inversion"], rate, number);
        const { report, configuration } = loadChip(bitstream, chip);
        if (!report.loaded) continue;
        forms += report.lutForms.length;
        expect(behaviour(readBack(bitstream, configuration, chip))).toEqual(
          behaviour(bitstream.netlist),
        );
      }
    }
    expect(forms).toBeGreaterThan(10);
  });

  test("are counted by a yield as by whole loads, and raise it", async () => {
    const [kinds, rate] = [[...LUT_PART_KINDS, "wire"], 3e-3];
    const options = { kinds, rate, use: [0, 2, 8], chips: 40 };
    const report = await analysed(uart, "yield", options);
    expect(report).toMatchObject({ lutRepair: "stored", routed: true });
    const loaded = (use) =>
      range(0, 40).filter(
        (chip) => loadChip(uart.bitstream, chipOf(kinds, rate, chip), { use }).report.loaded,
      );
    expect(report.points.map(({ loaded }) => loaded)).toEqual(
      options.use.map((use) => loaded(use).length),
    );
    const { points } = await analysed(uart, "yield", { ...options, lutInputs: "fixed" });
    expect(points[2].loaded).toBeLessThan(report.points[2].loaded);
  });

  test("leave no LUT broken, where a conventional loader does", () => {
    const loaded = range(0, 8)
      .map((number) => chipOf(["lut-mux"], 1e-2, number))
      .filter((chip) => loadChip(uart.bitstream, chip).report.loaded);
    expect(loaded.length).toBeGreaterThan(3);
    for (const chip of loaded) {
      expect(loadChip(uart.bitstream, chip).report.brokenLuts).toBe(0);
      expect(
        loadChip(uart.bitstream, chip, { loader: "conventional" }).report.brokenLuts,
      ).toBeGreaterThan(5);
    }
  });

  test("are told of by a hover", () => {
    const results = { design: uart.bitstream };
    const { site, net } = loadChip(uart.bitstream, chipOf(["lut-mux"], 1e-2, 7)).report.lutForms[0];
    const hover = (name) => describeResource(results, parseResource(name)).join("\n");
    expect(hover(site)).toContain(`holds \`${net}\``);
    expect(hover(site)).toMatch(/failure of \*\*\d+\*\* of 15 multiplexers/);
    const verdicts = range(1, 15)
      .map((mux) => hover(`${site}.mux${mux}`))
      .join();
    expect(verdicts).toMatch(/another order|inverted inputs/);
    expect(hover(`${site}.mux15`)).toContain("The root");
  });

  test("are kept by both kinds of file, which then say format 2", () => {
    const text = bitstreamToText(uart);
    expect(text).toMatch(/^cya-bitstream 2\n/);
    for (const { value } of [
      bitstreamFromText({ path: "a.cya", text }),
      bitstreamFromPacked("a.cyab", bitstreamToPacked(uart)),
    ])
      expect(value.bitstream.lutForms).toEqual(uart.bitstream.lutForms);
  });

  test.each([
    [/^(form \w+) \w+/m, "$1 1234", "the table must be"],
    [/^(form \w+ \w+) .*/m, "$1 0 1 2 2", "each of the inputs 0 to 3 once"],
    [/^form \w+/m, "form 1234", "No LUT of the design holds"],
    [/^(form \w+ \w+) .*/m, "$1 a", "an input such as"],
  ])("are refused at their line if %s becomes %s", (pattern, replacement, message) => {
    const text = bitstreamToText(uart).replace(pattern, replacement);
    const { value, diagnostics } = bitstreamFromText({ path: "a.cya", text });
    expect(value).toBeUndefined();
    expect(diagnostics[0].message).toContain(message);
  });

  test("are shown with the failures that they avoid", () => {
    const settings = mergeSettings({ kinds: ["lut-mux"], rate: 1e-2 });
    const sitesOf = (luts) => luts.map(({ site }) => site).sort();
    const views = range(0, 8).map((chip) => chipView(uart.bitstream, settings, chip));
    for (const { luts, load } of views.filter((view) => view.load.loaded)) {
      const inOtherForm = luts.filter(({ outcome }) => outcome === "other form");
      expect(sitesOf(inOtherForm)).toEqual(sitesOf(load.lutForms));
    }
    const all = views.flatMap(({ luts }) => luts);
    expect(all.map(({ outcome }) => outcome)).toEqual(
      expect.arrayContaining(["other form", "rejected"]),
    );
    for (const { outcome, needed, failed } of all)
      expect(failed.some((mux) => needed.includes(mux))).toBe(outcome === "rejected");
  });
});

describe("a defect map", () => {
  const read = (text) => readDefectMap({ path: "a.defects", text }, uart.bitstream);

  test("of a chip loads just as the chip does, and says version 2 only if it must", () => {
    const chip = chipOf([...LUT_PART_KINDS, "inversion", "wire"], 2e-3, 1);
    const defects = listDefects(uart.bitstream.graph, chip, 4);
    expect(new Set(defects.map(({ kind }) => kind)).size).toBeGreaterThan(3);
    const text = writeDefects(defects, []);
    expect(text).toMatch(/^# cya-defects 2\n/);
    expect(loadChip(uart.bitstream, chipWithDefects(read(text).value)).report).toEqual(
      loadChip(uart.bitstream, chip).report,
    );
    expect(writeDefects([parseResource("x1y1.lut0")], [])).toMatch(/^# cya-defects 1\n/);
  });

  test.each([
    ["x1y1.lut0.mux15", "The root, 15"],
    ["x1y1.lut0.cell16=1", "from 0 to 15"],
    ["x1y1.lut0.cell3", "Expected a resource"],
    ["x1y1.lut9.ff", "has no x1y1.lut9"],
    ["x0y1.lut0.ff", "No LUT drives"],
    ["!x1y1.out0", "no multiplexer"],
    ["x1y1.lut0.in1=0\nx1y1.lut0.in1=1", "An earlier line says x1y1.lut0.in1=0"],
  ])("is refused for %j", (text, message) => {
    expect(
      read(text)
        .diagnostics.map(({ message }) => message)
        .join(),
    ).toContain(message);
  });
});

describe("the ladder", () => {
  const yieldOf = async (built, options) =>
    await analysed(built, "yield", { kinds: ["lut-mux"], ...options });

  test("under perfect yields q⁴(5 - 4q) for a full cluster", async () => {
    const gates = ["1111", "1110", "1101", "1011"].map(
      (row, at) => `.names a b c d y${at}\n${row} 1\n`,
    );
    const built = await buildOf(
      `.model m\n.inputs a b c d\n.outputs y0 y1 y2 y3\n${gates.join("")}.end\n`,
      {},
      SPARE,
    );
    expect(built.bitstream.packing).toHaveLength(1);
    const report = await yieldOf(built, {
      rate: [1e-3, 2e-2],
      lutRepair: "perfect",
      chips: 10_000,
    });
    expect(report).toMatchObject({ lutRepair: "perfect", routed: false, toleratedRate: 1e-3 });
    for (const { rate, low, high } of report.points) {
      const q = (1 - rate) ** 14;
      expect(q ** 4 * (5 - 4 * q)).toSatisfy((expected) => low < expected && expected < high);
    }
  });

  test("saves more chips with each step", async () => {
    const steps = [
      ["perfect"],
      ["tolerate"],
      ["match"],
      ["match", "permute"],
      ["match", "both"],
      ["place", "both"],
    ];
    const loaded = [];
    for (const [lutRepair, lutInputs] of steps) {
      const { points } = await yieldOf(uart, {
        rate: [3e-3, 1e-2, 4e-2],
        lutRepair,
        lutInputs,
        chips: 40,
      });
      loaded.push(points.reduce((total, point) => total + point.loaded, 0));
    }
    expect(loaded).toEqual([...new Set(loaded)].sort((a, b) => a - b));
  });

  test.each([
    [{ lutRepair: "perfect" }, 1e-3],
    [{ lutRepair: "tolerate" }, 1e-3],
    [{ lutRepair: "match", lutInputs: "both" }, 8e-3],
    [{ lutRepair: "place", lutInputs: "invert", extraRows: 1 }, 2e-2],
  ])("by %j is routed again around every other defect", (options, rate) => {
    const loads = range(0, 3)
      .map((number) =>
        chipOf([...LUT_PART_KINDS, "wire", "switch", "inversion", "lut"], rate, number),
      )
      .map((chip) => ({ chip, ...loadByLadder(uart.bitstream, chip, options) }))
      .filter(({ report }) => report.loaded);
    expect(loads.some(({ report }) => report.lutsMoved > 0)).toBe(true);
    for (const { bitstream, configuration, chip } of loads)
      expect(behaviour(readBack(bitstream, configuration, chip))).toEqual(source);
  });

  test("says which function has no LUT, and refuses what it cannot do", async () => {
    const settings = mergeSettings({ kinds: ["lut-mux"], rate: 0.1 });
    const load = (options, chip = 0, more = {}) =>
      loadChosenChip(uart.bitstream, { ...settings, ...more }, chip, options);
    expect(load({ lutRepair: "perfect" }).report.failure.reason).toMatch(
      /no LUT in its cluster .* its own has x\d+y\d+\.lut\d\.mux/,
    );
    expect(() => load({ lutRepair: "match", extraRows: 1 })).toThrow("Only --lut-repair place");
    expect(() => load({ lutRepair: "match", use: 1 })).toThrow("goes with no");
    expect(() =>
      load({ lutRepair: "place", extraRows: 1 }, { path: "a.defects", text: "#" }),
    ).toThrow("extra rows");
    expect(() => load({}, 0, { vdd: 0.6 })).toThrow("as a whole");
    await expect(yieldOf(uart, { lutRepair: "match", kinds: ["wire"] })).rejects.toThrow(
      "repairs only LUTs",
    );
  });
});

test("tolerant packing is legal, eases the hardest cluster, and is cached by its truth tables", async () => {
  const stored = new Map();
  const context = {
    ...QUIET,
    cache: { get: (key) => stored.get(key), set: (key, value) => stored.set(key, value) },
  };
  const built = (blif) =>
    build(inputOf(blif, { pack: "tolerant", alternatives: 0 }, SPARE), context);
  const { bitstream } = await built(example("uart"));
  expect(checkPacking(bitstream)).toEqual([]);
  const hardest = ({ netlist, packing }) =>
    Math.max(
      ...packing.map((elements) =>
        elements.reduce(
          (needs, element) =>
            needs + 15 - new Cofactors(tableOfElement(netlist, element, 4), 4).score(),
          0,
        ),
      ),
    );
  expect(hardest(bitstream)).toBeLessThan(0.8 * hardest(uart.bitstream));

  const gate = (row) => `.model m\n.inputs a b\n.outputs y\n.names a b y\n${row} 1\n.end\n`;
  await built(gate("11"));
  const entries = stored.size;
  await built(gate("10"));
  expect(stored.size).toBeGreaterThan(entries);
});

test("the paper's greedy packing is legal and nearly full", () => {
  const { netlist, architecture } = uart.bitstream;
  const packing = packGreedily(netlist, architecture);
  expect(checkPacking({ ...uart.bitstream, packing })).toEqual([]);
  expect(packing.flat().length / packing.length).toBeGreaterThan(3.5);
});

test("a small function needs the upper half of its tree, unless its table is filled with zeros", async () => {
  const gate = ".model m\n.inputs a b\n.outputs y\n.names a b y\n11 1\n.end\n";
  const { bitstream } = await buildOf(gate, { alternatives: 0 }, SPARE);
  const damage = { parts: [parseResource("x1y1.lut0.mux14")], key: "mux14" };
  const fits = (tableOf) => {
    const fitting = new LutFits(bitstream, "fixed", tableOf);
    return fitting.fits(0, fitting.tested(damage));
  };
  expect([fits(), fits(() => 0b1000n)]).toEqual([false, true]);
});
