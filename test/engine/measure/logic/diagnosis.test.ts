import { describe, expect, test } from "vitest";
import { analysisNamed } from "../../../../server/src/analyses/registry";
import { range } from "../../../../server/src/base/arrays";
import { Random } from "../../../../server/src/base/random";
import { chipWithDefects, simulatedChip } from "../../../../server/src/engine/chip/chip";
import { damagedTable, LutParts } from "../../../../server/src/engine/chip/lut-damage";
import { simulateCell } from "../../../../server/src/engine/measure/logic/cell";
import { measureLuts, probesOf } from "../../../../server/src/engine/measure/logic/chip-probe";
import { Diagnosis, joinResponses } from "../../../../server/src/engine/measure/logic/diagnosis";
import { testedElement } from "../../../../server/src/engine/measure/logic/element";
import { LogicTester } from "../../../../server/src/engine/measure/logic/logic-tester";
import { generatorTable } from "../../../../server/src/engine/measure/logic/patterns";
import { SLICE } from "../../../../server/src/engine/measure/logic/slice";
import { outputAt } from "../../../../server/src/engine/netlist/truth-table";
import {
  LUT_PART_KINDS,
  parseResource,
  parseSite,
  resourceName,
} from "../../../../server/src/formats/resource-name";
import { quietFrontEnd } from "../../../../server/src/runtime/run/front-end";
import { run } from "../../../../server/src/runtime/run/run";
import { buildOf, example, QUIET, reportOn } from "../../../support/designs";

const METHODS = ["fg", "sr", "sr2"];

const onSlice = async (method, options) =>
  (
    await run(
      analysisNamed("measure logic"),
      { options: { cell: "slice", method, ...options } },
      quietFrontEnd(QUIET),
    )
  ).report;

describe("the published slice", () => {
  test.each([
    ["fg", 34, 1, 0.96, 1.25],
    ["sr", 38, 0, 0.947, 1.37],
    ["sr2", 40, 1, 1, 1.24],
  ])("under %s meets Table IV", async (method, cycles, reconfigurations, accuracy, resolution) => {
    const report = await onSlice(method);
    expect(report).toMatchObject({ faults: 150, cycles, reconfigurations });
    expect(Math.abs(report.accuracy - accuracy)).toBeLessThan(0.03);
    expect(Math.abs(report.resolution - resolution)).toBeLessThan(0.2);
    expect((await onSlice(method, { faulty: 0.25 })).accuracy).toBeCloseTo(
      1 - (1 - report.accuracy) / 4,
      12,
    );
  });

  test("is diagnosed ten times as fast without a reconfiguration", async () => {
    expect((await onSlice("fg")).latencyNs).toBeGreaterThan(10 * (await onSlice("sr")).latencyNs);
  });

  test("takes every cycle of every slice and one reconfiguration for a sound frame", async () => {
    const { latencyNs } = await onSlice("fg", { faulty: 0, frame: 160 });
    expect(latencyNs).toBeCloseTo((160 * 34) / 0.11 + 8547, 3);
  });

  test("shows each stuck address line 3 or 5 times", () => {
    const table = generatorTable(4);
    expect(
      range(0, 16)
        .map((cell) => Number(outputAt(table, cell)))
        .join(""),
    ).toBe("1001110001111111");
    for (const line of range(0, 4))
      for (const level of [0, 1]) {
        const read = (cell) => outputAt(table, (cell & ~(1 << line)) | (level << line));
        expect([3, 5]).toContain(
          range(0, 16).filter((cell) => read(cell) !== outputAt(table, cell)).length,
        );
      }
  });
});

test.each([
  ["slice", SLICE],
  ...[2, 4, 6].map((size) => [`${size}-input element`, testedElement(size)]),
])(
  "the trees of the %s find each fault's class, without the cycles after they stop",
  (_, { cell, phases }) => {
    for (const method of METHODS) {
      const diagnosis = new Diagnosis(cell, phases[method]);
      if (method === "sr2") expect(diagnosis.accuracy(1)).toBe(1);
      for (const fault of diagnosis.faults) {
        const responses = joinResponses(
          phases[method].map((phase) => simulateCell(cell, [fault], phase)),
        );
        const found = diagnosis.classOf(responses);
        expect(found.faults).toContain(fault);
        expect(diagnosis.classOf(responses.fill(0xff, found.cycles))).toBe(found);
      }
    }
  },
);

describe("an element of a chip", () => {
  const site = parseSite("x1y1.lut0");
  const measure = (tester, chip, lutSize) =>
    measureLuts(tester, [site], probesOf(chip, tester.cell, lutSize)).at(0)?.defects ?? [];

  test.each(METHODS)("has any one defect named by %s, and several that lie apart", (method) => {
    const tester = new LogicTester(4, method);
    const singles = [
      ...range(1, 15).map((mux) => `mux${mux}`),
      ...[0, 1].flatMap((level) => [
        ...range(0, 16).map((cell) => `cell${cell}=${level}`),
        ...range(0, 4).map((line) => `in${line}=${level}`),
      ]),
      "ff",
    ];
    for (const parts of [
      ...singles.map((part) => [part]),
      ["mux2", "mux11", "cell15=0", "ff"],
      ["cell1=1", "in3=0"],
    ]) {
      const names = parts.map((part) => `x1y1.lut0.${part}`);
      expect(
        measure(tester, chipWithDefects(names.map(parseResource)), 4).map(resourceName),
      ).toEqual(names);
    }
    expect(measure(tester, chipWithDefects([{ kind: "lut", site }]), 4)).toEqual([
      { kind: "lut", site },
    ]);
  });

  test.each(METHODS)("computes every table that its measured map allows, under %s", (method) => {
    const [tester, parts] = [new LogicTester(3, method), new LutParts(3, LUT_PART_KINDS)];
    const random = new Random(3);
    let kept = 0;
    for (const number of range(0, 400)) {
      const chip = simulatedChip(
        { level: { rate: 0.05 + 0.2 * random.unit() }, kinds: LUT_PART_KINDS, seed: 1 },
        number,
      );
      // A simulated part is always stuck the same way, so each chip has its LUT elsewhere.
      const real = parts.badAt(site + number, chip).map((part) => ({ ...part, site }));
      const found = measure(tester, chipWithDefects(real), 3);
      if (found.some(({ kind }) => kind === "lut")) continue;
      if (real.length > 1) kept++;
      const mapped = parts.badAt(site, chipWithDefects(found));
      const allowed = range(0, 256)
        .map(BigInt)
        .filter((table) => damagedTable(table, 3, mapped) === table);
      expect(allowed.filter((table) => damagedTable(table, 3, real) !== table)).toEqual([]);
      const lacksFlipFlop = (damage) => damage.some(({ kind }) => kind === "lut-ff");
      if (lacksFlipFlop(real) && allowed.some((table) => table !== 0n))
        expect(lacksFlipFlop(mapped)).toBe(true);
    }
    expect(kept).toBeGreaterThan(150);
  });
});

test("more multiplexers fail by their thresholds as the supply falls, and none without variation", async () => {
  const built = await buildOf(example("uart"), { alternatives: 0 });
  const failed = async (vdd, sigma) =>
    (await reportOn(built, "measure logic", { vdd, sigma })).found.flatMap(
      ({ defects }) => defects,
    );
  const [low, high] = [await failed(0.3, 0.08), await failed(0.6, 0.08)];
  expect(low.length).toBeGreaterThan(5 + 2 * high.length);
  expect(low.filter((name) => !name.includes(".mux"))).toEqual([]);
  expect(await failed(0.3, 0)).toEqual([]);
  await expect(reportOn(built, "measure logic", {})).rejects.toThrow("only inside LUTs");
});
