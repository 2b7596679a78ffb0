import { range } from "../../../base/arrays";
import type { WorkBudget } from "./budget";
import { defeatingLabelling, type LabelScenario } from "./correction";
import { edgeCount, type SpareWiring } from "./wiring";

/** Setting up the check of a wiring takes about so many steps for each edge. */
const STEPS_PER_EDGE = 50;

/**
 * The wiring with further edges, and spares if it has too few, so that it corrects `defects`. None
 * of the new edges can be left out. Nothing if the budget ends first.
 */
export function strengthened(
  wiring: SpareWiring,
  question: LabelScenario,
  defects: number,
  budget: WorkBudget,
): SpareWiring | undefined {
  const { nodes } = wiring;
  const labels =
    question.scenario === "A"
      ? new Set(question.labelling).size
      : Math.min(question.labels, question.scenario === "B" ? nodes : Infinity);
  const count = Math.max(wiring.spares.length, labels * defects);
  return budget.attempt(() => {
    budget.spend(STEPS_PER_EDGE * count * nodes);
    // A complete wiring of so many spares is enough, so edges are taken away from that.
    let spares = range(0, count).map(() => range(0, nodes));
    for (const node of range(0, nodes)) {
      for (const spare of range(0, count).reverse()) {
        if (wiring.spares[spare]?.includes(node)) continue;
        const without = spares[spare].filter((other) => other !== node);
        const thinner = { nodes, spares: spares.with(spare, without) };
        budget.spend(STEPS_PER_EDGE * edgeCount(thinner));
        if (!defeatingLabelling(thinner, question, defects, budget)) spares = thinner.spares;
      }
    }
    return { nodes, spares };
  });
}
