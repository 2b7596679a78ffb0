/** Chooses the forms that a bitstream carries beside each function's own. */
import { range, sum } from "../../../base/arrays";
import { UsageError } from "../../../base/diagnostic";
import { Random } from "../../../base/random";
import type { InputFreedom } from "../../../formats/choices";
import { hasPlainClusters } from "../../cad/design";
import { tableOfElement } from "../../cad/pack/element-function";
import { NOT_PLAIN } from "../../chip/lut-damage";
import {
  Cofactors,
  formOf,
  isAllowed,
  type LutForm,
  mayInvert,
  mayPermute,
} from "../../netlist/lut-forms";
import type { Bitstream } from "../bitstream";

export interface FormSettings {
  readonly lutForms?: number;
  readonly lutInputs?: InputFreedom;
}

/** All the orders of six inputs. Those of a larger LUT are sampled. */
const ORDERS_SEEN = 720;
/** Of those, so many with the fewest needs are tried with every inversion. */
const ORDERS_KEPT = 120;

/** Throws a `UsageError` for a design whose LUTs we cannot rewire. */
export function withStoredForms(
  bitstream: Bitstream,
  { lutForms: limit = 0, lutInputs = "both" }: FormSettings,
): Bitstream {
  if (limit === 0) return bitstream;
  if (!hasPlainClusters(bitstream)) throw new UsageError(NOT_PLAIN);
  const { netlist, packing, architecture } = bitstream;
  const { lutSize } = architecture.cluster;
  const orders = mayPermute(lutInputs) ? ordersOf(lutSize) : [range(0, lutSize)];
  const tables = new Set(
    packing.flat().map((element) => tableOfElement(netlist, element, lutSize)),
  );
  const lutForms = new Map<bigint, LutForm[]>();
  for (const table of tables) {
    const forms = chooseForms(new Cofactors(table, lutSize), orders, mayInvert(lutInputs), limit);
    if (forms.length > 0) lutForms.set(table, forms);
  }
  return { ...bitstream, lutForms };
}

/** For hardware that cannot take every stored form. */
export function withAllowedForms(bitstream: Bitstream, freedom: InputFreedom = "both"): Bitstream {
  if (freedom === "both" || !bitstream.lutForms) return bitstream;
  const allowed = Array.from(
    bitstream.lutForms,
    ([table, forms]) => [table, forms.filter((form) => isAllowed(form, freedom))] as const,
  );
  return { ...bitstream, lutForms: new Map(allowed) };
}

/** The function's own comes first. */
function ordersOf(lutSize: number): number[][] {
  const own = range(0, lutSize);
  if (own.reduce((orders, input) => orders * (input + 1), 1) > ORDERS_SEEN) {
    const random = new Random(lutSize);
    return [own, ...range(1, ORDERS_SEEN).map(() => random.shuffle([...own]))];
  }
  const permute = (left: number[]): number[][] =>
    left.length === 0
      ? [[]]
      : left.flatMap((first) =>
          permute(left.filter((input) => input !== first)).map((rest) => [first, ...rest]),
        );
  return permute(own);
}

interface Candidate {
  readonly inputs: readonly number[];
  readonly inverted: number;
  /** The multiplexers that it tolerates, from 0. */
  readonly tolerated: readonly number[];
}

/** Greedily: each covers the most single failures that are left, and then the most pairs. */
function chooseForms(
  cofactors: Cofactors,
  orders: readonly number[][],
  inverts: boolean,
  limit: number,
): LutForm[] {
  const { lutSize, table } = cofactors;
  const muxes = 2 ** lutSize - 2;
  const [own, ...candidates] = candidatesOf(cofactors, orders, inverts);
  /** By pair of multiplexers: 1 while no form tolerates both. Single ones are on the diagonal. */
  const isOpen = new Uint8Array(muxes * muxes).fill(1);
  const cover = ({ tolerated }: Candidate): void => {
    for (const a of tolerated) for (const b of tolerated) isOpen[a * muxes + b] = 0;
  };
  const singlesOf = ({ tolerated }: Candidate): number =>
    tolerated.reduce((open, mux) => open + isOpen[mux * (muxes + 1)], 0);
  const pairsOf = ({ tolerated }: Candidate): number => {
    let open = 0;
    for (let a = 0; a < tolerated.length; a++)
      for (let b = 0; b < a; b++) open += isOpen[tolerated[a] * muxes + tolerated[b]];
    return open;
  };

  cover(own);
  const forms: LutForm[] = [];
  while (forms.length < limit) {
    const singles = candidates.map(singlesOf);
    const most = singles.reduce((a, b) => Math.max(a, b), 0);
    let best: Candidate | undefined;
    let bestPairs = most > 0 ? -1 : 0;
    for (const candidate of candidates.filter((_, at) => singles[at] === most)) {
      const pairs = pairsOf(candidate);
      if (pairs > bestPairs) [best, bestPairs] = [candidate, pairs];
    }
    if (!best) break;
    cover(best);
    forms.push(formOf(table, best.inputs, best.inverted));
  }
  return forms;
}

/** The function's own form, and then one for each other set of multiplexers that some form needs. */
function candidatesOf(
  cofactors: Cofactors,
  orders: readonly number[][],
  inverts: boolean,
): Candidate[] {
  const { lutSize } = cofactors;
  const distinct = new Map<string, { inputs: number[]; needs: Uint8Array; count: number }>();
  for (const inputs of orders) {
    const needs = cofactors.needs(inputs);
    const key = String.fromCharCode(...needs);
    if (!distinct.has(key)) distinct.set(key, { inputs, needs, count: sum(needs) });
  }
  const [own, ...others] = distinct.values();
  const kept = [own, ...others.sort((a, b) => a.count - b.count).slice(0, ORDERS_KEPT - 1)];

  const candidates = new Map<string, Candidate>();
  // Inverting a pin swaps the two halves below each of its multiplexers. Below pin 0 there are none.
  for (let inverted = 0; inverted < (inverts ? 2 ** lutSize : 1); inverted += 2) {
    for (const { inputs, needs } of kept) {
      const tolerated: number[] = [];
      for (let pin = 0, first = 0; pin < lutSize - 1; first += 1 << (lutSize - ++pin))
        for (let rank = 0; rank < 1 << (lutSize - 1 - pin); rank++)
          if (!needs[first + (rank ^ (inverted >> (pin + 1)))]) tolerated.push(first + rank);
      const key = String.fromCharCode(...tolerated);
      if (!candidates.has(key)) candidates.set(key, { inputs, inverted, tolerated });
    }
  }
  return [...candidates.values()];
}
