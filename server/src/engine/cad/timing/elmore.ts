/** Delays of routed nets as RC trees, in which a buffer hides the load behind it. */
import { rowOf, type Rows } from "../../../base/rows";
import type { Switch } from "../../fabric/architecture";
import { edgeBetween, type NodeId, NONE, type RoutingGraph } from "../../fabric/graph";
import { JoinedNodes } from "../../fabric/import/joined-nodes";
import type { Connections } from "../connections";

interface Stage {
  readonly node: NodeId;
  readonly parent?: Stage;
  readonly through?: Switch;
  /** Its own capacitance and all that it drives without a buffer. */
  load: number;
  delay: number;
}

/** The delay to the end of each path. Together the paths form the tree of one net. */
export function treeDelays(graph: RoutingGraph, paths: readonly ArrayLike<NodeId>[]): number[] {
  const stages = new Map<NodeId, Stage>();
  const stageAt = (node: NodeId, parent?: Stage): Stage => {
    let stage = stages.get(node);
    if (!stage) {
      const edge = parent ? edgeBetween(graph, parent.node, node) : NONE;
      const through = edge === NONE ? undefined : graph.switches[graph.switchType[edge]];
      stage = { node, parent, through, load: graph.capacitance[node], delay: 0 };
      stages.set(node, stage);
    }
    return stage;
  };
  const ends = paths.map((path) => {
    let parent: Stage | undefined;
    for (let step = 0; step < path.length; step++) parent = stageAt(path[step], parent);
    return parent;
  });
  // A wire behind a short is a load even if it leads nowhere.
  const joined = JoinedNodes.of(graph);
  for (const node of joined ? [...stages.keys()] : [])
    for (const { from, to } of joined?.spreadFrom(node) ?? []) stageAt(to, stages.get(from));

  const parentsFirst = [...stages.values()];
  for (const { parent, through, load } of parentsFirst.toReversed()) {
    if (parent) parent.load += (through?.buffered ? 0 : load) + (through?.internalCapacitance ?? 0);
  }
  for (const stage of parentsFirst) {
    const own = stageDelay(stage.through, graph.resistance[stage.node], stage.load);
    stage.delay = (stage.parent?.delay ?? 0) + own;
  }
  return ends.map((end) => end?.delay ?? 0);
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
  for (let net = 0; net + 1 < first.length; net++) {
    const tree: Int32Array[] = [];
    for (let at = first[net]; at < first[net + 1]; at++) tree.push(rowOf(paths, at));
    if (tree.length > 0) delays.set(treeDelays(graph, tree), first[net]);
  }
  return delays;
}
