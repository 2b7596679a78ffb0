/** The first phase of clustering: greedy, with backtracking (Figures 6 and 7 of He and Jacome). */
import { range } from "../../../base/arrays";
import type { Progress } from "../../../base/progress";
import { Clustering, type ClusteringProblem, UNCLUSTERED } from "./clustering";
import { slackOf } from "./data-flow";

/** How far back in the ranking a backtrack may go. It bounds the work on a large kernel. */
const LONGEST_BACKTRACK = 64;

export function clusterGreedily(problem: ClusteringProblem, progress: Progress): Clustering {
  const { successors } = problem.graph;
  const { latest, mobility } = slackOf(problem.graph);
  const ranking = range(0, latest.length).sort(
    (a, b) =>
      latest[a] - latest[b] ||
      mobility[a] - mobility[b] ||
      successors[b].length - successors[a].length,
  );
  const clustering = new Clustering(problem);
  const backtracked = new Set<number>();
  for (let rank = 0; rank < ranking.length; rank++) {
    progress(rank / ranking.length);
    const vertex = ranking[rank];
    const roomy = candidatesFor(clustering, vertex);
    if (roomy.some((cluster) => tryIn(clustering, vertex, cluster))) continue;
    const resumed = backtrack(clustering, ranking.slice(0, rank), roomy, backtracked);
    if (resumed === undefined) clustering.move(vertex, clustering.open());
    else rank = resumed;
  }
  return clustering;
}

/** The clusters with room, cheapest first. Among equals the emptiest leads, which leaves room for successors. */
function candidatesFor(clustering: Clustering, vertex: number): number[] {
  const { members, problem } = clustering;
  return range(0, members.length)
    .filter((cluster) => clustering.room(cluster) >= problem.weight[vertex])
    .map((cluster) => ({ cluster, cost: transferCost(clustering, vertex, cluster) }))
    .sort((a, b) => a.cost - b.cost || clustering.room(b.cluster) - clustering.room(a.cluster))
    .map(({ cluster }) => cluster);
}

/** Equation 3: predecessors in other clusters, and consumers that are shared with other clusters. */
function transferCost({ problem, clusterOf }: Clustering, vertex: number, cluster: number): number {
  const { predecessors, successors } = problem.graph;
  const isElsewhere = (other: number): boolean =>
    clusterOf[other] !== UNCLUSTERED && clusterOf[other] !== cluster;
  return (
    predecessors[vertex].filter(isElsewhere).length +
    successors[vertex].filter((consumer) => predecessors[consumer].some(isElsewhere)).length
  );
}

function tryIn(clustering: Clustering, vertex: number, cluster: number): boolean {
  clustering.move(vertex, cluster);
  if (clustering.room(cluster) >= 0 && clustering.isConvexAt(cluster)) return true;
  clustering.move(vertex, UNCLUSTERED);
  return false;
}

/**
 * Finds the latest vertex that lies in a cluster which convexity has closed, and joins it to a
 * successor instead. It frees all that were clustered after it, and returns its rank.
 */
function backtrack(
  clustering: Clustering,
  clustered: readonly number[],
  closed: readonly number[],
  backtracked: Set<number>,
): number | undefined {
  const before = clustering.clusterOf.slice();
  const first = Math.max(0, clustered.length - LONGEST_BACKTRACK);
  for (let rank = clustered.length - 1; rank >= first; rank--) {
    const vertex = clustered[rank];
    clustering.move(vertex, UNCLUSTERED);
    if (backtracked.has(vertex) || !closed.includes(before[vertex])) continue;
    const isJoined = clustering.problem.graph.successors[vertex]
      .map((successor) => before[successor])
      .filter((cluster) => cluster !== UNCLUSTERED && cluster !== before[vertex])
      .some((cluster) => tryIn(clustering, vertex, cluster));
    if (!isJoined) continue;
    backtracked.add(vertex);
    return rank;
  }
  for (const vertex of clustered.slice(first)) clustering.move(vertex, before[vertex]);
  return undefined;
}
