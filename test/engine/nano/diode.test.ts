import { describe, expect, test } from "vitest";
import { range, sum } from "../../../server/src/base/arrays";
import { valueOrThrow } from "../../../server/src/base/diagnostic";
import { UNWATCHED } from "../../../server/src/base/progress";
import { Random } from "../../../server/src/base/random";
import {
  nanoChipWith,
  PERFECT_CHIP,
  simulatedNanoChip,
  worksOn,
} from "../../../server/src/engine/nano/diode/chip";
import { DeviceDistances } from "../../../server/src/engine/nano/diode/distances";
import { connectivityOf, diodeFabricOf } from "../../../server/src/engine/nano/diode/fabric";
import { mapAroundDefects, mapToDiodes } from "../../../server/src/engine/nano/diode/flows";
import { LiveLayout } from "../../../server/src/engine/nano/diode/layout";
import { diodeLogicOf } from "../../../server/src/engine/nano/diode/logic";
import { readGrid } from "../../../server/src/engine/nano/diode/read-back";
import { NanoblockSites } from "../../../server/src/engine/nano/diode/sites";
import { cheapestCover } from "../../../server/src/engine/nano/diode/two-level";
import { netlistToBlif } from "../../../server/src/engine/netlist/write-blif";
import { parseNanoDefect } from "../../../server/src/formats/nano/defects";
import { writeGrid } from "../../../server/src/formats/nano/grid";
import { parseGrid } from "../../../server/src/formats/nano/parse-grid";
import { COLUMN, parseWire, ROW } from "../../../server/src/formats/nano/wires";
import { edited, markChecker } from "../../support/marked";
import { recountGrid } from "../../support/nano-checkers";
import { NAND_GRID, randomBlif } from "../../support/nano-samples";
import { behaviour, model, netlistOf, outputsOf } from "../netlist/simulate";

const OPTIONS = {
  side: 12,
  rows: 100,
  columns: 100,
  flow: "integrated",
  functionsPerBlock: 1,
  effort: 0.05,
  seed: 1,
};

function mapped(blif, given = {}) {
  const options = { ...OPTIONS, ...given };
  const logic = diodeLogicOf(netlistOf(blif), given.complements ?? "dual");
  const result = mapToDiodes(logic, options, UNWATCHED);
  const around = (chip) => mapAroundDefects(logic, result.layout, chip, options, UNWATCHED);
  return { ...result, around, text: result.grid && writeGrid(result.grid) };
}

const readBack = (text) => netlistToBlif(valueOrThrow(readGrid({ path: "g", text })).netlist);

function expectSound(blif, { grid, layout }) {
  const text = writeGrid(grid);
  const recount = recountGrid(text);
  expect(recount.problems).toEqual([]);
  expect(recount.diodes + recount.switches).toBe(layout.devices);
  expect(parseGrid({ path: "g", text }).diagnostics).toEqual([]);
  expect(outputsOf(readBack(text))).toEqual(outputsOf(blif));
  return recount;
}

describe("the fabric", () => {
  test("a corner lacks inputs, and the one opposite lacks outputs", () => {
    const { sends, receives } = connectivityOf(
      diodeFabricOf({ side: 8, rows: 1, columns: 1 }, PERFECT_CHIP),
    );
    expect([sends[0], receives[0], sends[63], receives[63]]).toEqual([1, 0, 0, 1]);
  });

  test("the table of distances never exceeds a search, and equals it away from the border", () => {
    const { next, capacity } = diodeFabricOf({ side: 15, rows: 1, columns: 1 }, PERFECT_CHIP);
    const { table, from, to } = DeviceDistances.forSide(15);
    const isInner = (bundle) =>
      [(bundle >> 1) % 15, Math.floor(bundle / 30)].every((at) => at >= 4 && at < 11);
    for (const start of range(0, capacity.length).filter((bundle) => capacity[bundle])) {
      const devices = new Map([[start, 0]]);
      for (const [bundle, spent] of devices)
        for (const after of next.subarray(3 * bundle, 3 * bundle + 3))
          if (after >= 0 && !devices.has(after)) devices.set(after, spent + 1);
      const wrong = [...devices].filter(([end, spent]) => {
        const listed = table[from[start] + to[end]];
        return isInner(start) && isInner(end) ? listed !== spent : listed > spent;
      });
      expect(wrong).toEqual([]);
    }
  });
});

describe("logic", () => {
  const AB_CD = model("a b c d", "y", ".names a b c d y", "11-- 1", "--11 1");

  /** The diodes in the block of ab + cd, when each input comes in on the given axis. */
  function diodesOfSum(axis) {
    const logic = diodeLogicOf(netlistOf(AB_CD), "dual");
    const fabric = diodeFabricOf({ side: 9, rows: 9, columns: 9 }, PERFECT_CHIP);
    const sites = new NanoblockSites(fabric, logic.cells, 1);
    sites.placeInZigzag();
    const block = 4 * 9 + 4;
    sites.restore(
      sites.blockOf.map((home, cell) => (logic.cells[cell].kind === "logic" ? block : home)),
    );
    const layout = new LiveLayout(logic, fabric, sites, new Random(1), Uint8Array.of(ROW));
    const ownDiodes = layout.devices;
    const turns = logic.signals.map(({ driver }, signal) => {
      if (logic.cells[driver.cell].kind !== "input") return 0;
      // Closes the switch block on the other side: to the north for rows, and to the west for columns.
      expect(layout.reroute(signal, { blocked: [axis === ROW ? block - 9 : block - 1] })).toBe(
        true,
      );
      const tree = layout.trees[signal];
      return tree.filter(
        (bundle, at) => at % 2 === 0 && bundle >> 1 === block && tree[at + 1] >> 1 === block,
      ).length;
    });
    return ownDiodes + sum(turns);
  }

  test("ab + cd takes 6 diodes with horizontal inputs, and 10 with vertical ones", () => {
    expect([diodesOfSum(ROW), diodesOfSum(COLUMN)]).toEqual([6, 10]);
  });

  test("a cover gives its function, and has no term or literal to spare", () => {
    const tableOf = (terms) =>
      sum(
        range(0, 16).map(
          (row) =>
            +terms.some((term) =>
              term.every((literal) => ((row >> (literal >> 1)) & 1) !== literal % 2),
            ) *
            2 ** row,
        ),
      );
    for (let table = 0; table < 2 ** 16; table += 257 + (table % 13)) {
      const cover = cheapestCover(table, 4);
      expect(tableOf(cover)).toBe(table);
      cover.forEach((term, at) => {
        expect(tableOf(cover.toSpliced(at, 1))).not.toBe(table);
        for (const dropped of term.keys())
          expect(tableOf(cover.with(at, term.toSpliced(dropped, 1)))).not.toBe(table);
      });
    }
  });

  test("a complement is built only where it is read, and never with free complements", () => {
    const netlist = netlistOf(
      model("a b c", "y", ".names a b n", "11 1", ".names n c y", "10 1", "01 1"),
    );
    expect(diodeLogicOf(netlist, "dual").gates).toHaveLength(3);
    expect(diodeLogicOf(netlist, "free").gates).toHaveLength(2);
    expect(diodeLogicOf(netlistOf(AB_CD), "dual").signals).toHaveLength(5);
  });
});

describe("the flows", () => {
  test.each(range(0, 12))(
    "random circuit %i reads back from its crosspoints, at the count reported",
    (seed) => {
      const blif = randomBlif(14, seed);
      const options = {
        flow: ["initial", "separate", "integrated"][seed % 3],
        complements: ["dual", "free"][seed % 2],
        functionsPerBlock: seed < 8 ? 1 : 3,
        seed,
      };
      expectSound(blif, mapped(blif, options));
    },
  );

  test("each flow does no worse than the one before, and repeats with its seed", () => {
    const blif = randomBlif(14, 5);
    const [initial, separate, integrated] = ["initial", "separate", "integrated"].map((flow) =>
      mapped(blif, { flow, effort: 0.3 }),
    );
    expect(separate.layout.devices).toBeLessThan(initial.layout.devices);
    expect(integrated.layout.devices).toBeLessThan(separate.layout.devices);
    expect(mapped(blif, { effort: 0.3 }).text).toBe(integrated.text);
  });

  test("functions in one block share a subfunction without a switch", () => {
    const blif = randomBlif(14, 3);
    const switches = (functionsPerBlock) =>
      expectSound(blif, mapped(blif, { functionsPerBlock })).switches;
    expect(switches(8)).toBeLessThan(0.7 * switches(1));
  });

  test("constants, plain wires and unused inputs map", () => {
    const blif = model(
      "a b unused",
      "one zero a copy not",
      ".names one",
      "1",
      ".names zero",
      ".names b copy",
      "1 1",
      ".names b not",
      "0 1",
    );
    for (const complements of ["dual", "free"]) expectSound(blif, mapped(blif, { complements }));
  });

  test("latches keep their names, first values and clocks, also one that logic makes", () => {
    const lines = [
      ".latch d p re clk 1",
      ".latch d q fe gated 0",
      ".latch p r 2",
      ".names a p r d",
      "10- 1",
      "0-0 1",
      ".names clk a gated",
      "11 1",
    ];
    const blif = model("a clk", "q r", ...lines);
    const described = (text) => {
      const netlist = netlistOf(text);
      const of = (net) => net >= 0 && behaviour(netlist, net, ["a", "clk", "p", "q", "r"]);
      return netlist.latches.map(({ input, output, clock, ...rest }) => [
        netlist.netNames[output],
        of(input),
        of(clock),
        rest,
      ]);
    };
    expect(described(readBack(mapped(blif).text))).toEqual(described(blif));
  });

  test("narrow nanoblocks are respected, and only a proof says that they are too narrow", () => {
    const blif = randomBlif(14, 5);
    expect(recountGrid(mapped(blif).text).maxRows).toBeGreaterThan(9);
    const narrow = expectSound(blif, mapped(blif, { rows: 9, columns: 12, effort: 0.3 }));
    expect(narrow.maxRows).toBeLessThanOrEqual(9);
    expect(mapped(blif, { rows: 8, columns: 12 }).outcome).toBe("does not fit");
    const crowded = mapped(blif, { rows: 9, columns: 12, flow: "initial" });
    expect([crowded.outcome, crowded.grid]).toEqual(["undecided", undefined]);
  });

  test.each([1, 2, 3, 4])("a grid of side %i is too small", (side) => {
    expect(mapped(randomBlif(14, 5), { side }).outcome).toBe("does not fit");
  });
});

test("the independent recount notices each kind of mistake", () => {
  const problemsWith = (line) =>
    recountGrid(edited(NAND_GRID, "end\n", `${line}\nend\n`)).problems.join();
  expect(problemsWith("")).toBe("");
  expect(problemsWith("switch x1y1.r0 x0y0.c3")).toContain("no switch");
  expect(problemsWith("diode x1y1.r0 x2y2.c3")).toContain("no diode");
  expect(problemsWith("diode x1y1.r0 x1y1.c4")).toContain("too few wires");
  expect(problemsWith("switch x1y1.r0 x2y2.c1")).toContain("enters x2y2 twice");
});

describe("read-back", () => {
  const check = markChecker("g", readGrid);

  test("diodes onto a row are an OR, and a pad's second wire is its complement", () => {
    expect(outputsOf(readBack(NAND_GRID))).toEqual(["11101110"]);
  });

  test("without any one of its diodes, a sum of products is another function", () => {
    const blif = model("a b c d", "y", ".names a b c d y", "10-- 1", "-011 1", "01-0 1");
    const lines = mapped(blif).text.split("\n");
    const diodes = [...lines.keys()].filter((at) => lines[at].startsWith("diode"));
    expect(diodes.length).toBeGreaterThan(8);
    for (const at of diodes)
      expect(outputsOf(readBack(lines.toSpliced(at, 1).join("\n")))).not.toEqual(outputsOf(blif));
  });

  test("a loop is refused, whether through gates or only through switches", () => {
    const ring = ["x0y2.r1 x0y2.c1", "x0y2.c1 x1y1.r2", "x1y1.r2 x1y1.c2", "x1y1.c2 x0y2.r1"];
    const lines = ring.map((ends, at) => `${at % 2 ? "switch" : "diode"} ${ends}\n`).join("");
    check(
      "nanogrid-loop",
      edited(NAND_GRID, "end\n", `${lines.replace("x0y2.c1", "«x0y2.c1»")}end\n`),
    );
  });

  test("an output may share a latch's name only if that latch drives it", () => {
    check("nanogrid-conflict", edited(NAND_GRID, "output y", "output «q»"));
  });
});

describe("defects", () => {
  const blif = randomBlif(14, 7);
  const base = mapped(blif, { side: 16, rows: 24, columns: 24 });

  test("a mapping avoids the very resources that it used before", () => {
    const { blocks, wires, crosspoints } = recountGrid(base.text);
    const names = [
      ...[...blocks].filter((_, at) => at % 9 === 0),
      ...[...wires].filter((_, at) => at % 5 === 0),
      ...crosspoints,
    ];
    const chip = nanoChipWith(names.map(parseNanoDefect));
    expect(worksOn(base.grid, chip)).toBe(false);
    const after = expectSound(blif, base.around(chip));
    const used = new Set([
      ...after.blocks,
      ...after.wires,
      ...after.crosspoints,
      ...after.crosspoints.map((ends) => ends.split(">").reverse().join(">")),
    ]);
    expect(names.filter((name) => used.has(name))).toEqual([]);
  });

  test("simulated chips are mapped around, until too little of them is left", () => {
    const chipAt = (rate, chip) =>
      simulatedNanoChip({ rate, kinds: ["block", "wire", "crosspoint"], seed: 1 }, chip);
    for (const chip of range(0, 8).map((number) => chipAt(0.05, number))) {
      const mapping = base.around(chip);
      expectSound(blif, mapping);
      expect(worksOn(mapping.grid, chip)).toBe(true);
    }
    expect(base.around(chipAt(0.6, 0)).outcome).toBe("undecided");
    expect(base.around(chipAt(0.97, 0)).outcome).toBe("does not fit");
  });

  test("a chip is bad at its rate, and a higher rate only adds defects", () => {
    const open = (rate) => {
      const chip = simulatedNanoChip({ rate, kinds: ["crosspoint"], seed: 1 }, 3);
      return range(0, 10_000).filter((at) =>
        chip.isOpen(parseWire(`x2y2.r${at % 100}`), parseWire(`x2y2.c${Math.floor(at / 100)}`)),
      );
    };
    expect(open(0.1).length / 10_000).toBeCloseTo(0.1, 1.7);
    expect(open(0.2)).toEqual(expect.arrayContaining(open(0.1)));
  });
});
