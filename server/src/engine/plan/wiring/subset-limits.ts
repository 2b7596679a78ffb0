/**
 * What wirings can do as the defects grow many (Tang 2015, Chapter 7 and Appendix D). All is in
 * terms of F: the defects corrected, divided by the spares for each node.
 */
import { solve } from "yalps";
import { range, sum } from "../../../base/arrays";
import { type Progress, UNWATCHED } from "../../../base/progress";

/** The share of the spares that have each number of neighbours. */
export type SizeWeights = readonly { readonly size: number; readonly weight: number }[];

/** Spares with the same number of neighbours of each label. */
interface SpareType {
  readonly chance: number;
  /** By label: those neighbours, divided by the label's share of all nodes. */
  readonly gains: readonly number[];
}

const logFactorials = [0];
function logFactorial(n: number): number {
  for (let next = logFactorials.length; next <= n; next++)
    logFactorials.push(logFactorials[next - 1] + Math.log(next));
  return logFactorials[n];
}
const logChoose = (n: number, k: number): number =>
  k > n ? -Infinity : logFactorial(n) - logFactorial(k) - logFactorial(n - k);

/** The ways to write `total` as `parts` whole numbers in order. */
function compositions(total: number, parts: number): number[][] {
  if (parts === 1) return [[total]];
  return range(0, total + 1).flatMap((first) =>
    compositions(total - first, parts - 1).map((rest) => [first, ...rest]),
  );
}

/** Those of positive numbers that do not fall, since the names of labels do not matter. */
function partitions(total: number, parts: number): number[][] {
  return compositions(total, parts).filter((counts) =>
    counts.every((count, at) => count >= (counts[at - 1] ?? 1)),
  );
}

/** Among `nodes` nodes, or among endlessly many. */
function spareTypes(weights: SizeWeights, shares: readonly number[], nodes?: number): SpareType[] {
  return weights.flatMap(({ size, weight }) =>
    compositions(size, shares.length).map((counts) => {
      const logChance = counts.reduce(
        (total, count, label) =>
          total +
          (nodes === undefined
            ? count * Math.log(shares[label]) - logFactorial(count)
            : logChoose(Math.round(shares[label] * nodes), count)),
        nodes === undefined ? logFactorial(size) : -logChoose(nodes, size),
      );
      return {
        chance: weight * Math.exp(logChance),
        gains: counts.map((count, label) => count / shares[label]),
      };
    }),
  );
}

/** Theorem 2's inner optimum: types take label 0, the keenest first, until both labels gain alike. */
function balanceTwo(types: readonly SpareType[]): number {
  const keenness = ({ gains: [zero, one] }: SpareType): number => zero / (zero + one);
  let [first, second] = [0, sum(types.map(({ chance, gains }) => chance * gains[1]))];
  for (const { chance, gains } of types.toSorted((a, b) => keenness(b) - keenness(a))) {
    const [won, lost] = gains.map((gain) => chance * gain);
    if (first + won >= second - lost) return first + (won * (second - first)) / (won + lost);
    [first, second] = [first + won, second - lost];
  }
  return first;
}

/** By label: what the nodes gain if each type takes the label that is worth most at these prices. */
function gainsAt(types: readonly SpareType[], prices: readonly number[]): number[] {
  const total = prices.map(() => 0);
  for (const { chance, gains } of types) {
    let best = 0;
    for (let label = 1; label < prices.length; label++)
      if (gains[label] * prices[label] > gains[best] * prices[best]) best = label;
    total[best] += chance * gains[best];
  }
  return total;
}

/** Theorem 6's inner optimum, by cutting planes on its dual: the prices at which gains are worth least. */
function balanceMany(types: readonly SpareType[]): number {
  const labels = range(0, types[0].gains.length);
  const cuts: number[][] = [];
  let prices = labels.map(() => 1 / labels.length);
  for (let [low, high] = [0, Infinity]; ;) {
    const gains = gainsAt(types, prices);
    high = Math.min(high, sum(gains.map((gain, label) => gain * prices[label])));
    if (high - low < 1e-6 || cuts.push(gains) > 200) return high;
    const byCut = (value: (cut: number[]) => number): [string, number][] =>
      cuts.map((cut, at) => [`cut${at}`, value(cut)]);
    const { result, variables } = solve(
      {
        direction: "minimize",
        objective: "worth",
        constraints: [["all", { equal: 1 }], ...byCut(() => 0).map(([key]) => [key, { max: 0 }])],
        variables: [
          ...labels.map((label) => [label, [["all", 1], ...byCut((cut) => cut[label])]]),
          [-1, [["worth", 1], ...byCut(() => -1)]],
        ],
      } as Parameters<typeof solve<number>>[0],
      { includeZeroVariables: true },
    );
    if (Number.isNaN(result)) return high;
    [low, prices] = [result, labels.map((label) => variables[label][1])];
  }
}

function balance(types: readonly SpareType[]): number {
  return types[0].gains.length === 2 ? balanceTwo(types) : balanceMany(types);
}

/** Propositions 13 and 14: no wiring of these sizes of spare corrects more, with two labels. */
export function subsetBound(nodes: number, sizes: readonly number[]): number {
  const counts = new Map<number, number>();
  for (const size of sizes) if (size > 0) counts.set(size, (counts.get(size) ?? 0) + 1);
  const weights = [...counts].map(([size, count]) => ({ size, weight: count / nodes }));
  if (weights.length === 0) return 0;
  const mixed = range(1, (nodes >> 1) + 1).map((zeros) =>
    balanceTwo(spareTypes(weights, [zeros / nodes, 1 - zeros / nodes], nodes)),
  );
  return Math.min(sum(sizes) / nodes, ...mixed);
}

/** The worst shares of the labels are first looked for on a grid of so many steps. */
const GRID_STEPS = [0, 0, 400, 24, 16];
const REFINED_STARTS = 3;

/** F of Theorems 2 and 6: what subset wirings with these weights achieve against the worst labelling. */
export function achievable(
  weights: SizeWeights,
  labels: number,
  progress: Progress = UNWATCHED,
): number {
  const valueAt = (shares: number[]): { shares: number[]; value: number } => {
    progress(0);
    return { shares, value: balance(spareTypes(weights, shares)) };
  };
  const steps = GRID_STEPS[labels];
  const grid = partitions(steps, labels).map((counts) => valueAt(counts.map((n) => n / steps)));
  const moves = range(0, labels).flatMap((from) =>
    range(0, labels).flatMap((to) => (from === to ? [] : [[from, to]])),
  );
  const refined = grid
    .sort((a, b) => a.value - b.value)
    .slice(0, REFINED_STARTS)
    .map((best) => {
      for (let step = 0.5 / steps; step > 1 / (64 * steps); step /= 2) {
        for (const [from, to] of moves) {
          const { shares } = best;
          if (shares[from] <= step) continue;
          const moved = valueAt(shares.with(from, shares[from] - step).with(to, shares[to] + step));
          if (moved.value < best.value) best = moved;
        }
      }
      return best.value;
    });
  return Math.min(...refined);
}

/**
 * The linear program D.4: an upper bound on F for spares of a mean size, and the weights that
 * attain it. Its φ is what the labels gain on average if all have one price, which extends it to
 * more than two.
 */
export class SizeProgram {
  /** By size less one, then by the shares of the labels. */
  private readonly phi: number[][];

  /** Serves mean sizes up to `largestMean`. Sizes far above the mean get no weight (Appendix D.3). */
  constructor(labels: number, largestMean: number, progress: Progress = UNWATCHED) {
    const sizes = range(1, Math.max(20, Math.ceil(2 * largestMean) + 4) + 1);
    const splits =
      labels === 2
        ? sizes.slice(1).map((size) => [size >> 1, size - (size >> 1)])
        : range(labels, 14).flatMap((total) => partitions(total, labels));
    const prices = range(0, labels).map(() => 1);
    this.phi = sizes.map((size) =>
      splits.map((counts) => {
        progress(0);
        const shares = counts.map((count) => count / sum(counts));
        return sum(gainsAt(spareTypes([{ size, weight: 1 }], shares), prices)) / labels;
      }),
    );
  }

  bound(meanSize: number): { bound: number; weights: SizeWeights } {
    const { result, weights } = this.solve("maximize", "value", ["size", { equal: meanSize }]);
    return { bound: result, weights };
  }

  /** The least mean size at which the bound allows this F. */
  leastMeanSize(value: number): number {
    return this.solve("minimize", "size", ["value", { min: value }]).result;
  }

  private solve(
    direction: "maximize" | "minimize",
    objective: "value" | "size",
    condition: [string, { equal: number } | { min: number }],
  ): { result: number; weights: SizeWeights } {
    const rows = this.phi[0].map((_, row) => `shares${row}`);
    const column = (values: readonly number[]): Record<string, number> =>
      Object.fromEntries(rows.map((key, row) => [key, values[row]]));
    const { result, variables } = solve<number>({
      direction,
      objective,
      constraints: [
        ["weight", { equal: 1 }],
        condition,
        ...rows.map((key) => [key, { min: 0 }] as const),
      ],
      variables: new Map([
        [0, { value: 1, ...column(rows.map(() => -1)) }],
        ...this.phi.map(
          (phi, at) => [at + 1, { weight: 1, size: at + 1, ...column(phi) }] as const,
        ),
      ] as [number, Record<string, number>][]),
    });
    const weights = variables.flatMap(([size, weight]) => (size > 0 ? { size, weight } : []));
    return { result, weights };
  }
}
