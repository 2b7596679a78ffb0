/**
 * The Virtex-II Pro slice of Tzilis et al. (2010), as their Table III implies it: two LUTs, the
 * multiplexers FX and F5, one that routes each of Y and X, and one before each flip-flop.
 */
import { range } from "../../../base/arrays";
import type { Bit } from "../../../formats/resource-name";
import { outputAt } from "../../netlist/truth-table";
import type { CellWire, DegradedMode, Levels, TestPhase } from "./cell";
import {
  addressing,
  addressLines,
  allOnes,
  generatorTable,
  marchSteps,
  marchTable,
  type TestedCell,
} from "./patterns";

const LUT_SIZE = 4;
const [G_LINES, F_LINES] = ["G", "F"].map((lut) => addressLines(lut, LUT_SIZE));

type WhenStuck = (level: Bit) => DegradedMode;

const leaves =
  (restriction: string): WhenStuck =>
  () => ({ restriction });
const input = (name: string, whenStuck?: WhenStuck): CellWire => ({
  kind: "input",
  name,
  whenStuck,
});
const wire = (name: string, from: string, whenStuck: WhenStuck): CellWire => ({
  kind: "wire",
  name,
  from,
  whenStuck,
});

function lut(name: "G" | "F", address: readonly string[]): CellWire[] {
  const withoutLine = (line: string): WhenStuck =>
    leaves(`${name}-LUT has three inputs, without ${line}`);
  return [
    input(`${name}SHIFTIN`, leaves(`${name}-LUT cannot shift`)),
    ...address.map((line) => input(line, withoutLine(line))),
    {
      kind: "lut",
      name: `${name}D`,
      address,
      shiftIn: `${name}SHIFTIN`,
      enable: "ENABLE",
      whenCellStuck: (cell, level) => ({
        restriction: `Cell ${cell} of ${name}-LUT must hold ${level}`,
      }),
      whenStuck: leaves(`${name}-LUT is lost`),
    },
  ];
}

/** FX or F5, which joins two functions under a select line of the slice. */
function wideMux(
  name: "FX" | "F5",
  inputs: (lost: WhenStuck) => readonly [CellWire, CellWire],
): CellWire[] {
  const lost = leaves(`MUX${name} and output ${name} are lost`);
  const [low, high] = inputs(lost);
  return [
    low,
    high,
    input(`${name}CTRL`, lost),
    {
      kind: "mux",
      name: `${name}OUT`,
      select: `${name}CTRL`,
      from: [low.name, high.name],
      whenStuck: lost,
    },
    wire(name, `${name}OUT`, leaves(`Output ${name} is lost`)),
  ];
}

/** The output Y or X with its two sources, and the flip-flop that takes either that or BY or BX. */
function outputStage(name: "Y" | "X", wide: string, own: string): CellWire[] {
  const onlyFrom = [
    leaves(`${name} can come only from ${wide}`),
    leaves(`${name} can come only from ${own}`),
  ];
  const onlyBy = [
    leaves(`${name}Q can take only ${name}`),
    leaves(`${name}Q can take only B${name}`),
  ];
  const lost = leaves(`${name}Q is lost`);
  const [select, dSelect] = [`MUXCTRL${name}`, `D${name}CTRL`];
  return [
    wire(`${name}MUX1`, wide, onlyFrom[1]),
    wire(`${name}MUX2`, own, onlyFrom[0]),
    input(select, (level) => onlyFrom[level](level)),
    {
      kind: "mux",
      name,
      select,
      from: [`${name}MUX1`, `${name}MUX2`],
      whenStuck: leaves(`Output ${name} is lost, and ${name}Q can take only B${name}`),
    },
    wire(`D${name}`, name, onlyBy[1]),
    input(`B${name}`),
    input(dSelect, (level) => onlyBy[level](level)),
    {
      kind: "mux",
      name: `${name}D`,
      select: dSelect,
      from: [`D${name}`, `B${name}`],
      whenStuck: lost,
    },
    { kind: "flipFlop", name: `${name}Q`, from: `${name}D`, whenStuck: lost },
  ];
}

const WIRES = [
  input("ENABLE", leaves("Neither LUT can shift")),
  ...lut("G", G_LINES),
  ...lut("F", F_LINES),
  ...wideMux("FX", (lost) => [input("FXINA", lost), input("FXINB", lost)]),
  ...wideMux("F5", (lost) => [wire("F5IN1", "GD", lost), wire("F5IN2", "FD", lost)]),
  ...outputStage("Y", "FXOUT", "GD"),
  ...outputStage("X", "F5OUT", "FD"),
];

const registered = ["YQ", "XQ"];

/** The two LUTs always hold opposite tables, so that every multiplexer has opposite inputs. */
const opposite = (f: bigint): TestPhase["tables"] => ({ FD: f, GD: f ^ allOnes(LUT_SIZE) });
const reading = (address: number): Levels => ({
  ...addressing(G_LINES, address),
  ...addressing(F_LINES, address),
});

/** Makes FX give `level`, by each of its inputs in turn. */
function drivingFx(level: number, cycle: number): Levels {
  const select = (cycle >> 1) & 1;
  return { FXCTRL: select, FXINA: level ^ select, FXINB: 1 ^ level ^ select };
}

function generatorPhases(): TestPhase[] {
  const table = generatorTable(LUT_SIZE);
  const addresses = range(0, 2 ** LUT_SIZE);
  // In both phases Y and X give this, and all that they do not select gives the opposite.
  const levelAt = (address: number): number => Number(outputAt(table, address));
  const first = addresses.map((address) => {
    const [level, other] = [levelAt(address), 1 - levelAt(address)];
    return { ...reading(address), ...drivingFx(level, address), F5CTRL: 0, BY: other, BX: other };
  });
  // While F5 selects F, X cannot show which of the two it takes. Two more cycles tell.
  const second = [...addresses, 0, 1].map((address, cycle) => {
    const [level, other] = [levelAt(address), 1 - levelAt(address)];
    const F5CTRL = Number(cycle < addresses.length);
    return { ...reading(address), ...drivingFx(other, cycle), F5CTRL, BY: other, BX: level };
  });
  return [
    { tables: opposite(table), settings: { MUXCTRLX: 1 }, registered, vectors: first },
    {
      tables: opposite(table ^ allOnes(LUT_SIZE)),
      settings: { MUXCTRLY: 1, DYCTRL: 1, DXCTRL: 1 },
      registered,
      vectors: second,
    },
  ];
}

const MARCH: TestPhase = {
  tables: opposite(marchTable(LUT_SIZE)),
  settings: { MUXCTRLY: 1, MUXCTRLX: 1 },
  shifts: true,
  registered,
  vectors: marchSteps(LUT_SIZE).map(({ address, shiftIn, enable }, cycle) => ({
    ...reading(address),
    ...drivingFx(cycle & 1, cycle),
    ...{ ENABLE: enable, FSHIFTIN: shiftIn, GSHIFTIN: 1 - shiftIn },
    ...{ F5CTRL: cycle & 1, BY: cycle & 1, BX: cycle & 1 },
  })),
};

/** Sets each configured multiplexer the other way, and passes both levels through it. */
const OTHER_SETTINGS: TestPhase = {
  tables: opposite(0b01n),
  settings: { DYCTRL: 1, DXCTRL: 1 },
  isOnlyIfSound: true,
  registered,
  vectors: [0, 1].map((address) => ({
    ...reading(address),
    ...drivingFx(1 - address, 0),
    ...{ BY: address, BX: 1 - address },
  })),
};

export const SLICE: TestedCell = {
  cell: { wires: WIRES, outputs: ["FX", "Y", "YQ", "F5", "X", "XQ"] },
  phases: { fg: generatorPhases(), sr: [MARCH], sr2: [MARCH, OTHER_SETTINGS] },
};
