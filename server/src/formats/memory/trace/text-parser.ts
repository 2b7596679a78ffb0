/** Lackey's and Dinero's lines, parsed straight from bytes: making strings would take most of the time. */
import { count, grouped } from "../../../base/wording";
import { quoted } from "../../suggest";
import { MEMORY_LIMITS } from "../limits";
import { type AccessSink, FETCH, READ, traceError, type TraceParser, WRITE } from "./accesses";

const [TAB, LF, CR, SPACE, HASH, COMMA, ZERO, LOWER_X] = [..."\t\n\r #,0x"].map((character) =>
  character.charCodeAt(0),
);
const LOWER_CASE = 0x20;
const UNKNOWN = -1;
const COPY_BACK = 3;
const INVALIDATE = 4;
const SHOWN_BYTES = 60;

function byteTable(values: Record<string, number>): Int8Array {
  const table = new Int8Array(256).fill(UNKNOWN);
  for (const [characters, value] of Object.entries(values))
    for (const character of characters) table[character.charCodeAt(0)] = value;
  return table;
}

const DIGITS = Int8Array.from({ length: 256 }, (_, byte) => {
  const digit = parseInt(String.fromCharCode(byte), 16);
  return Number.isNaN(digit) ? UNKNOWN : digit;
});
/** A modify reads and then writes one place, and its write cannot miss. */
const LACKEY_KINDS = byteTable({ I: FETCH, LM: READ, S: WRITE });
const DINERO_LETTERS = byteTable({
  iI: FETCH,
  rRmM: READ,
  wW: WRITE,
  cC: COPY_BACK,
  vV: INVALIDATE,
});
const DINERO_LABELS = [READ, WRITE, FETCH, READ, COPY_BACK, INVALIDATE];
const DINERO_WORD = 4;

const VALGRIND_NOTE = /^(==|--|\*\*)[\d:. ]+\1/;
const LACKEY_LINE = /^([LS]\s|[IM]\s+\w+\s*,)/;

const EXPECTED = {
  lackey:
    'Expected I, L, S or M, an address, a comma and a size, as in " L 04a2c0,8". Give Valgrind --log-file to keep the program\'s own output apart.',
  dinero:
    'Expected a label and an address, as in "0 4a2c0", or "r", "w" or "i", an address and a size.',
  unknown: 'Expected a line of lackey, as in " L 04a2c0,8", or of Dinero, as in "0 4a2c0".',
};

export class TextTraceParser implements TraceParser {
  private unfinished = new Uint8Array(0);
  private line = 0;
  private hasBanner = false;
  private accessesAtLastNote = 0;
  /** The high and the low word of the last number. */
  private readonly words = new Int32Array(2);

  /** Without a format, the first line of accesses tells it. Lackey's are cut to `widest` bytes. */
  constructor(
    private readonly path: string,
    private readonly sink: AccessSink,
    private readonly widest: number,
    public format?: "lackey" | "dinero",
  ) {}

  write(chunk: Uint8Array): void {
    const bytes = new Uint8Array(this.unfinished.length + chunk.length);
    bytes.set(this.unfinished);
    bytes.set(chunk, this.unfinished.length);
    // A CR at the very end may be half of a line end.
    const end = 1 + Math.max(bytes.lastIndexOf(LF), bytes.lastIndexOf(CR, -2));
    for (let at = 0; at < end;) at = this.readLine(bytes, at);
    this.unfinished = bytes.subarray(end);
    if (this.unfinished.length <= MEMORY_LIMITS.lineLength) return;
    const limit = count(MEMORY_LIMITS.lineLength, "byte");
    throw traceError(this.path, `This line is longer than the limit of ${limit}.`, this.line + 1);
  }

  finish(): string | undefined {
    if (this.unfinished.at(-1) === CR) this.write(Uint8Array.of(LF));
    const isMidLine = this.unfinished.some((byte) => byte > SPACE || byte === 0);
    // Valgrind opens and closes its log with notes, and ends every line.
    const isUnclosed = this.hasBanner && this.sink.total > this.accessesAtLastNote;
    if (isMidLine && isUnclosed)
      throw traceError(this.path, "The trace is cut short in this line.", this.line + 1);
    if (isMidLine) this.write(Uint8Array.of(LF));
    const last = `line ${grouped(this.line)}`;
    if (isUnclosed)
      return `The trace stops at ${last}, before Valgrind's closing lines: it is not the whole run.`;
    return isMidLine ? `The trace has no line end after ${last}, and may be cut short.` : undefined;
  }

  /** Returns where the next line starts. */
  private readLine(bytes: Uint8Array, start: number): number {
    this.line++;
    const first = skipBlanks(bytes, start);
    let at = UNKNOWN;
    if (this.format === "lackey") at = this.readLackey(bytes, first);
    else if (this.format === "dinero") at = this.readDinero(bytes, first);
    if (at === UNKNOWN) at = this.readOther(bytes, first);
    return at + (bytes[at] === CR && bytes[at + 1] === LF ? 2 : 1);
  }

  /** This and the next two return where the line ends. */
  private readLackey(bytes: Uint8Array, start: number): number {
    const kind = LACKEY_KINDS[bytes[start]];
    let at = kind === UNKNOWN ? UNKNOWN : this.readField(bytes, start + 1);
    if (at === UNKNOWN || bytes[at] !== COMMA) return UNKNOWN;
    let size = 0;
    for (at = skipBlanks(bytes, at + 1); (bytes[at] - ZERO) >>> 0 < 10; at++)
      size = 10 * size + bytes[at] - ZERO;
    at = skipBlanks(bytes, at);
    if (!isLineEnd(bytes[at]) || size === 0) return UNKNOWN;
    this.requireSize(size);
    this.sink.add(kind, this.words[0], this.words[1], size > this.widest ? this.widest : size);
    return at;
  }

  /** As in Dinero IV, the rest of a line is a comment, and a bare address means its aligned word. */
  private readDinero(bytes: Uint8Array, start: number): number {
    const { words } = this;
    let kind = DINERO_LETTERS[bytes[start]];
    const hasSize = kind !== UNKNOWN;
    let at = hasSize ? start + 1 : this.readHex(bytes, start);
    if (!hasSize) kind = (words[0] === 0 ? DINERO_LABELS[words[1]] : undefined) ?? UNKNOWN;
    if (at === UNKNOWN || kind === UNKNOWN || (at = this.readField(bytes, at)) === UNKNOWN)
      return UNKNOWN;
    const high = words[0];
    const low = hasSize ? words[1] : words[1] & -DINERO_WORD;
    if (hasSize && (at = this.readField(bytes, at)) === UNKNOWN) return UNKNOWN;
    if (!isLineEnd(bytes[at]) && skipBlanks(bytes, at) === at) return UNKNOWN;
    if (kind === INVALIDATE)
      throw traceError(
        this.path,
        "Invalidations are not simulated. Remove these lines.",
        this.line,
      );
    if (kind !== COPY_BACK) {
      const size = hasSize ? (words[0] === 0 ? words[1] >>> 0 : Infinity) : DINERO_WORD;
      this.requireSize(size);
      this.sink.add(kind, high, low, size);
    }
    return endOfLine(bytes, at);
  }

  private readOther(bytes: Uint8Array, start: number): number {
    const end = endOfLine(bytes, start);
    if (end === start || bytes[start] === HASH) return end;
    const text = new TextDecoder().decode(
      bytes.subarray(start, Math.min(end, start + SHOWN_BYTES)),
    );
    if (this.format !== "dinero" && VALGRIND_NOTE.test(text)) {
      this.hasBanner ||= text.includes("Lackey, an example");
      this.accessesAtLastNote = this.sink.total;
      this.format = "lackey";
      return end;
    }
    const expected = EXPECTED[this.format ?? "unknown"];
    if (!this.format) {
      this.format = LACKEY_LINE.test(text) ? "lackey" : "dinero";
      const at =
        this.format === "lackey" ? this.readLackey(bytes, start) : this.readDinero(bytes, start);
      if (at !== UNKNOWN) return at;
    }
    const shown = quoted(text.replace(/\p{C}/gu, "?"));
    throw traceError(this.path, `Cannot read ${shown}. ${expected}`, this.line);
  }

  private requireSize(size: number): void {
    if (size > 0 && size <= MEMORY_LIMITS.accessBytes) return;
    const message = `An access has 1 to ${count(MEMORY_LIMITS.accessBytes, "byte")}.`;
    throw traceError(this.path, message, this.line);
  }

  /** Blanks, and then a number. */
  private readField(bytes: Uint8Array, start: number): number {
    const at = skipBlanks(bytes, start);
    return at === start ? UNKNOWN : this.readHex(bytes, at);
  }

  private readHex(bytes: Uint8Array, start: number): number {
    if (bytes[start] === ZERO && (bytes[start + 1] | LOWER_CASE) === LOWER_X) start += 2;
    let at = start;
    let high = 0;
    let low = 0;
    for (let digit; (digit = DIGITS[bytes[at]]) !== UNKNOWN; at++) {
      high = (high << 4) | (low >>> 28);
      low = (low << 4) | digit;
    }
    this.words[0] = high;
    this.words[1] = low;
    return at === start || at - start > 16 ? UNKNOWN : at;
  }
}

function isLineEnd(byte: number): boolean {
  return byte === LF || byte === CR;
}

function skipBlanks(bytes: Uint8Array, at: number): number {
  while (bytes[at] === SPACE || bytes[at] === TAB) at++;
  return at;
}

function endOfLine(bytes: Uint8Array, at: number): number {
  while (!isLineEnd(bytes[at])) at++;
  return at;
}
