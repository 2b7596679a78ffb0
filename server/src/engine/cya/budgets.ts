import { analyseTiming } from "../cad/timing/static-timing";
import type { TimingGraph } from "../cad/timing/timing-graph";

/** Slack below this share of the period is not worth handing out. */
const TOLERANCE = 1e-5;
const MAX_ROUNDS = 1000;
/** A connection that no timed path uses must still switch, but may take as long as so many periods. */
const UNTIMED_PERIODS = 1000;

/**
 * Equation 5.3 of the dissertation: each connection grows by the ratio of the period to its
 * longest path, until no slack is left. Any delays within their budgets meet the period.
 * Under constraints, each path has the period that its group aims for.
 */
export function delayBudgets(graph: TimingGraph, delays: Float64Array): Float64Array {
  const budgets = delays.slice();
  const period = analyseTiming(graph, delays).criticalPath;
  for (let round = 0, isGrowing = true; isGrowing && round < MAX_ROUNDS; round++) {
    const { slack } = analyseTiming(graph, budgets);
    isGrowing = false;
    for (let connection = 0; connection < budgets.length; connection++) {
      const spare = slack[connection];
      if (spare <= TOLERANCE * period || spare >= period || budgets[connection] === 0) continue;
      budgets[connection] *= period / (period - spare);
      isGrowing = true;
    }
  }
  if (graph.constraints?.groups.length) {
    const timed = timedConnections(graph);
    for (const connection of budgets.keys())
      if (!timed.has(connection)) budgets[connection] += UNTIMED_PERIODS * period;
  }
  return budgets;
}

function timedConnections({ constraints, connection }: TimingGraph): Set<number> {
  const timed = new Set<number>();
  for (const { arcs, starts, ends } of constraints?.groups ?? []) {
    for (const arc of arcs) timed.add(connection[arc]);
    for (const { clockConnection } of [...starts, ...ends]) timed.add(clockConnection);
  }
  return timed;
}
