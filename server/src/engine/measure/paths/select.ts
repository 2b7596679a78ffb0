/** Chooses the paths that each test configuration gets. */
import { range, sum } from "../../../base/arrays";
import { type Progress, UNWATCHED } from "../../../base/progress";
import { InputClaims, type PathAssignment, type SelectionProblem } from "./test-rules";

export function weightOf({ weights }: SelectionProblem, assignment: PathAssignment): number {
  return sum(assignment.flat().map((path) => weights[path]));
}

/** The baseline `slowest`. */
export function selectSlowest(problem: SelectionProblem): PathAssignment {
  return filledUp(problem, []);
}

/** The baseline `count`: of all paths, those on the least-used input in conflict go, until none is. */
export function selectByCount(
  { rules, paths, configurations }: SelectionProblem,
  progress: Progress = UNWATCHED,
): PathAssignment {
  let left = range(0, paths.length);
  return range(0, configurations).map((nth) => {
    const kept = new Set(left);
    const claims = new InputClaims(
      rules,
      left.map((path) => paths[path]),
    );
    const pathsOn = rules.network.from.map((): number[] => []);
    for (const path of left) for (const arc of paths[path]) pathsOn[arc].push(path);
    // Dropping paths never makes a new conflict.
    let conflicts = range(0, pathsOn.length);
    while ((conflicts = conflicts.filter((arc) => claims.isInConflict(arc))).length > 0) {
      progress(nth / configurations);
      const least = conflicts.reduce((a, b) => (claims.users[b] < claims.users[a] ? b : a));
      for (const path of pathsOn[least]) if (kept.delete(path)) claims.change(paths[path], -1);
    }
    left = left.filter((path) => !kept.has(path));
    return [...kept];
  });
}

/**
 * The integer program, over the paths that were ever the slowest. The others fill what room is left.
 * A greedy answer is kept if the solver, within its nodes, finds none that is better.
 */
export async function selectByProgram(
  problem: SelectionProblem,
  nodeLimit: number,
): Promise<{ assignment: PathAssignment; isProven: boolean }> {
  const { weights } = problem;
  const likeliest = range(0, weights.length).sort((a, b) => weights[b] - weights[a]);
  const better = (a: PathAssignment, b: PathAssignment): PathAssignment =>
    weightOf(problem, b) > weightOf(problem, a) ? b : a;
  const greedy = better(filledUp(problem, [], likeliest), selectSlowest(problem));
  if (weightOf(problem, greedy) === sum(weights)) return { assignment: greedy, isProven: true };
  const { solveSelection } = await import("./integer-program");
  const { assignment, isProven } = await solveSelection(problem, nodeLimit);
  return { assignment: better(filledUp(problem, assignment, likeliest), greedy), isProven };
}

/** Each further path goes to the first configuration that can take it. */
function filledUp(
  { rules, paths, configurations }: SelectionProblem,
  start: PathAssignment,
  order = range(0, paths.length),
): PathAssignment {
  const claims = range(0, configurations).map(() => new InputClaims(rules));
  const homes = new Map<number, number>();
  start.forEach((own, nth) => {
    for (const path of own) {
      if (!claims[nth].tryToAdd(paths[path])) throw new Error("The solver broke a rule.");
      homes.set(path, nth);
    }
  });
  for (const path of order.filter((one) => !homes.has(one)))
    homes.set(
      path,
      claims.findIndex((one) => one.tryToAdd(paths[path])),
    );
  return claims.map((_, nth) => range(0, paths.length).filter((path) => homes.get(path) === nth));
}
