/**
 * The paths that timing extraction measures in any one cluster (Gojman and others, 2014), and the
 * units of delay that their sums and differences give. Elements count from 0 within the cluster.
 */
import { range, sum } from "../../../base/arrays";
import { Random } from "../../../base/random";

export interface ClusterPlanOptions {
  readonly elements: number;
  readonly lutSize: number;
  /** Groups of a LUT's inputs, of which each can be reached from every other element. */
  readonly inputSets: number;
  /** In LUTs, of any path. At most `longestLeastLength`. */
  readonly leastLength: number;
  readonly siblings: boolean;
  /** Further extractions of each child, with other prefixes. */
  readonly repeats: number;
}

/** A LUT as a buffer on one input. The levels of its other inputs are the bits of `others`. */
export interface BufferStep {
  readonly element: number;
  readonly input: number;
  readonly others: number;
}

/** From the register of `start` to that of the last step. */
export interface ClusterPath {
  readonly start: number;
  readonly steps: readonly BufferStep[];
}

export const UNIT_ERROR_STEPS = { mother: [-1, 2], child: [-1, 1], sibling: [-1, 1] } as const;
export type ExtractionKind = keyof typeof UNIT_ERROR_STEPS;

/** The sum of some paths, less one. Paths go by their numbers in the plan. */
export interface PathFormula {
  readonly added: readonly number[];
  readonly taken?: number;
}

export interface ExtractionUnit extends PathFormula {
  readonly kind: ExtractionKind;
  /** Of a sibling, this is only where its paths come from. */
  readonly from: number;
  readonly to: BufferStep;
  readonly set: number;
  readonly repeats: readonly PathFormula[];
}

export interface ClusterPlan {
  /** Each only once. The first `corePaths` give the mothers and children. */
  readonly paths: readonly ClusterPath[];
  readonly corePaths: number;
  readonly units: readonly ExtractionUnit[];
  /** Before equal ones are merged, and without the repeats. */
  readonly pathsNeeded: number;
  /** Start, middle and end nodes, and how many sums of them the paths determine. */
  readonly unknowns: number;
  readonly rank: number;
}

export const FEWEST_ELEMENTS = 3;
/** The paper's clock could time no shorter path. */
export const PUBLISHED_LEAST_LENGTH = 6;

/** A mother's third path has twice as many elements, and a child's first has two more. */
export function longestLeastLength(elements: number): number {
  return Math.min(Math.floor(elements / 2), elements - 2);
}

export function planCluster(options: ClusterPlanOptions): ClusterPlan {
  const { elements, inputSets } = options;
  const planner = new Planner(options);
  const links = range(0, inputSets).flatMap((set) =>
    range(0, elements).flatMap((from) =>
      range(0, elements).flatMap((to) => (from === to ? [] : { from, to, set })),
    ),
  );
  const unitOf = (kind: ExtractionKind, link: Link, formula: PathFormula): ExtractionUnit => ({
    ...{ kind, from: link.from, to: planner.stepOf(link), set: link.set, repeats: [] },
    ...formula,
  });
  const mothers = links.map((link) => unitOf("mother", link, planner.mother(link)));
  const children = links.map((link) => unitOf("child", link, planner.child(link)));
  const corePaths = planner.paths.length;
  const rank = planner.rank();
  const siblings = options.siblings ? planner.siblings(children) : [];
  const pathsNeeded = planner.pathsAsked;
  const random = new Random(0);
  const repeated = children.map((child, at) => ({
    ...child,
    repeats: range(0, options.repeats).map(() => planner.child(links[at], random)),
  }));
  const units = [...mothers, ...repeated, ...siblings];
  const unknowns = 2 * links.length + elements;
  return { paths: planner.paths, corePaths, units, pathsNeeded, unknowns, rank };
}

/** `readings` are by path of the plan. */
export function valueOfFormula({ added, taken }: PathFormula, readings: ArrayLike<number>): number {
  return sum(added.map((path) => readings[path])) - (taken === undefined ? 0 : readings[taken]);
}

/** Any path through these elements is one mother and then children, here of the first input set. */
export function unitsAlong({ units }: ClusterPlan, elements: readonly number[]): ExtractionUnit[] {
  return elements.slice(1).flatMap((element, at) => {
    const kind = at === 0 ? "mother" : "child";
    const isIt = (unit: ExtractionUnit): boolean =>
      unit.kind === kind && unit.from === elements[at] && unit.to.element === element;
    return units.find(isIt) ?? [];
  });
}

interface Link {
  readonly from: number;
  readonly to: number;
  readonly set: number;
}

class Planner {
  readonly paths: ClusterPath[] = [];
  pathsAsked = 0;
  private readonly numbers = new Map<string, number>();
  private readonly inputsPerSet: number;

  constructor(private readonly options: ClusterPlanOptions) {
    this.inputsPerSet = Math.floor(options.lutSize / options.inputSets);
  }

  /** A full crossbar reaches any input, so there all take the first, and are alike. */
  stepOf({ from, to, set }: Link): BufferStep {
    const { inputsPerSet } = this;
    const input = this.options.inputSets === 1 ? 0 : set * inputsPerSet + (from % inputsPerSet);
    return { element: to, input, others: 0 };
  }

  /** Equation 8. */
  mother(link: Link): PathFormula {
    const { from, to } = link;
    const { leastLength } = this.options;
    if (leastLength === 1) return { added: [this.through([from, to], link)] };
    const suffix = this.idle([to, from], leastLength - 1);
    const prefix = this.idle([to, ...suffix], leastLength);
    return {
      added: [this.through([...prefix, to]), this.through([from, to, ...suffix], link)],
      taken: this.through([...prefix, to, ...suffix]),
    };
  }

  /** Equation 7. */
  child(link: Link, random?: Random): PathFormula {
    const { from, to } = link;
    const prefix = [...this.idle([from, to], this.options.leastLength, random), from];
    return { added: [this.through([...prefix, to], link)], taken: this.through(prefix) };
  }

  /** Equation 14. An input that no child uses takes one more path, to compare the others with. */
  siblings(children: readonly ExtractionUnit[]): ExtractionUnit[] {
    const { elements, lutSize } = this.options;
    return range(0, elements).flatMap((element) => {
      const into = children.filter(({ to }) => to.element === element);
      return range(0, lutSize).flatMap((input) => {
        const own = into.find(({ to }) => to.input === input);
        const { from, set, added } = own ?? into[0];
        const { start, steps } = this.paths[added[0]];
        const ending = (others: number): number =>
          this.numberOf({ start, steps: steps.with(-1, { element, input, others }) });
        const first = own ? added[0] : ending(0);
        return range(1, 2 ** (lutSize - 1)).map((others): ExtractionUnit => ({
          ...{ kind: "sibling", from, to: { element, input, others }, set },
          ...{ added: [first], taken: ending(others), repeats: [] },
        }));
      });
    });
  }

  /** Modulo 2. That is never above the real rank, and the units show that it is not below it either. */
  rank(): number {
    const columns = new Map<string, bigint>();
    const bitOf = (node: string): bigint => {
      if (!columns.has(node)) columns.set(node, 1n << BigInt(columns.size));
      return columns.get(node) as bigint;
    };
    const byLowestBit = new Map<bigint, bigint>();
    for (const { start, steps } of this.paths) {
      let row = bitOf(`end ${steps[steps.length - 1].element}`);
      steps.forEach(({ element, input }, at) => {
        const source = at === 0 ? `start ${start}` : `middle ${steps[at - 1].element}`;
        row |= bitOf(`${source} ${element} ${input}`);
      });
      for (let known; (known = byLowestBit.get(row & -row));) row ^= known;
      if (row !== 0n) byLowestBit.set(row & -row, row);
    }
    return byLowestBit.size;
  }

  /** So many elements that are not in use, from the first of those on. */
  private idle(used: readonly number[], wanted: number, random?: Random): number[] {
    const { elements } = this.options;
    const free = range(0, elements)
      .map((offset) => (used[0] + offset) % elements)
      .filter((element) => !used.includes(element));
    return (random ? random.shuffle(free) : free).slice(0, wanted);
  }

  /** Every link but the given one takes the first input set. */
  private through(elements: readonly number[], given?: Link): number {
    const steps = elements.slice(1).map((to, at) => {
      const from = elements[at];
      return this.stepOf(from === given?.from && to === given.to ? given : { from, to, set: 0 });
    });
    return this.numberOf({ start: elements[0], steps });
  }

  private numberOf(path: ClusterPath): number {
    const key = JSON.stringify(path);
    this.pathsAsked++;
    if (!this.numbers.has(key)) this.numbers.set(key, this.paths.push(path) - 1);
    return this.numbers.get(key) as number;
  }
}
