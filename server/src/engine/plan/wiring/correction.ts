/**
 * How many defects a wiring corrects (Tang 2015, Definition 1 and Proposition 1): the greatest t
 * such that, for every labelling of the nodes, some labelling of the spares gives each node t
 * like-labelled neighbours.
 *
 * Invariant: `atLeast` and `atMost` are both proven, however early the budget ends.
 */
import { largest, range } from "../../../base/arrays";
import { Random } from "../../../base/random";
import type { WorkBudget } from "./budget";
import { type LabelNeed, needsOf, needsOfAnyLabel, SpareLabeller } from "./label-spares";
import { connectedParts, type Labelling, neighbourKey, type SpareWiring } from "./wiring";

/** Section 2.5. A: the nodes' labels are given. B: the spares' follow them. C: the spares' come first. */
export type LabelScenario =
  | { readonly scenario: "A"; readonly labels: number; readonly labelling: Labelling }
  | { readonly scenario: "B" | "C"; readonly labels: number };

export interface Correction {
  readonly atLeast: number;
  readonly atMost: number;
  /** Labels of the nodes that defeat `atMost + 1`. In scenario C no single labelling is to blame. */
  readonly counterexample?: Labelling;
}

/** Hard labellings are common, so a few random ones find most before the long search starts. */
const PROBES = 24;
/** A try at settling many labellings at once gets so many steps for each edge and label. */
const SHORTCUT_STEPS = 100;

export function correctionOf(
  wiring: SpareWiring,
  question: LabelScenario,
  budget: WorkBudget,
): Correction {
  const parts = distinctParts(wiring, question, budget);
  const given = question.scenario === "A" ? question.labelling : undefined;
  const neediest = parts.reduce((a, b) => (b.check.leastDegree < a.check.leastDegree ? b : a));
  let atLeast = Math.max(
    Math.min(...parts.map(({ check }) => check.leastPrivate)),
    budget.attempt(() => mergedCorrection(wiring, question, budget), budget.left / 8) ?? 0,
  );
  let atMost = neediest.check.leastDegree;
  let counterexample = given ?? range(0, wiring.nodes).map(() => 0);

  /** Whether `find` comes upon a labelling that defeats so many defects. */
  const isDefeated = (defects: number, find: (check: PartCheck) => Labelling | null): boolean =>
    parts.some(({ check, nodes }) => {
      const found = find(check);
      if (!found) return false;
      const whole = range(0, wiring.nodes).map(() => 0);
      nodes.forEach((node, at) => (whole[node] = found[at]));
      [atMost, counterexample] = [defects - 1, given ?? whole];
      return true;
    });
  const decide = (defects: number): true => {
    if (!isDefeated(defects, (check) => check.defeating(defects))) atLeast = defects;
    return true;
  };

  budget.attempt(() => {
    for (let probe = 0; probe < PROBES && question.scenario === "B"; probe++)
      while (atMost > atLeast && isDefeated(atMost, (check) => check.probe(atMost, probe)));
  }, budget.left / 4);
  // Halving goes on below a number that is too hard to decide, and then above it.
  const narrow = (low: number, high: number): void => {
    [low, high] = [Math.max(low, atLeast + 1), Math.min(high, atMost)];
    if (low > high || budget.left === 0) return;
    const middle = (low + high + 1) >> 1;
    budget.attempt(() => decide(middle), budget.left / 8);
    narrow(low, middle - 1);
    narrow(middle + 1, high);
  };
  if (atMost > atLeast) budget.attempt(() => decide(atMost), budget.left / 8);
  narrow(atLeast + 1, atMost - 1);
  budget.attempt(() => {
    while (atLeast < atMost) decide(atLeast + 1);
  });
  return {
    atLeast,
    atMost,
    counterexample: question.scenario === "C" ? undefined : counterexample,
  };
}

/** Proposition 10: each set of spares that reach every node, one for each label, corrects one more. */
function mergedCorrection(
  wiring: SpareWiring,
  question: LabelScenario,
  budget: WorkBudget,
): number {
  const widestFirst = wiring.spares.toSorted((a, b) => b.length - a.length);
  const universal = widestFirst.filter(({ length }) => length === wiring.nodes).length;
  const sets = Math.floor(universal / question.labels);
  if (sets === 0) return 0;
  const rest = { ...wiring, spares: widestFirst.slice(sets * question.labels) };
  return sets + correctionOf(rest, question, budget).atLeast;
}

/** Labels of the nodes that defeat so many defects, or `null`. Call it inside `budget.attempt`. */
export function defeatingLabelling(
  wiring: SpareWiring,
  question: LabelScenario,
  defects: number,
  budget: WorkBudget,
): Labelling | null {
  for (const { check, nodes } of distinctParts(wiring, question, budget)) {
    const found = check.defeating(defects);
    if (!found) continue;
    if (question.scenario === "A") return question.labelling;
    return range(0, wiring.nodes).map((node) => found[nodes.indexOf(node)] ?? 0);
  }
  return null;
}

/** Copies of one part are checked once. */
function distinctParts(
  whole: SpareWiring,
  question: LabelScenario,
  budget: WorkBudget,
): { check: PartCheck; nodes: readonly number[] }[] {
  const parts = connectedParts(whole).map(({ wiring, nodes }) => {
    const asked =
      question.scenario === "A"
        ? { ...question, labelling: nodes.map((node) => question.labelling[node]) }
        : question;
    return [JSON.stringify([wiring, asked]), { wiring, nodes, asked }] as const;
  });
  return [...new Map(parts.reverse()).values()].reverse().map(({ wiring, nodes, asked }) => ({
    check: new PartCheck(wiring, asked, budget),
    nodes,
  }));
}

/** The labellings of one connected part. */
class PartCheck {
  readonly leastDegree: number;
  readonly leastPrivate: number;
  private readonly labeller: SpareLabeller;
  /** By node: the spares that it has to itself. They take its label, so the search leaves them out. */
  private readonly privateSpares: number[];
  private earlierTwins?: readonly (number | undefined)[];

  constructor(
    private readonly wiring: SpareWiring,
    private readonly question: LabelScenario,
    private readonly budget: WorkBudget,
  ) {
    const isPrivate = ({ length }: readonly number[]): boolean =>
      length === 1 && question.scenario !== "C";
    const own = (this.privateSpares = range(0, wiring.nodes).map(() => 0));
    for (const [node] of wiring.spares.filter(isPrivate)) own[node]++;
    const shared = wiring.spares.filter((spare) => !isPrivate(spare));
    this.labeller = new SpareLabeller({ ...wiring, spares: shared }, budget);
    this.leastPrivate = Math.min(...own);
    this.leastDegree = Math.min(
      ...this.labeller.sparesOf.map(({ length }, node) => length + own[node]),
    );
  }

  probe(defects: number, seed: number): Labelling | null {
    const { nodes } = this.wiring;
    const even = range(0, nodes).map((node) => node % this.question.labels);
    const labelling = new Random(seed).shuffle(even);
    const steps = this.budget.left / 4;
    this.budget.spend(nodes);
    const survives = (): boolean => this.canMeet(needsOf(labelling, defects));
    return this.budget.attempt(survives, steps) === false ? labelling : null;
  }

  defeating(defects: number): Labelling | null {
    const { question, wiring } = this;
    const nodes = range(0, wiring.nodes);
    if (question.scenario === "A")
      return this.canMeet(needsOf(question.labelling, defects)) ? null : question.labelling;
    if (question.scenario === "C")
      return this.canMeet(needsOfAnyLabel(nodes, question.labels, defects))
        ? null
        : nodes.map(() => 0);
    return this.defeatingFrom([], defects);
  }

  /** Tries only the first in dictionary order of labellings that differ by renaming or by twins. */
  private defeatingFrom(start: number[], defects: number): Labelling | null {
    const node = start.length;
    if (node === this.wiring.nodes) return this.canMeet(needsOf(start, defects)) ? null : start;
    if (this.survivesAnyRest(start, defects)) return null;
    const twin = (this.earlierTwins ??= earlierTwins(this.wiring, this.budget))[node];
    const last = Math.min(this.question.labels - 1, largest(start, -1) + 1);
    for (let label = last; label >= (twin === undefined ? 0 : start[twin]); label--) {
      const found = this.defeatingFrom([...start, label], defects);
      if (found) return found;
    }
    return null;
  }

  /** Whether one labelling of the spares is soon found that suits all labels of the other nodes. */
  private survivesAnyRest(start: Labelling, defects: number): boolean {
    const { labels } = this.question;
    const rest = range(start.length, this.wiring.nodes);
    const { sparesOf } = this.labeller;
    this.budget.spend(4 * this.wiring.nodes);
    if (rest.some((node) => sparesOf[node].length < labels * (defects - this.privateSpares[node])))
      return false;
    // Near the end it is cheaper to try the few labellings that are left.
    if (labels ** rest.length < 8) return false;
    const needs = [...needsOf(start, defects), ...needsOfAnyLabel(rest, labels, defects)];
    const edges = sparesOf.reduce((total, { length }) => total + length, 1);
    const steps = (SHORTCUT_STEPS + 2 * this.wiring.spares.length) * labels * edges;
    return this.budget.attempt(() => this.canMeet(needs), steps) === true;
  }

  private canMeet(needs: readonly LabelNeed[]): boolean {
    const left = needs.map((need) => ({
      ...need,
      count: need.count - this.privateSpares[need.node],
    }));
    return this.labeller.meet(left) !== null;
  }
}

/** By node: the last before it with which it can trade places without changing the wiring. */
function earlierTwins(wiring: SpareWiring, budget: WorkBudget): (number | undefined)[] {
  const holding = range(0, wiring.nodes).map((): (readonly number[])[] => []);
  for (const spare of wiring.spares) for (const node of spare) holding[node].push(spare);
  const others = (node: number, twin: number): string =>
    holding[node]
      .filter((spare) => (budget.spend(spare.length), !spare.includes(twin)))
      .map((spare) => neighbourKey(spare.filter((other) => other !== node)))
      .sort()
      .join(" ");
  const lastOfEachKind: number[] = [];
  return range(0, wiring.nodes).map((node) => {
    const kind = lastOfEachKind.findIndex(
      (last) =>
        holding[last].length === holding[node].length && others(last, node) === others(node, last),
    );
    const twin = lastOfEachKind[kind];
    lastOfEachKind[kind < 0 ? lastOfEachKind.length : kind] = node;
    return twin;
  });
}
