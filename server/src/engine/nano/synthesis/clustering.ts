/** The state that both phases of clustering work on. It groups operations into flows, and flows into units. */
import { range } from "../../../base/arrays";
import { reachableFrom } from "../reachable";
import type { DataFlow } from "./data-flow";

export const UNCLUSTERED = -1;

export interface ClusteringProblem {
  readonly graph: DataFlow;
  /** By vertex: how much of a cluster's `capacity` it takes. */
  readonly weight: readonly number[];
  readonly capacity: number;
  /** How many clusters should do. More are opened only where no other way is found. */
  readonly expected: number;
  /** How many clusters may depend on each other in a circle. With 1, none may. */
  readonly mostOnCycle: number;
  latency(clusterOf: Int32Array): number;
}

export class Clustering {
  readonly clusterOf: Int32Array;
  readonly members: Set<number>[];
  private readonly load: number[];

  constructor(readonly problem: ClusteringProblem) {
    this.clusterOf = new Int32Array(problem.weight.length).fill(UNCLUSTERED);
    this.members = range(0, problem.expected).map(() => new Set());
    this.load = this.members.map(() => 0);
  }

  open(): number {
    this.members.push(new Set());
    return this.load.push(0) - 1;
  }

  /** Negative in a cluster that is overfull. */
  room(cluster: number): number {
    return this.problem.capacity - this.load[cluster];
  }

  move(vertex: number, cluster: number): void {
    const from = this.clusterOf[vertex];
    this.clusterOf[vertex] = cluster;
    if (from !== UNCLUSTERED) {
      this.members[from].delete(vertex);
      this.load[from] -= this.problem.weight[vertex];
    }
    if (cluster !== UNCLUSTERED) {
      this.members[cluster].add(vertex);
      this.load[cluster] += this.problem.weight[vertex];
    }
  }

  /** The clusters that both feed this one and are fed by it, itself among them. */
  cycleThrough(cluster: number): number[] {
    const { predecessors, successors } = this.problem.graph;
    const [feeds, isFed] = [predecessors, successors].map((edges) =>
      reachableFrom(cluster, this.members.length, (at) => this.clustersAlong(edges, at)),
    );
    return range(0, this.members.length).filter((other) => feeds[other] && isFed[other]);
  }

  isConvexAt(cluster: number): boolean {
    return this.cycleThrough(cluster).length <= this.problem.mostOnCycle;
  }

  private clustersAlong(edges: DataFlow["successors"], cluster: number): number[] {
    const found: number[] = [];
    for (const vertex of this.members[cluster]) {
      for (const other of edges[vertex])
        if (this.clusterOf[other] !== UNCLUSTERED) found.push(this.clusterOf[other]);
    }
    return found;
  }
}
