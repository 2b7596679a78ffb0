/** A wiring on chips whose nodes and spares each fail by chance. */
import { range } from "../../../base/arrays";
import { mix, Random } from "../../../base/random";
import { WorkBudget } from "./budget";
import type { LabelScenario } from "./correction";
import { labelTheRest, needsOf, needsOfAnyLabel, SpareLabeller, UNLABELLED } from "./label-spares";
import { connectedParts, type Labelling, likeLabelled, type SpareWiring } from "./wiring";

/** Whether each broken node can have a sound spare to itself. `usable` lists those, by broken node. */
export function canReplaceAll(usable: readonly (readonly number[])[]): boolean {
  const holder = new Map<number, number>();
  const seat = (node: number, tried: Set<number>): boolean => {
    const spare =
      usable[node].find((spare) => !holder.has(spare)) ??
      usable[node].find(
        (spare) => !tried.has(spare) && seat(holder.get(spare) ?? node, tried.add(spare)),
      );
    if (spare !== undefined) holder.set(spare, node);
    return spare !== undefined;
  };
  return usable.every((_, node) => seat(node, new Set()));
}

/**
 * Labels the spares so that `defects` defects are corrected, and the rest where they help most.
 * If that takes more than `steps`, all are labelled as the rest are.
 */
export function spareLabelsFor(
  wiring: SpareWiring,
  { scenario, labels }: LabelScenario,
  nodeLabels: Labelling,
  defects: number,
  steps: number,
): number[] {
  const found = wiring.spares.map(() => UNLABELLED);
  const budget = new WorkBudget(steps);
  for (const { wiring: part, nodes, spares } of connectedParts(wiring)) {
    const own = nodes.map((node) => nodeLabels[node]);
    const needs =
      scenario === "C"
        ? needsOfAnyLabel(range(0, part.nodes), labels, defects)
        : needsOf(own, defects);
    const partLabels = budget.attempt(() => new SpareLabeller(part, budget).meet(needs));
    partLabels?.forEach((label, at) => (found[spares[at]] = label));
  }
  if (scenario !== "C") return labelTheRest(wiring, nodeLabels, found);
  return found.map((label, spare) => (label === UNLABELLED ? spare % labels : label));
}

const STEPS_PER_CHIP = 1e6;
const STEPS_FOR_ALL_CHIPS = 1e8;

/** Each chip gets a random labelling of its nodes, unless the scenario gives one. */
export class WiringChips {
  private readonly fixedSpareLabels?: Labelling;

  constructor(
    private readonly wiring: SpareWiring,
    private readonly question: LabelScenario,
    private readonly corrects: number,
    private readonly seed: number,
  ) {
    if (question.scenario === "B") return;
    const given = question.scenario === "A" ? question.labelling : [];
    this.fixedSpareLabels = spareLabelsFor(wiring, question, given, corrects, STEPS_FOR_ALL_CHIPS);
  }

  /** By rate: whether the chip works. A higher rate only adds defects. */
  works(chip: number, rates: readonly number[]): boolean[] {
    const { wiring, question } = this;
    const random = new Random(mix(this.seed, chip));
    const nodeDraws = range(0, wiring.nodes).map(() => random.unit());
    const spareDraws = wiring.spares.map(() => random.unit());
    if (nodeDraws.every((draw) => rates.every((rate) => draw >= rate)))
      return rates.map(() => true);
    const nodeLabels =
      question.scenario === "A"
        ? question.labelling
        : nodeDraws.map(() => random.below(question.labels));
    const spareLabels =
      this.fixedSpareLabels ??
      spareLabelsFor(wiring, question, nodeLabels, this.corrects, STEPS_PER_CHIP);
    const standIns = likeLabelled(wiring, nodeLabels, spareLabels);
    return rates.map((rate) =>
      canReplaceAll(
        standIns
          .filter((_, node) => nodeDraws[node] < rate)
          .map((spares) => spares.filter((spare) => spareDraws[spare] >= rate)),
      ),
    );
  }
}
