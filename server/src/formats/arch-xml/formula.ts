/** The formulas in whole numbers by which VTR places tiles and joins tracks. */
import { quoted } from "../suggest";

const MAX_LENGTH = 1000;

const gcd = (a: number, b: number): number => (b ? gcd(b, a % b) : Math.abs(a));

const OPERATIONS = {
  "+": (a: number, b: number) => a + b,
  "-": (a: number, b: number) => a - b,
  "*": (a: number, b: number) => a * b,
  "/": (a: number, b: number) => Math.trunc(a / b),
  "%": (a: number, b: number) => a % b,
  min: Math.min,
  max: Math.max,
  gcd,
  lcm: (a: number, b: number) => Math.abs(a * b) / (gcd(a, b) || 1),
};
type Operation = keyof typeof OPERATIONS;

const FUNCTIONS = ["min", "max", "gcd", "lcm"];
/** The weakest first. */
const INFIX = [
  ["+", "-"],
  ["*", "/", "%"],
];

/** It holds for the values of `t` from `low` to `high`. */
interface Piece {
  readonly low: Formula;
  readonly high: Formula;
  readonly value: Formula;
}

/** A number, a variable, an operation, or pieces of which the first that applies counts. */
export type Formula =
  | number
  | string
  | readonly [Operation, Formula, Formula]
  | { readonly pieces: readonly Piece[] };

export class FormulaError extends Error {}

/** Throws a `FormulaError`. Pieces, as in `{0:3} t+1; {4:W} t;`, need the variable `t`. */
export function parseFormula(text: string, variables: readonly string[]): Formula {
  if (text.length > MAX_LENGTH)
    throw new FormulaError(`A formula has at most ${MAX_LENGTH} characters.`);
  const words = text.match(/\w+|\S/g) ?? [];
  let next = 0;
  const refuse = (expected: string): never => {
    const found = next < words.length ? `, not ${quoted(words[next])}` : " at its end";
    throw new FormulaError(`This formula needs ${expected}${found}.`);
  };
  const takes = (word: string): boolean => words[next] === word && ++next > 0;
  const sumUpTo = (end: string): Formula => {
    const formula = chain(0);
    return takes(end) ? formula : refuse(`"${end}"`);
  };
  const operand = (): Formula => {
    if (takes("(")) return sumUpTo(")");
    if (takes("-")) return ["-", 0, operand()];
    const word = words[next] ?? "";
    if (/^\d{1,9}$/.test(word)) return Number(words[next++]);
    if (variables.includes(word)) return words[next++];
    if (!FUNCTIONS.includes(word))
      return refuse(`a whole number or one of ${variables.join(", ")}`);
    next++;
    return takes("(") ? [word as Operation, sumUpTo(","), sumUpTo(")")] : refuse('"("');
  };
  const chain = (level: number): Formula => {
    if (level === INFIX.length) return operand();
    let left = chain(level + 1);
    while (INFIX[level].includes(words[next]))
      left = [words[next++] as Operation, left, chain(level + 1)];
    return left;
  };

  const pieces: Piece[] = [];
  while (variables.includes("t") && takes("{")) {
    pieces.push({ low: sumUpTo(":"), high: sumUpTo("}"), value: chain(0) });
    takes(";");
  }
  const formula = pieces.length > 0 ? { pieces } : chain(0);
  return next < words.length ? refuse("an operator") : formula;
}

/** Not finite after a division by 0, or where no piece applies. */
export function valueOf(formula: Formula, values: Readonly<Record<string, number>>): number {
  if (typeof formula === "number") return formula;
  if (typeof formula === "string") return values[formula];
  if (!("pieces" in formula))
    return OPERATIONS[formula[0]](valueOf(formula[1], values), valueOf(formula[2], values));
  const piece = formula.pieces.find(
    ({ low, high }) => valueOf(low, values) <= values.t && values.t <= valueOf(high, values),
  );
  return piece ? valueOf(piece.value, values) : NaN;
}
