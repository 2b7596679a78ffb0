/** The second phase of clustering: chains of boundary moves (Figure 8 of He and Jacome). */
import type { Progress } from "../../../base/progress";
import type { Clustering } from "./clustering";
import { cutEdges, graphSize, slackOf } from "./data-flow";

const MAX_PASSES = 20;
const LONGEST_CHAIN = 6;
/** Vertices and edges visited in all. It bounds the time on a large kernel. */
const BUDGET = 5e7;

/** Equation 4: latency, cut edges and the spread of mobility, compared in that order. */
type Cost = readonly [number, number, number];

function isLower(a: Cost, b: Cost): boolean {
  const differs = a.findIndex((value, at) => value !== b[at]);
  return differs >= 0 && a[differs] < b[differs];
}

/** Changes the clustering in place, and only ever to a lower cost. */
export function moveBoundaries(clustering: Clustering, progress: Progress): void {
  const chains = new MoveChains(clustering);
  for (let pass = 0, hasGained = true; hasGained && pass < MAX_PASSES; pass++) {
    hasGained = false;
    for (const vertex of clustering.clusterOf.keys()) {
      if (chains.spent > BUDGET) return;
      progress(chains.spent / BUDGET);
      if (chains.neighbouring(vertex).some((cluster) => chains.tryChain(vertex, cluster)))
        hasGained = true;
    }
  }
}

class MoveChains {
  spent = 0;
  private readonly mobility: Int32Array;
  private readonly graphSize: number;
  private best: Cost;

  constructor(private readonly clustering: Clustering) {
    const { graph } = clustering.problem;
    this.mobility = slackOf(graph).mobility;
    this.graphSize = graphSize(graph);
    this.best = this.cost();
  }

  /** The other clusters that a vertex has an edge to or from. */
  neighbouring(vertex: number): number[] {
    const { clusterOf, problem } = this.clustering;
    const adjacent = [...problem.graph.predecessors[vertex], ...problem.graph.successors[vertex]];
    const clusters = new Set(adjacent.map((other) => clusterOf[other]));
    clusters.delete(clusterOf[vertex]);
    return [...clusters];
  }

  /** Moves a vertex, then passes others on until no cluster is overfull. Keeps that if it gains. */
  tryChain(first: number, target: number): boolean {
    const { clustering } = this;
    /** By moved vertex: where it was. */
    const origin = new Map<number, number>();
    const entered = new Set<number>();
    let overfull: number | undefined;
    for (let step: number[] | undefined = [first, target]; step;) {
      const [vertex, cluster] = step;
      origin.set(vertex, clustering.clusterOf[vertex]);
      clustering.move(vertex, cluster);
      overfull = [...entered.add(cluster)].find((at) => clustering.room(at) < 0);
      if (overfull === undefined || origin.size === LONGEST_CHAIN) break;
      step = this.bestExport(overfull, origin);
    }
    if (overfull === undefined) {
      const cost = this.cost();
      if (isLower(cost, this.best) && [...entered].every((at) => clustering.isConvexAt(at))) {
        this.best = cost;
        return true;
      }
    }
    for (const [vertex, cluster] of origin) clustering.move(vertex, cluster);
    return false;
  }

  private bestExport(cluster: number, moved: ReadonlyMap<number, number>): number[] | undefined {
    const { clustering } = this;
    let best: { readonly step: number[]; readonly cost: Cost } | undefined;
    for (const vertex of [...clustering.members[cluster]]) {
      if (moved.has(vertex) || this.spent > BUDGET) continue;
      for (const target of this.neighbouring(vertex)) {
        clustering.move(vertex, target);
        const cost = this.cost();
        clustering.move(vertex, cluster);
        if (!best || isLower(cost, best.cost)) best = { step: [vertex, target], cost };
      }
    }
    return best?.step;
  }

  private cost(): Cost {
    const { problem, clusterOf, members } = this.clustering;
    this.spent += this.graphSize;
    let spread = 0;
    for (const cluster of members) {
      let least = Infinity;
      let most = 0;
      for (const vertex of cluster) {
        least = Math.min(least, this.mobility[vertex]);
        most = Math.max(most, this.mobility[vertex]);
      }
      if (cluster.size > 0) spread += most - least;
    }
    return [problem.latency(clusterOf), cutEdges(problem.graph, clusterOf), spread];
  }
}
