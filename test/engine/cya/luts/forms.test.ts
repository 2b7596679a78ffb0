import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { range, sum } from "../../../../server/src/base/arrays";
import { chipWithDefects } from "../../../../server/src/engine/chip/chip";
import { damagedTable, LutParts } from "../../../../server/src/engine/chip/lut-damage";
import { Cofactors, formOf, isAllowed } from "../../../../server/src/engine/netlist/lut-forms";
import { fillLut, neededMuxes } from "../../../../server/src/engine/netlist/mux-tree";
import { INPUT_FREEDOMS } from "../../../../server/src/formats/choices";
import {
  LUT_PART_KINDS,
  parseResource,
  parseSite,
} from "../../../../server/src/formats/resource-name";

const partsNamed = (...names) => names.map((name) => parseResource(`x1y1.lut0.${name}`));
const ordersOf = (left) =>
  left.length === 0
    ? [[]]
    : left.flatMap((first) =>
        ordersOf(left.filter((other) => other !== first)).map((rest) => [first, ...rest]),
      );
const allForms = (table, size) =>
  ordersOf(range(0, size)).flatMap((inputs) =>
    range(0, 2 ** size).map((inverted) => formOf(table, inputs, inverted)),
  );

test("so many of the 65,536 functions tolerate some failed multiplexers", () => {
  const failures = [["mux1"], ["mux9"], ["mux13"], ["mux3", "mux11"]].map((names) =>
    partsNamed(...names),
  );
  const counts = failures.map(() => INPUT_FREEDOMS.map(() => 0));
  // A function and its complement tolerate the same.
  for (const table of range(0, 2 ** 15)) {
    const cofactors = new Cofactors(BigInt(table), 4);
    failures.forEach((damage, row) =>
      INPUT_FREEDOMS.forEach(
        (freedom, at) => (counts[row][at] += 2 * Number(cofactors.fits(damage, freedom))),
      ),
    );
  }
  expect(counts).toEqual([
    [32768, 61440, 65280, 65534],
    [8192, 30656, 27120, 57694],
    [512, 1884, 1020, 3514],
    [4096, 38224, 20592, 53310],
  ]);
});

test("AND needs one multiplexer on each level, XOR needs all, and a small function fewer", () => {
  expect(neededMuxes(0x8000n, 4)).toEqual([8, 12, 14, 15]);
  expect(neededMuxes(0x6996n, 4)).toEqual(range(1, 16));
  expect(
    [0x8000n, 0x6996n, fillLut(0b1000n, 2, 4)].map((table) => new Cofactors(table, 4).score()),
  ).toEqual([11, 0, 13]);
});

test("the search and the score agree with trying every form on the damaged LUT", () => {
  const part = fc.oneof(
    fc.integer({ min: 1, max: 14 }).map((mux) => `mux${mux}`),
    fc.tuple(fc.nat(15), fc.nat(1)).map(([cell, level]) => `cell${cell}=${level}`),
    fc.tuple(fc.nat(3), fc.nat(1)).map(([line, level]) => `in${line}=${level}`),
  );
  const table = fc.tuple(fc.nat(0xffff), fc.nat(0xffff), fc.integer({ min: 2, max: 4 }));
  const holds = ([a, b, inputs], names) => {
    const own = fillLut(BigInt.asUintN(2 ** inputs, BigInt(a & b)), inputs, 4);
    const [cofactors, forms, damage] = [
      new Cofactors(own, 4),
      allForms(own, 4),
      partsNamed(...names),
    ];
    const works = ({ table }) => damage.every((part) => damagedTable(table, 4, [part]) === table);
    for (const freedom of INPUT_FREEDOMS) {
      const allowed = forms.filter((form) => isAllowed(form, freedom));
      const fewest = Math.min(...allowed.map(({ table }) => neededMuxes(table, 4).length));
      expect(cofactors.score(freedom)).toBe(15 - fewest);
      const found = cofactors.formFor(damage, freedom);
      const exists = allowed.some(works);
      expect([found !== undefined, cofactors.fits(damage, freedom)]).toEqual([exists, exists]);
      if (found)
        expect(
          isAllowed(found, freedom) && damagedTable(found.table, 4, damage) === found.table,
        ).toBe(true);
    }
  };
  fc.assert(fc.property(table, fc.array(part, { maxLength: 4 }), holds), { seed: 4, numRuns: 80 });
});

describe("a damaged LUT", () => {
  test("reads its stuck cells, and follows its stuck address lines", () => {
    expect(damagedTable(0x8000n, 4, partsNamed("cell15=0", "cell2=1"))).toBe(0x0004n);
    expect(damagedTable(0x8000n, 4, partsNamed("in3=1"))).toBe(0x8080n);
    expect(damagedTable(0x8000n, 4, partsNamed("in0=0"))).toBe(0n);
  });

  test("gives a constant below a failed multiplexer, unless the cells there agree", () => {
    expect([0x0f00n, 0x0f0fn]).toContain(damagedTable(0x0f06n, 4, partsNamed("mux9")));
    expect(damagedTable(0x0f06n, 4, partsNamed("mux10", "mux11"))).toBe(0x0f06n);
  });

  test.each([2, 4, 6, 8])("of %i inputs has parts whose areas add up to the LUT's", (size) => {
    const areas = [];
    new LutParts(size, LUT_PART_KINDS).visit(0, (_, area) => areas.push(area));
    expect(areas).toHaveLength(2 ** size - 2 + 2 ** size + size + 1);
    expect(sum(areas)).toBeCloseTo(1.2, 12);
  });

  test("of a defect map has each cell stuck as the map says", () => {
    const named = partsNamed("cell4=0", "cell5=1", "cell6=0", "cell7=0", "cell8=1", "cell9=1");
    expect(
      new LutParts(4, LUT_PART_KINDS).badAt(parseSite("x1y1.lut0"), chipWithDefects(named)),
    ).toEqual(named);
  });
});
