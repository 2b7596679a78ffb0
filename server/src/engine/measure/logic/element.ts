/** Our logic element: a LUT, a flip-flop, and a configured multiplexer that picks one for the output. */
import { range } from "../../../base/arrays";
import type { Bit } from "../../../formats/resource-name";
import type { CellWire, DegradedMode, TestPhase } from "./cell";
import {
  addressing,
  addressLines,
  allOnes,
  generatorTable,
  marchSteps,
  marchTable,
  type TestedCell,
} from "./patterns";

const LOST: DegradedMode = { restriction: "The element is lost", defect: "lut" };
const NO_FLIP_FLOP: DegradedMode = {
  restriction: "The flip-flop is lost",
  defect: { kind: "lut-ff", index: 0 },
};
const NO_SHIFT: DegradedMode = { restriction: "The LUT cannot shift" };

/** Real elements have no shift mode. It is here for the methods that assume one. */
function wiresOf(lutSize: number): CellWire[] {
  const address = addressLines("in", lutSize);
  const withoutLine = (index: number, stuckAt: Bit): DegradedMode => ({
    restriction: `Input ${index} must be idle`,
    defect: { kind: "lut-input", index, stuckAt },
  });
  return [
    { kind: "input", name: "enable", whenStuck: () => NO_SHIFT },
    { kind: "input", name: "shiftIn", whenStuck: () => NO_SHIFT },
    ...address.map((name, index): CellWire => ({
      kind: "input",
      name,
      whenStuck: (level) => withoutLine(index, level),
    })),
    {
      kind: "lut",
      name: "lut",
      address,
      shiftIn: "shiftIn",
      enable: "enable",
      whenCellStuck: (index, stuckAt) => ({
        restriction: `Cell ${index} must hold ${stuckAt}`,
        defect: { kind: "lut-cell", index, stuckAt },
      }),
      whenStuck: () => LOST,
    },
    // A defect map cannot say that only the flip-flop is left.
    { kind: "wire", name: "bypass", from: "lut", whenStuck: () => LOST },
    { kind: "wire", name: "d", from: "lut", whenStuck: () => NO_FLIP_FLOP },
    { kind: "flipFlop", name: "q", from: "d", whenStuck: () => NO_FLIP_FLOP },
    { kind: "input", name: "registered", whenStuck: (level) => (level ? LOST : NO_FLIP_FLOP) },
    {
      kind: "mux",
      name: "out",
      select: "registered",
      from: ["bypass", "q"],
      whenStuck: () => LOST,
    },
  ];
}

/** Reads every address of a table. Through the flip-flop, that takes one more cycle. */
export function readingPhase(table: bigint, lutSize: number, isRegistered = false): TestPhase {
  const lines = addressLines("in", lutSize);
  const registered = Number(isRegistered);
  const vectors = range(0, 2 ** lutSize + registered).map((address) => addressing(lines, address));
  return {
    tables: { lut: table },
    settings: { registered },
    registered: isRegistered ? ["out"] : [],
    vectors,
  };
}

/** It has one output, so a phase sees either the flip-flop or the way around it. */
export function testedElement(lutSize: number): TestedCell {
  const table = generatorTable(lutSize);
  const lines = addressLines("in", lutSize);
  const steps = marchSteps(lutSize).map(({ address, ...pins }) => ({
    ...addressing(lines, address),
    ...pins,
  }));
  const march: TestPhase = {
    tables: { lut: marchTable(lutSize) },
    settings: { registered: 1 },
    shifts: true,
    registered: ["out"],
    vectors: [...steps, {}],
  };
  const bypass = readingPhase(0b01n, lutSize);
  return {
    cell: { wires: wiresOf(lutSize), outputs: ["out"] },
    phases: {
      fg: [readingPhase(table, lutSize), readingPhase(table ^ allOnes(lutSize), lutSize, true)],
      sr: [march],
      sr2: [march, { ...bypass, isOnlyIfSound: true, vectors: bypass.vectors.slice(0, 2) }],
    },
  };
}
