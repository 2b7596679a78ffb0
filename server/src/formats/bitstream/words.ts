/** How the lines of a text bitstream divide into words, and what its checksum covers. */
import { createHash } from "node:crypto";
import type { Span } from "../../base/source";

export interface Word {
  readonly text: string;
  readonly span: Span;
}

const PLAIN = /^[^\s"#|\p{C}]+$/u;
const WORD = /"(?:[^"\\]|\\.)*"?|#.*|[^\s"#]+/g;

/** A name that could be misread is written as a JSON string. */
export function quote(name: string): string {
  return PLAIN.test(name) ? name : JSON.stringify(name);
}

/** `undefined` for a malformed string. */
export function unquote(word: string): string | undefined {
  if (!word.startsWith('"')) return word;
  try {
    return JSON.parse(word) as string;
  } catch {
    return undefined;
  }
}

/** The words of a line that starts at `offset`, without its comment and with their quotes. */
export function wordsOf(line: string, offset: number): Word[] {
  const words: Word[] = [];
  WORD.lastIndex = 0;
  for (let match; (match = WORD.exec(line)) && !match[0].startsWith("#");) {
    const start = offset + match.index;
    words.push({ text: match[0], span: { start, end: start + match[0].length } });
  }
  return words;
}

export function wordsOfLineAt(text: string, offset: number): Word[] {
  const line = /[^\r\n]*/y;
  line.lastIndex = offset;
  return wordsOf(line.exec(text)?.[0] ?? "", offset);
}

/** Covers the words and their division into lines, so that spacing and comments are free. */
export class Checksum {
  private readonly hash = createHash("sha256");
  private pending = "";

  /** `line` has its words apart by single spaces. */
  add(line: string): void {
    this.pending += `${line}\n`;
    if (this.pending.length < 1 << 16) return;
    this.hash.update(this.pending);
    this.pending = "";
  }

  /** The architecture's own comments may hold anything, so only its words count here too. */
  addFabricLine(line: string): void {
    this.add(line.trim().split(/\s+/).join(" "));
  }

  digest(): string {
    return this.hash.update(this.pending).digest("hex").slice(0, 16);
  }
}
