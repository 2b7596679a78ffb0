/** Nodes that shorts and plain buffers join. They carry one signal, so they are taken together. */
import { Memo } from "../../../base/memo";
import { nodeCount, type NodeId, type RoutingGraph } from "../graph";

export interface Hop {
  readonly from: NodeId;
  readonly to: NodeId;
}

const NO_NODES: readonly NodeId[] = [];
const NO_HOPS: readonly Hop[] = [];
const BY_GRAPH = new Memo<JoinedNodes>();

export class JoinedNodes {
  private readonly next = new Map<NodeId, NodeId[]>();
  private readonly groups = new Map<NodeId, NodeId[]>();
  private readonly spreads = new Map<NodeId, Hop[]>();

  /** Nothing for a graph whose every switch can be turned off. */
  static of(graph: RoutingGraph): JoinedNodes | undefined {
    return graph.switches.some(({ alwaysOn }) => alwaysOn)
      ? BY_GRAPH.get(graph, "", () => new JoinedNodes(graph))
      : undefined;
  }

  private constructor(graph: RoutingGraph) {
    for (let from = 0; from < nodeCount(graph); from++) {
      for (let edge = graph.firstEdge[from]; edge < graph.firstEdge[from + 1]; edge++)
        if (graph.switches[graph.switchType[edge]].alwaysOn) this.join(from, graph.target[edge]);
    }
  }

  /** The node and all that are joined to it, in either direction. Empty for a node on its own. */
  groupOf(node: NodeId): readonly NodeId[] {
    return this.groups.get(node) ?? NO_NODES;
  }

  isAlwaysOn(from: NodeId, to: NodeId): boolean {
    return this.next.get(from)?.includes(to) ?? false;
  }

  /** Where a signal goes by itself once it is on a node. A hop comes after the one that leads to it. */
  spreadFrom(node: NodeId): readonly Hop[] {
    if (!this.next.has(node)) return NO_HOPS;
    let hops = this.spreads.get(node);
    if (hops) return hops;
    this.spreads.set(node, (hops = []));
    const reached = new Set([node]);
    for (const from of reached) {
      for (const to of this.next.get(from) ?? []) {
        if (!reached.has(to)) hops.push({ from, to });
        reached.add(to);
      }
    }
    return hops;
  }

  private join(from: NodeId, to: NodeId): void {
    const targets = this.next.get(from) ?? [];
    this.next.set(from, targets);
    targets.push(to);
    const [few, many] = [from, to]
      .map((node) => this.groups.get(node) ?? [node])
      .sort((a, b) => a.length - b.length);
    if (few === many) return;
    this.groups.set(many[0], many);
    for (const node of few) {
      many.push(node);
      this.groups.set(node, many);
    }
  }
}

/** The nodes, and those that taking them takes too. There may be repeats. */
export function withJoined(graph: RoutingGraph, nodes: Int32Array): Int32Array {
  const joined = JoinedNodes.of(graph);
  return joined
    ? Int32Array.from([...nodes].flatMap((node) => [node, ...joined.groupOf(node)]))
    : nodes;
}
