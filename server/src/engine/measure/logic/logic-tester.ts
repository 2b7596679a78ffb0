/**
 * Finds the defects of one logic element, which may have several.
 *
 * Invariant: it only configures the element, drives its inputs and reads its output. It reports
 * what explains every response, and else that the element is lost.
 */
import { range } from "../../../base/arrays";
import { type Bit, BITS, type LutPart } from "../../../formats/resource-name";
import { cellsBelow, maskOf, muxCount } from "../../netlist/mux-tree";
import { column, dependsOn, outputAt, tableOf } from "../../netlist/truth-table";
import {
  type CellFault,
  type DegradedMode,
  type LogicCell,
  type Responses,
  simulateCell,
  type TestPhase,
} from "./cell";
import { Diagnosis, joinResponses } from "./diagnosis";
import { readingPhase, testedElement } from "./element";
import { allOnes, type TestedCell } from "./patterns";

/** Configures one element, and runs a phase on it. */
export type ElementProbe = (phase: TestPhase) => Responses;

export interface ElementVerdict {
  /** Empty for a sound element. */
  readonly defects: readonly NonNullable<DegradedMode["defect"]>[];
  /** By the method's tree, by reading several faults from the further tables, or not at all. */
  readonly explained: "tree" | "tables" | "no";
}

const SOUND: ElementVerdict = { defects: [], explained: "tree" };
const VERDICTS_KEPT = 10_000;
const DEAD_FLIP_FLOP: CellFault = { wire: "q", level: 0 };

/** How a LUT's part shows in the element's circuit. */
export function cellFaultOf(part: LutPart): CellFault {
  return part.kind === "lut-ff" ? DEAD_FLIP_FLOP : { wire: "lut", part };
}

export class LogicTester {
  readonly cell: LogicCell;
  readonly diagnosis: Diagnosis;
  /** The method's own, and then the further tables. */
  readonly phases: readonly TestPhase[];
  private readonly ownPhases: number;
  private readonly sound: readonly Responses[];
  /** By all the responses. */
  private readonly verdicts = new Map<string, ElementVerdict>();

  constructor(
    private readonly lutSize: number,
    method: keyof TestedCell["phases"],
  ) {
    const { cell, phases } = testedElement(lutSize);
    this.cell = cell;
    this.diagnosis = new Diagnosis(cell, phases[method]);
    this.ownPhases = phases[method].length;
    // A table that equals one address bit makes every multiplexer of that level switch. With several
    // faults, a stuck cell could hide that, so each is also read inverted, as is a constant.
    const ones = allOnes(lutSize);
    const tables = [0n, ...range(0, lutSize).map((bit) => column(lutSize, bit))];
    this.phases = [
      ...phases[method],
      ...tables
        .flatMap((table) => [table, table ^ ones])
        .map((table) => readingPhase(table, lutSize)),
      readingPhase(ones, lutSize, true),
    ];
    this.sound = this.phases.map((phase) => simulateCell(cell, [], phase));
  }

  test(probe: ElementProbe): ElementVerdict {
    const responses = this.phases.map(probe);
    if (responses.every((given, phase) => areSame(given, this.sound[phase]))) return SOUND;
    const key = responses.map((phase) => String.fromCharCode(...phase)).join("");
    const verdict = this.verdicts.get(key) ?? this.explain(responses);
    if (this.verdicts.size < VERDICTS_KEPT) this.verdicts.set(key, verdict);
    return verdict;
  }

  private explain(responses: readonly Responses[]): ElementVerdict {
    const explains = (faults: readonly CellFault[]): boolean =>
      this.phases.every((phase, at) =>
        areSame(simulateCell(this.cell, faults, phase), responses[at]),
      );

    // Faults that no pattern tells apart each add their restriction.
    const { faults } = this.diagnosis.classOf(joinResponses(responses.slice(0, this.ownPhases)));
    const defects = faults.flatMap((fault) => (explains([fault]) ? (fault.mode.defect ?? []) : []));
    if (defects.includes("lut")) return { defects: ["lut"], explained: "tree" };
    if (defects.length > 0) return { defects: [...new Set(defects)], explained: "tree" };

    const read = responses
      .slice(this.ownPhases, -1)
      .map((phase) => tableOf(this.lutSize, (address) => phase[address] === 1));
    for (const stuckLines of this.possibleStuckLines(read)) {
      const parts = [...this.readCellsAndMuxes(read, stuckLines), ...stuckLines];
      for (const guess of [parts, [...parts, partOf("lut-ff", 0)]])
        if (explains(guess.map(cellFaultOf))) return { defects: guess, explained: "tables" };
    }
    return { defects: ["lut"], explained: "no" };
  }

  /** Each line that no response depends on may be stuck at either level, or not at all. */
  private possibleStuckLines(read: readonly bigint[]): LutPart[][] {
    return range(0, this.lutSize)
      .filter((line) => read.every((table) => !dependsOn(table, this.lutSize, line)))
      .reduce<LutPart[][]>(
        (guesses, line) =>
          guesses.flatMap((guess) => [
            guess,
            ...BITS.map((level) => [...guess, partOf("lut-input", line, level)]),
          ]),
        [[]],
      );
  }

  /** From the root down. What lies below a failed multiplexer, or behind a stuck line, cannot be seen. */
  private readCellsAndMuxes(read: readonly bigint[], stuckLines: readonly LutPart[]): LutPart[] {
    const { lutSize } = this;
    const [zeros, ones] = read;
    let visible = stuckLines.reduce(
      (cells, { index, stuckAt }) =>
        cells & (stuckAt ? column(lutSize, index) : ~column(lutSize, index)),
      allOnes(lutSize),
    );
    const muxes: LutPart[] = [];
    for (let mux = muxCount(lutSize) - 1; mux > 0; mux--) {
      const run = cellsBelow(lutSize, mux);
      const below = maskOf(run) & visible;
      const at = 2 * Math.log2(run.count);
      const [plain, inverted] = [read[at] & below, read[at + 1] & below];
      const holdsConstants = (zeros & below) === 0n && (ones & below) === below;
      if (below === 0n || !holdsConstants || plain !== inverted) continue;
      muxes.unshift(partOf("lut-mux", mux, plain === 0n ? 0 : 1));
      visible &= ~below;
    }
    const stuck = range(0, 2 ** lutSize).filter((cell) =>
      outputAt(visible & (zeros | ~ones), cell),
    );
    return [
      ...muxes,
      ...stuck.map((cell) => partOf("lut-cell", cell, outputAt(zeros, cell) ? 1 : 0)),
    ];
  }
}

function areSame(a: Responses, b: Responses): boolean {
  return a === b || a.every((word, cycle) => word === b[cycle]);
}

function partOf(kind: LutPart["kind"], index: number, stuckAt?: Bit): LutPart {
  return { kind, site: 0, index, stuckAt };
}
