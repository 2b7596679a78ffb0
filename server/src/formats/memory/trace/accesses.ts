/** What every trace format is read into. */
import { defineRules, diagnose, InputError } from "../../../base/diagnostic";

export const TRACE_RULES = defineRules({
  "bad-trace": ["error", "A trace is damaged, cut short, or in no format that can be read."],
});

export const FETCH = 0;
export const READ = 1;
export const WRITE = 2;

const CAPACITY = 8192;

/** Some accesses in a row. An address is two words, because a double cannot hold 64 bits. */
export class Accesses {
  readonly kinds = new Uint8Array(CAPACITY);
  readonly highs = new Int32Array(CAPACITY);
  readonly lows = new Int32Array(CAPACITY);
  readonly sizes = new Uint16Array(CAPACITY);
  /** The low word of the last fetch's address. */
  readonly pcs = new Int32Array(CAPACITY);
  length = 0;

  push(kind: number, high: number, low: number, size: number, pc: number): void {
    const at = this.length++;
    this.kinds[at] = kind;
    this.highs[at] = high;
    this.lows[at] = low;
    this.sizes[at] = size;
    this.pcs[at] = pc;
  }
}

/** Gathers accesses, and hands them on in one batch that is used again and again. */
export class AccessSink {
  fetches = 0;
  private handedOn = 0;
  private readonly batch = new Accesses();
  private readonly pc = new Int32Array(1);

  constructor(private readonly take: (batch: Accesses) => void) {}

  get total(): number {
    return this.handedOn + this.batch.length;
  }

  add(kind: number, high: number, low: number, size: number): void {
    if (kind === FETCH) {
      this.pc[0] = low;
      this.fetches++;
    }
    this.batch.push(kind, high, low, size, this.pc[0]);
    if (this.batch.length === CAPACITY) this.flush();
  }

  flush(): void {
    this.handedOn += this.batch.length;
    this.take(this.batch);
    this.batch.length = 0;
  }
}

export interface TraceParser {
  /** The bytes may end anywhere. */
  write(bytes: Uint8Array): void;
  /** Returns what hints that the trace is incomplete without proving it. */
  finish(): string | undefined;
}

/** `line` is counted from 1. */
export function traceError(path: string, message: string, line = 1): InputError {
  const source = { path, text: "", linesBefore: line - 1 };
  const start = { source, span: { start: 0, end: 0 } };
  return new InputError([diagnose(TRACE_RULES["bad-trace"], start, message)]);
}
