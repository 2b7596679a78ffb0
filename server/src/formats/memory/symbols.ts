/** The code of a linked program, as `nm -S` lists it. */
import { defineRules } from "../../base/diagnostic";
import { startOf } from "../../base/source";
import { count } from "../../base/wording";
import type { Findings } from "../findings";
import { quoted } from "../suggest";
import { type Line, linesOf, spanOf } from "../text/lines";
import { MEMORY_LIMITS } from "./limits";

export const SYMBOL_RULES = defineRules({
  "symbols-syntax": ["error", "A list of symbols is not as `nm -S` prints it for a program."],
});

/** A link script sets these around the functions that it orders. */
export const SPAN_MARKS = { start: "__ordered_start", end: "__ordered_end" } as const;

export interface CodeFunction {
  /** More than one where aliases share the code. */
  readonly names: readonly string[];
  readonly address: number;
  readonly size: number;
}

export interface ProgramSymbols {
  /** By address. With `span`, only those inside it. */
  readonly functions: readonly CodeFunction[];
  /** The addresses of code without a size, such as a `_start` in assembly. */
  readonly labels: readonly number[];
  /** What an earlier link script marked as free to move. */
  readonly span?: { readonly start: number; readonly end: number };
}

interface CodeSymbol {
  readonly name: string;
  readonly address: number;
  readonly size: number;
  readonly line: Line;
}

const HEX = /^[0-9a-f]{4,16}$/i;
const CODE_TYPE = /^[TtWw]$/;
/** Nothing else may reach a link script. */
const PLAIN_NAME = /^[\p{L}\p{N}_.$]+$/u;

export function parseSymbols(findings: Findings): ProgramSymbols {
  const symbols = [...codeSymbols(findings)].sort((a, b) => a.address - b.address);
  const [start, end] = Object.values(SPAN_MARKS).map(
    (mark) => symbols.find(({ name }) => name === mark)?.address,
  );
  const span = start !== undefined && end !== undefined ? { start, end } : undefined;
  const free = symbols.filter(
    ({ address }) => !span || (address >= span.start && address < span.end),
  );
  const functions = functionsAmong(findings, free);
  const whole = startOf(findings.source).span;
  if (functions.length > MEMORY_LIMITS.functions) {
    const limit = count(MEMORY_LIMITS.functions, "function");
    findings.pastLimit(whole, `The program has more than the limit of ${limit}.`);
  } else if (functions.length === 0 && !findings.hasErrors) {
    const message = 'No function here has a size. List them with "nm -S PROGRAM".';
    findings.add(SYMBOL_RULES["symbols-syntax"], whole, message);
  }
  const labels = free.filter(({ size }) => size === 0).map(({ address }) => address);
  return { functions, labels, span };
}

function* codeSymbols(findings: Findings): Generator<CodeSymbol> {
  for (const line of linesOf(findings)) {
    const words = line.map(({ text }) => text);
    const numbers = words.findIndex((word) => !HEX.test(word));
    const [type, name, ...rest] = words.slice(numbers);
    const [address, size = 0] = words.slice(0, numbers).map((word) => parseInt(word, 16));
    const refuse = (message: string): boolean =>
      findings.add(SYMBOL_RULES["symbols-syntax"], spanOf(line), message);
    if (numbers < 0 || numbers > 2 || type.length !== 1 || name === undefined)
      refuse('Expected an address, a size, a type letter and a name, as "nm -S" prints them.');
    else if (numbers === 0 || !CODE_TYPE.test(type)) continue;
    else if (rest.length > 0 || !PLAIN_NAME.test(name))
      refuse(`${quoted([name, ...rest].join(" "))} is no linker's name. Run nm without -C or -l.`);
    else if (!Number.isSafeInteger(address + size) || size >= 2 ** 30)
      refuse("Code must lie below address 2^53, and a function be smaller than 1 GB.");
    else yield { name, address, size, line };
  }
}

function functionsAmong(findings: Findings, symbols: readonly CodeSymbol[]): CodeFunction[] {
  const functions: { names: string[]; address: number; size: number }[] = [];
  for (const { name, address, size, line } of symbols.filter(({ size }) => size > 0)) {
    const last = functions.at(-1);
    if (!last || address >= last.address + last.size)
      functions.push({ names: [name], address, size });
    else if (address === last.address && size === last.size) last.names.push(name);
    else if (address + size > last.address + last.size || address === last.address) {
      const message = `${name} overlaps ${last.names[0]}. List a linked program, not an object file.`;
      findings.add(SYMBOL_RULES["symbols-syntax"], spanOf(line), message);
    }
  }
  return functions;
}
