/**
 * A trace's fetches, in a short form that gives the same misses under LRU for every layout and chip
 * (after Ishihara and Fallah, Section III-B).
 *
 * - A visit is a stay in one function, over code too short to conflict with itself. Each set then
 *   sees one block at most, so only which bytes were fetched matters, not how often or in what order.
 * - A round of visits leaves LRU as the round before it did, so the second stands for all later ones.
 * - A set without ways misses on every fetch in any order, and is judged by how often each instruction ran.
 */
import { IntList } from "../../../base/arrays";
import { type Accesses, FETCH } from "../../../formats/memory/trace/accesses";
import type { CodePiece, ProgramLayout } from "./program-layout";

/** In place of a piece: code that no order moves. Its offsets are addresses. */
export const UNMOVED = -1;
const LONGEST_ROUND = 128;

/** Bytes of one piece, from `start` up to, but without, `end`. */
export interface CodeRun {
  readonly piece: number;
  readonly start: number;
  readonly end: number;
}

export interface FetchProfile {
  readonly instructions: readonly (CodeRun & { readonly fetches: number })[];
  readonly visits: readonly (readonly CodeRun[])[];
  /** Numbers of visits, and how many times the misses of each count. */
  readonly sequence: Int32Array;
  readonly weights: Float64Array;
}

interface Lines {
  readonly sets: number;
  readonly blockBytes: number;
}

/** Equation 4: whether so many bytes have a set for each block, from any multiple of `unit`. */
export function fitsAnywhere(bytes: number, { sets, blockBytes }: Lines, unit: number): boolean {
  return bytes <= blockBytes * (sets - 1) + Math.min(unit, blockBytes);
}

interface Instruction extends CodeRun {
  fetches: number;
  lastVisit: number;
}

export class FetchRecorder {
  private readonly bySizeAndAddress: Map<number, Instruction>[] = [];
  private readonly byAddress: readonly (CodePiece & { readonly piece: number })[];
  private readonly visitNumbers = new Map<string, number>();
  private readonly visits: CodeRun[][] = [];
  private readonly sequence = new IntList();
  private current: Instruction[] = [];
  private start = 0;
  private end = 0;

  constructor(
    private readonly layout: ProgramLayout,
    private readonly lines: Lines,
  ) {
    this.byAddress = layout.pieces
      .map(({ address, size }, piece) => ({ address, size, piece }))
      .sort((a, b) => a.address - b.address);
  }

  get visitCount(): number {
    return this.sequence.length;
  }

  add({ kinds, highs, lows, sizes, length }: Accesses): void {
    for (let at = 0; at < length; at++) {
      if (kinds[at] !== FETCH) continue;
      const instruction = this.instructionAt(
        (highs[at] >>> 0) * 2 ** 32 + (lows[at] >>> 0),
        sizes[at],
      );
      instruction.fetches++;
      if (!this.extendVisit(instruction)) {
        this.endVisit();
        [this.start, this.end] = [instruction.start, instruction.end];
      }
      if (instruction.lastVisit !== this.sequence.length) this.current.push(instruction);
      instruction.lastVisit = this.sequence.length;
    }
  }

  finish(): FetchProfile {
    this.endVisit();
    const instructions = this.bySizeAndAddress.flatMap((ofSize) => [...ofSize.values()]);
    return { instructions, visits: this.visits, ...foldRounds(this.sequence.view()) };
  }

  private instructionAt(address: number, size: number): Instruction {
    const ofSize = (this.bySizeAndAddress[size] ??= new Map());
    let instruction = ofSize.get(address);
    if (!instruction) {
      const home = this.byAddress.findLast((piece) => piece.address <= address);
      const isInside = home && address < home.address + home.size;
      const start = isInside ? address - home.address : address;
      const piece = isInside ? home.piece : UNMOVED;
      ofSize.set(
        address,
        (instruction = { piece, start, end: start + size, fetches: 0, lastVisit: -1 }),
      );
    }
    return instruction;
  }

  private extendVisit({ piece, start, end }: Instruction): boolean {
    if (this.current[0]?.piece !== piece) return false;
    start = Math.min(start, this.start);
    end = Math.max(end, this.end);
    const lowBits = start | this.layout.leastAlignment(piece);
    if (!fitsAnywhere(end - start, this.lines, lowBits & -lowBits)) return false;
    this.start = start;
    this.end = end;
    return true;
  }

  private endVisit(): void {
    if (this.current.length === 0) return;
    const runs: { piece: number; start: number; end: number }[] = [];
    for (const { piece, start, end } of this.current.sort((a, b) => a.start - b.start)) {
      const last = runs.at(-1);
      // No block fits into a shorter gap.
      if (last && start - last.end < this.lines.blockBytes) last.end = Math.max(last.end, end);
      else runs.push({ piece, start, end });
    }
    const key = runs.map(({ piece, start, end }) => `${piece} ${start} ${end}`).join();
    if (!this.visitNumbers.has(key)) this.visitNumbers.set(key, this.visits.push(runs) - 1);
    this.sequence.push(this.visitNumbers.get(key) as number);
    this.current = [];
  }
}

function foldRounds(visits: Int32Array): Pick<FetchProfile, "sequence" | "weights"> {
  const sequence = new IntList();
  const weights = new IntList();
  const keep = (from: number, length: number, weight: number): void => {
    for (let at = from; at < from + length; at++) {
      sequence.push(visits[at]);
      weights.push(weight);
    }
  };
  for (let at = 0; at < visits.length;) {
    let best = { length: 1, rounds: 1, saved: 0 };
    for (let length = 1; length <= LONGEST_ROUND; length++) {
      let end = at + length;
      while (end < visits.length && visits[end] === visits[end - length]) end++;
      const rounds = Math.floor((end - at) / length);
      if ((rounds - 2) * length > best.saved)
        best = { length, rounds, saved: (rounds - 2) * length };
    }
    keep(at, best.length, 1);
    if (best.rounds > 1) keep(at, best.length, best.rounds - 1);
    at += best.rounds * best.length;
  }
  return { sequence: sequence.view().slice(), weights: Float64Array.from(weights.view()) };
}
