/** The sum of products with the fewest diodes, for a function of up to four inputs. */
import { range } from "../../../base/arrays";

export const MAX_FUNCTION_INPUTS = 4;

/** Twice the number of an input, plus one for its complement. */
export type InputLiteral = number;

interface Cube {
  readonly literals: readonly InputLiteral[];
  /** Bit m is set if it covers minterm m. */
  readonly minterms: number;
}

/** One for each literal, and one to join the others. A lone literal joins them directly. */
export function diodesOfTerm(literals: number): number {
  return literals === 1 ? 1 : literals + 1;
}

/** Bit m of `table` is the output when input i has the value of bit i of m. */
export function cheapestCover(table: number, inputs: number): (readonly InputLiteral[])[] {
  const implicants = cubesOf(inputs).filter(({ minterms }) => (minterms & ~table) === 0);
  const primes = implicants.filter(
    (cube) =>
      !implicants.some((other) => other !== cube && (cube.minterms & ~other.minterms) === 0),
  );
  let best: readonly Cube[] = [];
  let fewest = Infinity;
  const extend = (chosen: readonly Cube[], left: number, diodes: number): void => {
    if (diodes >= fewest) return;
    if (left === 0) [best, fewest] = [chosen, diodes];
    for (const cube of primes.filter(({ minterms }) => minterms & left & -left))
      extend([...chosen, cube], left & ~cube.minterms, diodes + diodesOfTerm(cube.literals.length));
  };
  extend([], table, 0);
  return best.map(({ literals }) => literals);
}

const cubes: Cube[][] = [];

function cubesOf(inputs: number): Cube[] {
  return (cubes[inputs] ??= range(0, 3 ** inputs).map((code) => {
    const literals = range(0, inputs).flatMap((input) => {
      const digit = Math.floor(code / 3 ** input) % 3;
      return digit === 2 ? [] : [2 * input + digit];
    });
    let minterms = 0;
    for (let minterm = 0; minterm < 2 ** inputs; minterm++) {
      const holds = literals.every(
        (literal) => ((minterm >> (literal >> 1)) & 1) !== (literal & 1),
      );
      if (holds) minterms |= 1 << minterm;
    }
    return { literals, minterms };
  }));
}
