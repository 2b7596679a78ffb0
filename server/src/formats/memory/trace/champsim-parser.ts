/** ChampSim's records, laid out as `input_instr` and `cloudsuite_instr` in its trace_instruction.h. */
import { type AccessSink, FETCH, READ, traceError, type TraceParser, WRITE } from "./accesses";

/** Offsets in bytes. Loads follow the stores. */
const RECORDS = {
  champsim: { bytes: 64, firstStore: 16, firstLoad: 32 },
  cloudsuite: { bytes: 96, firstStore: 24, firstLoad: 56 },
};
const LOADS = 4;
const ADDRESS_BYTES = 8;
const IS_BRANCH = 8;
const IS_TAKEN = 9;

/** Text never has two bytes below 2 in a row, and every record has. */
export function startsWithRecord(bytes: Uint8Array, at = 0): boolean {
  return bytes[at + IS_BRANCH] <= 1 && bytes[at + IS_TAKEN] <= 1;
}

export class ChampSimParser implements TraceParser {
  private unfinished = new Uint8Array(0);
  /** Of `unfinished`, in the whole trace. */
  private offset = 0;

  constructor(
    private readonly path: string,
    private readonly sink: AccessSink,
    readonly format: keyof typeof RECORDS,
  ) {}

  write(chunk: Uint8Array): void {
    const bytes = Buffer.concat([this.unfinished, chunk]);
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    const { bytes: size, firstStore, firstLoad } = RECORDS[this.format];
    let at = 0;
    for (; at + size <= bytes.length; at += size) {
      if (!startsWithRecord(bytes, at) || this.add(FETCH, view, at, at + ADDRESS_BYTES) === 0)
        throw this.damaged(at, "has no PC, or a branch flag that is neither 0 nor 1");
      this.add(READ, view, at + firstLoad, at + firstLoad + LOADS * ADDRESS_BYTES);
      this.add(WRITE, view, at + firstStore, at + firstLoad);
    }
    this.unfinished = bytes.subarray(at);
    this.offset += at;
  }

  finish(): undefined {
    const { length } = this.unfinished;
    if (length > 0)
      throw this.damaged(0, `is cut short after ${length} of ${RECORDS[this.format].bytes} bytes`);
  }

  /** Adds the addresses that are in use, and counts them. Records give no sizes, so each is a byte. */
  private add(kind: number, view: DataView, start: number, end: number): number {
    let added = 0;
    for (let at = start; at < end; at += ADDRESS_BYTES) {
      const low = view.getInt32(at, true);
      const high = view.getInt32(at + 4, true);
      if ((low | high) === 0) continue;
      this.sink.add(kind, high, low, 1);
      added++;
    }
    return added;
  }

  private damaged(at: number, how: string): Error {
    const hint = this.format === "champsim" ? " A CloudSuite trace needs --format cloudsuite." : "";
    return traceError(this.path, `The record at byte offset ${this.offset + at} ${how}.${hint}`);
  }
}
