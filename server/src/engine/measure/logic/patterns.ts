/** What the methods of Tzilis et al. (2010) apply to one LUT, for any number of inputs. */
import { range } from "../../../base/arrays";
import { tableOf } from "../../netlist/truth-table";
import type { Levels, LogicCell, TestPhase } from "./cell";

/** A cell, with the phases by which each method tests it. */
export interface TestedCell {
  readonly cell: LogicCell;
  readonly phases: Readonly<Record<"fg" | "sr" | "sr2", readonly TestPhase[]>>;
}

/** Section III-A, from address 0. It shows each stuck address line, and gives a flip-flop 10011. */
const FG_PATTERN = "1001110001111111";

export const allOnes = (lutSize: number): bigint => (1n << BigInt(2 ** lutSize)) - 1n;

/** A larger LUT repeats the pattern, and each further address bit inverts it. */
export function generatorTable(lutSize: number): bigint {
  const isOdd = (word: number): boolean => word > 0 && !isOdd(word & (word - 1));
  return tableOf(lutSize, (cell) => (FG_PATTERN[cell % 16] === "1") !== isOdd(cell >> 4));
}

export function addressLines(prefix: string, lutSize: number): string[] {
  return range(0, lutSize).map((bit) => `${prefix}${bit}`);
}

export function addressing(lines: readonly string[], address: number): Levels {
  return Object.fromEntries(lines.map((line, bit) => [line, (address >> bit) & 1]));
}

export interface MarchStep {
  readonly address: number;
  readonly shiftIn: number;
  readonly enable: number;
}

/** The register starts with a 1 in its last cell alone. */
export const marchTable = (lutSize: number): bigint => 1n << BigInt(2 ** lutSize - 1);

/**
 * Section III-B. Four cycles check the enable and the shift input. Then 01100 passes through every
 * cell, which is read after its second 1, and later after two 0s. A lone 1 runs ahead of that second
 * reading, for the one address fault that the first cannot show.
 */
export function marchSteps(lutSize: number): MarchStep[] {
  const cells = range(0, 2 ** lutSize);
  const last = cells.length - 1;
  const reads = [last, 0, last, 0, 0, ...cells, 0, ...cells];
  const ones = [0, 3, 4, 3 + cells.length];
  return reads.map((address, cycle) => ({
    address,
    shiftIn: Number(ones.includes(cycle)),
    enable: Number(cycle > 0),
  }));
}
