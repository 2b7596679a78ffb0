/** The ways in which one function can sit in a LUT, and the search for one that a damaged LUT takes. */
import { range, sum } from "../../base/arrays";
import type { InputFreedom } from "../../formats/choices";
import type { LutPart } from "../../formats/resource-name";
import { cellsBelow, muxCount } from "./mux-tree";
import { dependsOn, outputAt, tableOf } from "./truth-table";

export interface LutForm {
  /** By pin of the LUT: the input of the function that it reads. Those it lacks are idle pins. */
  readonly inputs: readonly number[];
  /** Bit p says that pin p reads its input inverted. */
  readonly inverted: number;
  readonly table: bigint;
}

/** By the table of a function that fills its LUT: its other forms, in the order to try them. */
export type LutForms = ReadonlyMap<bigint, readonly LutForm[]>;

export const mayPermute = (freedom: InputFreedom): boolean =>
  freedom === "permute" || freedom === "both";
export const mayInvert = (freedom: InputFreedom): boolean =>
  freedom === "invert" || freedom === "both";

export function ownForm(table: bigint, lutSize: number): LutForm {
  return { inputs: range(0, lutSize), inverted: 0, table };
}

/** `table` fills the LUT. */
export function formOf(table: bigint, inputs: readonly number[], inverted: number): LutForm {
  const mintermAt = (cell: number): number =>
    inputs.reduce(
      (minterm, input, pin) => minterm | ((((cell ^ inverted) >> pin) & 1) << input),
      0,
    );
  return {
    inputs,
    inverted,
    table: tableOf(inputs.length, (cell) => outputAt(table, mintermAt(cell))),
  };
}

export function isAllowed({ inputs, inverted }: LutForm, freedom: InputFreedom): boolean {
  return (
    (inverted === 0 || mayInvert(freedom)) &&
    (mayPermute(freedom) || inputs.every((input, pin) => input === pin))
  );
}

const MIXED = 2;
const POWERS_OF_3 = range(0, 16).map((digit) => 3 ** digit);
/** More than all the forms of a 6-LUT take. The search in a larger LUT gives up after so many. */
const MOST_STEPS = 100_000;

/** What a damaged LUT asks of the cells that some of its highest pins select. */
interface Demand {
  /** The lowest of those pins. */
  readonly pin: number;
  readonly cell: number;
  /** Any constant will do, if absent. */
  readonly value?: number;
}

/** A function that fills a LUT, with what each partial setting of its inputs leaves of it. */
export class Cofactors {
  /** By setting, in base 3 with 2 for a free input: 0, 1 or `MIXED`. */
  private readonly values: Uint8Array;
  private readonly isIdle: readonly boolean[];
  private readonly ownNeeds: Uint8Array;

  constructor(
    readonly table: bigint,
    readonly lutSize: number,
  ) {
    const values = (this.values = new Uint8Array(POWERS_OF_3[lutSize]));
    for (let setting = 0; setting < values.length; setting++) {
      let [minterm, free] = [0, 0];
      for (let input = 0, rest = setting; rest > 0 && !free; input++, rest = (rest / 3) | 0) {
        if (rest % 3 === 2) free = POWERS_OF_3[input];
        else minterm |= (rest % 3) << input;
      }
      if (!free) values[setting] = Number(outputAt(table, minterm));
      else
        values[setting] =
          values[setting - free] === values[setting - 2 * free] ? values[setting - free] : MIXED;
    }
    this.isIdle = range(0, lutSize).map((input) => !dependsOn(table, lutSize, input));
    this.ownNeeds = this.needs(range(0, lutSize));
  }

  /** By multiplexer, from 0: 1 if it has to switch when the pins read these inputs. */
  needs(inputs: readonly number[]): Uint8Array {
    const needs = new Uint8Array(muxCount(this.lutSize));
    const descend = (pin: number, rank: number, setting: number): void => {
      if (pin < 0 || this.values[setting] !== MIXED) return;
      needs[(1 << this.lutSize) - (1 << (this.lutSize - pin)) + rank] = 1;
      descend(pin - 1, 2 * rank, setting - 2 * POWERS_OF_3[inputs[pin]]);
      descend(pin - 1, 2 * rank + 1, setting - POWERS_OF_3[inputs[pin]]);
    };
    descend(this.lutSize - 1, 0, this.values.length - 1);
    return needs;
  }

  /**
   * The most multiplexers that an allowed form tolerates. How many of a level must switch depends only on
   * the set of inputs below it, so the best order is found over sets and not over permutations.
   */
  score(freedom: InputFreedom = "both"): number {
    if (!mayPermute(freedom)) return muxCount(this.lutSize) - sum(this.ownNeeds);
    const sets = 1 << this.lutSize;
    const mixed = new Int32Array(sets);
    this.values.forEach((value, setting) => {
      if (value !== MIXED) return;
      let free = 0;
      for (let bit = 1, rest = setting; rest > 0; bit *= 2, rest = (rest / 3) | 0)
        if (rest % 3 === 2) free |= bit;
      mixed[free]++;
    });
    const fewest = new Float64Array(sets).fill(Infinity, 1);
    for (let set = 1; set < sets; set++)
      for (let bit = 1; bit <= set; bit *= 2)
        if (set & bit) fewest[set] = Math.min(fewest[set], fewest[set ^ bit] + mixed[set]);
    return muxCount(this.lutSize) - fewest[sets - 1];
  }

  fits(damage: readonly LutPart[], freedom: InputFreedom): boolean {
    const suitsOwnForm = ({ kind, index, stuckAt }: LutPart): boolean => {
      if (kind === "lut-mux") return this.ownNeeds[index - 1] === 0;
      if (kind === "lut-cell") return Number(outputAt(this.table, index)) === stuckAt;
      return kind === "lut-ff" || this.isIdle[index];
    };
    if (damage.every(suitsOwnForm)) return true;
    return freedom !== "fixed" && this.search(damage, freedom) !== undefined;
  }

  /** The function's own form, if that will do. */
  formFor(damage: readonly LutPart[], freedom: InputFreedom): LutForm | undefined {
    const found = this.search(damage, freedom);
    return found && formOf(this.table, found.inputs, found.inverted);
  }

  /** Gives the pins their inputs from the root down, and turns back at the first unmet demand. */
  private search(
    damage: readonly LutPart[],
    freedom: InputFreedom,
  ): Omit<LutForm, "table"> | undefined {
    const { lutSize, values, isIdle } = this;
    const demands = damage.flatMap((part) => demandOf(part, lutSize) ?? []);
    const stuckPins = damage.flatMap(({ kind, index }) => (kind === "lut-input" ? index : []));
    const settings = demands.map(() => values.length - 1);
    const inputs = range(0, lutSize);
    let [inverted, steps] = [0, 0];

    const fix = (pin: number, sign: number): boolean => {
      let isMet = true;
      demands.forEach(({ pin: lowest, cell, value }, at) => {
        if (lowest > pin) return;
        settings[at] -= sign * (2 - (((cell ^ inverted) >> pin) & 1)) * POWERS_OF_3[inputs[pin]];
        const found = values[settings[at]];
        if (lowest === pin && (value === undefined ? found === MIXED : found !== value))
          isMet = false;
      });
      return isMet;
    };
    const assign = (pin: number): boolean => {
      if (pin < 0) return true;
      for (let other = pin; other >= (mayPermute(freedom) ? 0 : pin); other--) {
        if (stuckPins.includes(pin) && !isIdle[inputs[other]]) continue;
        [inputs[pin], inputs[other]] = [inputs[other], inputs[pin]];
        const polarities = mayInvert(freedom) && !isIdle[inputs[pin]] ? 2 : 1;
        for (let polarity = 0; polarity < polarities && steps++ < MOST_STEPS; polarity++) {
          inverted ^= polarity << pin;
          if (fix(pin, +1) && assign(pin - 1)) return true;
          fix(pin, -1);
          inverted ^= polarity << pin;
        }
        [inputs[pin], inputs[other]] = [inputs[other], inputs[pin]];
      }
      return false;
    };
    return assign(lutSize - 1) ? { inputs, inverted } : undefined;
  }
}

function demandOf({ kind, index, stuckAt }: LutPart, lutSize: number): Demand | undefined {
  if (kind === "lut-cell") return { pin: 0, cell: index, value: stuckAt };
  if (kind !== "lut-mux") return undefined;
  const { first, count } = cellsBelow(lutSize, index);
  return { pin: Math.log2(count), cell: first };
}
