/** Finds the wiring with the fewest edges (Tang 2015, Section 4.2), by exhaustive search. */
import { range } from "../../../base/arrays";
import type { WorkBudget } from "./budget";
import { defeatingLabelling } from "./correction";
import { neighbourKey, type SpareWiring } from "./wiring";

export interface WiringGoal {
  readonly nodes: number;
  readonly spares: number;
  readonly labels: number;
  readonly defects: number;
}

/** Setting up the check of one partial wiring takes about so many steps for each spare. */
const STEPS_PER_SPARE = 150;

/** `null` if there is none, and nothing if the budget ends first. */
export function leastEdges(goal: WiringGoal, budget: WorkBudget): SpareWiring | null | undefined {
  const { nodes, spares, labels, defects } = goal;
  // So many nodes can all differ, and then share no spare.
  if (spares < Math.min(nodes, labels) * defects) return null;
  const empty = { nodes: 0, spares: range(0, spares).map(() => []) };
  return budget.attempt(() => {
    for (let edges = nodes * defects; ; edges++) {
      const found = extended(empty, edges, defects, goal, budget);
      if (found) return found;
    }
  });
}

/** Adds nodes in order of degree. A start ends once it fails even if later nodes reach every spare. */
function extended(
  wiring: SpareWiring,
  edgesLeft: number,
  leastDegree: number,
  goal: WiringGoal,
  budget: WorkBudget,
): SpareWiring | undefined {
  const nodesLeft = goal.nodes - wiring.nodes;
  if (nodesLeft === 0) return wiring;
  const question = { scenario: "B", labels: goal.labels } as const;
  const keys = wiring.spares.map(neighbourKey);
  const first = nodesLeft === 1 ? Math.max(leastDegree, edgesLeft) : leastDegree;
  for (let degree = first; degree <= Math.min(goal.spares, edgesLeft / nodesLeft); degree++) {
    for (const chosen of choices(keys, 0, degree)) {
      budget.spend(STEPS_PER_SPARE * (goal.spares + goal.nodes));
      const larger = {
        nodes: wiring.nodes + 1,
        spares: wiring.spares.map((neighbours, spare) =>
          chosen.includes(spare) ? [...neighbours, wiring.nodes] : neighbours,
        ),
      };
      const later = range(larger.nodes, goal.nodes);
      const atBest = { nodes: goal.nodes, spares: larger.spares.map((own) => [...own, ...later]) };
      if (defeatingLabelling(atBest, question, goal.defects, budget)) continue;
      const found = extended(larger, edgesLeft - degree, degree, goal, budget);
      if (found) return found;
    }
  }
  return undefined;
}

/** Sets of spares from `start` on. Equal spares lie together, and are taken from the front. */
function* choices(keys: readonly string[], start: number, count: number): Generator<number[]> {
  if (count === 0) return yield [];
  for (let spare = start; spare + count <= keys.length; spare++) {
    if (spare > start && keys[spare] === keys[spare - 1]) continue;
    for (const rest of choices(keys, spare + 1, count - 1)) yield [spare, ...rest];
  }
}
