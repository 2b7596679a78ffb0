/** Delays of routed nets as RC trees, in which a buffer hides the load behind it. */
import { Memo } from "../../../base/memo";
import type { Rows } from "../../../base/rows";
import type { Switch } from "../../fabric/architecture";
import { edgeBetween, nodeCount, type NodeId, NONE, type RoutingGraph } from "../../fabric/graph";
import { JoinedNodes } from "../../fabric/import/joined-nodes";
import type { Connections } from "../connections";

const TREES = new Memo<RcTree>();

/** The delay to the end of each path. Together the paths form the tree of one net. */
export function treeDelays(graph: RoutingGraph, paths: readonly ArrayLike<NodeId>[]): number[] {
  const tree = RcTree.emptyFor(graph);
  const ends = paths.map((path) => tree.add(path, 0, path.length));
  tree.solve();
  return ends.map((end) => tree.delayTo(end));
}

/** The stages of one net, each after its parent. It is used again and again, and so allocates little. */
class RcTree {
  private graph!: RoutingGraph;
  private size = 0;
  /** By stage. The load is its own capacitance and all that it drives without a buffer. */
  private readonly node: NodeId[] = [];
  private readonly parent: number[] = [];
  private readonly through: (Switch | undefined)[] = [];
  private readonly load: number[] = [];
  private readonly delay: number[] = [];

  /** Graphs that differ only in their delays share one. */
  static emptyFor(graph: RoutingGraph): RcTree {
    const tree = TREES.get(graph.site, "", () => new RcTree(new Int32Array(nodeCount(graph))));
    tree.graph = graph;
    tree.size = 0;
    return tree;
  }

  /** `stageOf` is by node, and holds only where that stage names the node in turn. */
  private constructor(private readonly stageOf: Int32Array) {}

  /** Returns the last stage of the path, or `NONE` if it is empty. */
  add(nodes: ArrayLike<NodeId>, start: number, end: number): number {
    let stage = NONE;
    for (let step = start; step < end; step++) stage = this.stageAt(nodes[step], stage);
    return stage;
  }

  solve(): void {
    const { graph, node, parent, through, load, delay } = this;
    // A wire behind a short is a load even if it leads nowhere.
    const joined = JoinedNodes.of(graph);
    for (const start of joined ? node.slice(0, this.size) : [])
      for (const { from, to } of joined?.spreadFrom(start) ?? [])
        this.stageAt(to, this.stageOf[from]);

    for (let stage = this.size - 1; stage >= 0; stage--) {
      if (parent[stage] === NONE) continue;
      const own = through[stage];
      load[parent[stage]] += (own?.buffered ? 0 : load[stage]) + (own?.internalCapacitance ?? 0);
    }
    for (let stage = 0; stage < this.size; stage++) {
      const own = stageDelay(through[stage], graph.resistance[node[stage]], load[stage]);
      delay[stage] = this.delayTo(parent[stage]) + own;
    }
  }

  delayTo(stage: number): number {
    return stage === NONE ? 0 : this.delay[stage];
  }

  private stageAt(node: NodeId, parent: number): number {
    const known = this.stageOf[node];
    if (known < this.size && this.node[known] === node) return known;
    const { graph } = this;
    const stage = (this.stageOf[node] = this.size++);
    const edge = parent === NONE ? NONE : edgeBetween(graph, this.node[parent], node);
    this.node[stage] = node;
    this.parent[stage] = parent;
    this.through[stage] = edge === NONE ? undefined : graph.switches[graph.switchType[edge]];
    this.load[stage] = graph.capacitance[node];
    return stage;
  }
}

/** A wire's resistance is distributed, so its load counts half against it. */
export function stageDelay(through: Switch | undefined, resistance: number, load: number): number {
  return (through ? through.delay + through.resistance * load : 0) + (resistance * load) / 2;
}

/** Whether a path can drive more than the capacitance of its own nodes. */
export function hasSideLoads({ switches }: RoutingGraph): boolean {
  return switches.some(({ internalCapacitance, alwaysOn }) => internalCapacitance || alwaysOn);
}

/** What a path's delay gains, over the sum of its steps, from the insides of its switches and from shorts. */
export function sideLoadDelay(graph: RoutingGraph, path: ArrayLike<NodeId>): number {
  const joined = JoinedNodes.of(graph);
  const switchOf = (from: NodeId, to: NodeId): Switch =>
    graph.switches[graph.switchType[edgeBetween(graph, from, to)]];
  let [delay, resistance] = [0, 0];
  for (let step = 1; step < path.length; step++) {
    const [node, through] = [path[step], switchOf(path[step - 1], path[step])];
    delay += resistance * (through.internalCapacitance ?? 0);
    resistance =
      (through.buffered ? 0 : resistance) + through.resistance + graph.resistance[node] / 2;
    if (through.alwaysOn) continue;
    for (const { from, to } of joined?.spreadFrom(node) ?? [])
      if (!switchOf(from, to).buffered) delay += resistance * graph.capacitance[to];
  }
  return delay;
}

/** The delay of every connection, given one path for each. */
export function connectionDelays(
  graph: RoutingGraph,
  { first }: Connections,
  paths: Rows,
): Float64Array {
  const delays = new Float64Array(paths.starts.length - 1);
  const ends = new Int32Array(delays.length);
  for (let net = 0; net + 1 < first.length; net++) {
    if (first[net] === first[net + 1]) continue;
    const tree = RcTree.emptyFor(graph);
    for (let at = first[net]; at < first[net + 1]; at++)
      ends[at] = tree.add(paths.items, paths.starts[at], paths.starts[at + 1]);
    tree.solve();
    for (let at = first[net]; at < first[net + 1]; at++) delays[at] = tree.delayTo(ends[at]);
  }
  return delays;
}
