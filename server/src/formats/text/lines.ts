/** The line syntax that BLIF and VPR's older formats share: `#` comments, and `\` to continue. */
import type { Span } from "../../base/source";
import { count } from "../../base/wording";
import type { Findings } from "../findings";
import { LIMITS, megabytes } from "../limits";

export interface Token extends Span {
  readonly text: string;
}

/** Never empty. */
export type Line = readonly Token[];

const [TAB, LF, CR, SPACE, QUOTE, HASH, BACKSLASH] = [...'\t\n\r "#\\'].map((character) =>
  character.charCodeAt(0),
);
const NO_BREAK_SPACE = 0xa0;
const BYTE_ORDER_MARK = 0xfeff;

function isBlank(code: number): boolean {
  return (
    code === SPACE ||
    (code >= TAB && code <= CR) ||
    code === NO_BREAK_SPACE ||
    code === BYTE_ORDER_MARK
  );
}

export function spanOf(line: Line): Span {
  return { start: line[0].start, end: line[line.length - 1].end };
}

/** The lines that hold a word, with continued ones joined. A quoted EBLIF value is one word. */
export function* linesOf(findings: Findings): Generator<Line> {
  const { text } = findings.source;
  if (!isWithinLimits(findings)) return;
  let line: Token[] = [];
  let wordsBefore = 0;
  for (let at = 0; at <= text.length;) {
    const code = at < text.length ? text.charCodeAt(at) : LF;
    if (code === LF || code === CR) {
      const hasWords = line.length > wordsBefore;
      const isContinued = hasWords && dropContinuation(line);
      at += code === CR && text.charCodeAt(at + 1) === LF ? 2 : 1;
      const isEnded = hasWords && !isContinued;
      if (line.length > 0 && (isEnded || at > text.length || startsAnew(text, at, !hasWords))) {
        yield line;
        line = [];
      }
      wordsBefore = line.length;
    } else if (isBlank(code)) at++;
    else if (code === HASH) at = endOfLine(text, at);
    else {
      const end = endOfWord(text, at, line);
      line.push({ text: text.slice(at, end), start: at, end });
      at = end;
    }
  }
}

/** A pass that keeps nothing, so that a refusal is quick and takes no memory. */
function isWithinLimits(findings: Findings): boolean {
  const { text } = findings.source;
  if (text.length <= Math.min(LIMITS.lineLength, LIMITS.words)) return true;
  for (let at = 0, words = 0; at < text.length; at++) {
    const start = at;
    const end = endOfLine(text, at);
    while (at < end && text.charCodeAt(at) !== HASH) {
      const isWordStart = at === start || isBlank(text.charCodeAt(at - 1));
      if (!isBlank(text.charCodeAt(at++)) && isWordStart) words++;
    }
    at = end;
    if (end - start <= LIMITS.lineLength && words <= LIMITS.words) continue;
    findings.pastLimit(
      { start, end: start + 1 },
      end - start > LIMITS.lineLength
        ? `This line is longer than the limit of ${megabytes(LIMITS.lineLength)}. Continue it with "\\".`
        : `The file has more than the limit of ${count(LIMITS.words, "word")}.`,
    );
    return false;
  }
  return true;
}

const DIRECTIVE = /\.[a-z]/y;
const COVER_ROW = /[ \t]*([01-]+[ \t]+)?[01][ \t]*[#\r\n]/y;

/** A continued line runs on over blank lines and comments, but not into what cannot be its rest. */
function startsAnew(text: string, at: number, isAfterBlankLine: boolean): boolean {
  DIRECTIVE.lastIndex = COVER_ROW.lastIndex = at;
  return DIRECTIVE.test(text) || (isAfterBlankLine && COVER_ROW.test(text));
}

function dropContinuation(line: Token[]): boolean {
  const { text, start, end } = line[line.length - 1];
  if (text.charCodeAt(text.length - 1) !== BACKSLASH) return false;
  line.pop();
  if (text.length > 1) line.push({ text: text.slice(0, -1), start, end: end - 1 });
  return true;
}

function endOfLine(text: string, at: number): number {
  while (at < text.length && text.charCodeAt(at) !== LF && text.charCodeAt(at) !== CR) at++;
  return at;
}

const QUOTED_VALUE = /"(?:[^"\\\r\n]|\\.){0,4096}"(?=\s|$)/y;

function endOfWord(text: string, start: number, before: Line): number {
  const isQuoted = text.charCodeAt(start) === QUOTE;
  if (isQuoted && before.length === 2 && /^\.(attr|param)$/.test(before[0].text)) {
    QUOTED_VALUE.lastIndex = start;
    if (QUOTED_VALUE.test(text)) return QUOTED_VALUE.lastIndex;
  }
  let end = start + 1;
  for (let code; end < text.length && !isBlank((code = text.charCodeAt(end))) && code !== HASH;)
    end++;
  return end;
}
