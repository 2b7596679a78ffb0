/** Divides an SDC file into commands and words, by the few rules of Tcl that it needs. */
import type { Span } from "../../base/source";
import type { Findings } from "../findings";
import { LIMITS } from "../limits";
import { SDC_RULES } from "./commands";

export interface SdcWord extends Span {
  /** Of a list or a query: all that is between its brackets. */
  readonly text: string;
  readonly form: "bare" | "list" | "query";
  /** What a list holds, or a query's name and arguments. */
  readonly items: readonly SdcWord[];
}

export interface SdcLine extends Span {
  readonly words: readonly SdcWord[];
  /** A bracket is missing, and that has been reported. */
  readonly isBroken: boolean;
}

const BLANK = /(?:[^\S\r\n]|\\[^\S\r\n]*(?:\r\n?|\n))+/y;
const COMMENT = /#[^\r\n]*/y;
const LIST_ITEM = /(?:[^\s\\{}]|\\\S)+/g;
/** An index such as `[3]` is part of a name. */
const BARE = /(?:[^\s\\;[\]{}"]|\\\S|\[[^\s[\]{};]{0,200}\])+/y;
/** Braces that do not close before the next command are not closed. */
const LIST = /\{(?:(?![\r\n]\s{0,200}(?:set|create)_\w+ )[^{}])*\}|"[^"\r\n]*"/y;

export function sdcLines(findings: Findings): SdcLine[] {
  return new Scanner(findings).lines();
}

class Scanner {
  private readonly text: string;
  private at = 0;
  private isBroken = false;

  constructor(private readonly findings: Findings) {
    this.text = findings.source.text;
  }

  lines(): SdcLine[] {
    const lines: SdcLine[] = [];
    for (; this.at < this.text.length; this.at++) {
      this.isBroken = false;
      const words = this.words(false);
      if (words.length === 0) continue;
      if (lines.length === LIMITS.statements) {
        this.findings.pastLimit(words[0], `An SDC file has at most ${LIMITS.statements} commands.`);
        break;
      }
      lines.push({ start: words[0].start, end: this.at, words, isBroken: this.isBroken });
    }
    return lines;
  }

  /** Up to the end of the command, or of the query. */
  private words(isInQuery: boolean): SdcWord[] {
    const words: SdcWord[] = [];
    for (;;) {
      this.take(BLANK);
      this.take(COMMENT);
      const start = this.at;
      const next = this.text.at(start) ?? "\n";
      if ("\r\n;".includes(next) || (isInQuery && next === "]")) return words;
      const word = next === "[" ? this.query(isInQuery) : (this.list() ?? this.bare());
      if (word) words.push(word);
      else {
        this.at = start + 1;
        this.complain(
          start,
          '{"'.includes(next) ? `This ${next} is not closed.` : `This ${next} is out of place.`,
        );
      }
    }
  }

  private query(isNested: boolean): SdcWord | undefined {
    if (isNested) return undefined;
    const start = this.at++;
    const items = this.words(true);
    const text = this.text.slice(start + 1, this.at);
    if (this.text[this.at] === "]") this.at++;
    else this.complain(start, "This [ is not closed.");
    return { start, end: this.at, text, form: "query", items };
  }

  private list(): SdcWord | undefined {
    const start = this.at;
    const text = this.take(LIST)?.slice(1, -1);
    if (text === undefined) return undefined;
    const items = Array.from(text.matchAll(LIST_ITEM), (item) =>
      bareWord(item[0], start + 1 + item.index),
    );
    return { start, end: this.at, text, form: "list", items };
  }

  private bare(): SdcWord | undefined {
    const start = this.at;
    const text = this.take(BARE);
    return text === undefined ? undefined : bareWord(text, start);
  }

  private take(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.at;
    const found = pattern.exec(this.text)?.[0];
    this.at += found?.length ?? 0;
    return found;
  }

  private complain(start: number, message: string): void {
    if (!this.isBroken)
      this.findings.add(SDC_RULES["sdc-syntax"], { start, end: start + 1 }, message);
    this.isBroken = true;
  }
}

function bareWord(text: string, start: number): SdcWord {
  return { start, end: start + text.length, text, form: "bare", items: [] };
}
