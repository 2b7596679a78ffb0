/**
 * A LUT as a tree of two-way multiplexers, numbered as by DeHon and Mehta (2013): from 1, level by
 * level, starting at the cells. Input 0 selects at the cells, and the last input at the root.
 */
import { range } from "../../base/arrays";
import { outputAt, tableOf } from "./truth-table";

/** A run of a LUT's cells, whose length is a power of two. */
export interface CellRun {
  readonly first: number;
  readonly count: number;
}

/** With the root. */
export const muxCount = (lutSize: number): number => 2 ** lutSize - 1;

export function cellsBelow(lutSize: number, mux: number): CellRun {
  let [rank, count] = [mux - 1, 2];
  for (let inLevel = 1 << (lutSize - 1); rank >= inLevel; inLevel >>= 1, count *= 2)
    rank -= inLevel;
  return { first: rank * count, count };
}

export function maskOf({ first, count }: CellRun): bigint {
  return ((1n << BigInt(count)) - 1n) << BigInt(first);
}

/** Equation 4: whether the cells below a multiplexer agree, so that it never has to switch. */
function toleratesMux(table: bigint, lutSize: number, mux: number): boolean {
  const mask = maskOf(cellsBelow(lutSize, mux));
  return (table & mask) === 0n || (table & mask) === mask;
}

export function neededMuxes(table: bigint, lutSize: number): number[] {
  return range(1, muxCount(lutSize) + 1).filter((mux) => !toleratesMux(table, lutSize, mux));
}

/** A function of fewer inputs, repeated over those that it leaves unused. */
export function fillLut(table: bigint, inputs: number, lutSize: number): bigint {
  return inputs >= lutSize
    ? table
    : tableOf(lutSize, (cell) => outputAt(table, cell % 2 ** inputs));
}
