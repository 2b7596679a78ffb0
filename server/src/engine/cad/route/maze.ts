/**
 * The A* search that base routes and alternatives share. It grows the tree of one net, a path at
 * a time. All its state is allocated up front, and reset by counting instead of clearing.
 */
import { IntList } from "../../../base/arrays";
import { MinHeap } from "../../../base/heap";
import { Part, partOf } from "../../../formats/resource-name";
import { isWire, nodeCount, type NodeId, NONE, type RoutingGraph } from "../../fabric/graph";
import { DistanceEstimator } from "./distance-estimator";
import type { NodeCosts } from "./node-costs";

export interface Goal {
  readonly sink: NodeId;
  /** The output pins from which the path may start, besides the tree. */
  readonly pins: ArrayLike<NodeId>;
  /** From 0, where only `price` counts, to 1, where only delay does. */
  readonly criticality: number;
  /** Scales the estimate of the price that is still to come. Higher is faster and less exact. */
  readonly greed: number;
  /**
   * How many nodes to expand once some wire beside the sink is in sight. Without a limit, a sink
   * whose every approach is dear has the search comb the whole neighbourhood first.
   */
  readonly patience?: number;
  /**
   * Each time that it has expanded so many nodes, a search raises its greed. Otherwise it floods
   * the whole die before it pays for a way into a congested region.
   */
  readonly hurriesAfter?: number;
}

/** In a tree with more nodes, a search first tries only those near its goal. */
const LARGE_TREE = 24;
/** How much worse than the nearest node of a large tree the others may look, in wires. */
const SEED_MARGIN = 1.5;

const GREED_STEP = 1.5;

/** A gain smaller than this is rounding, and not worth expanding a node again for. */
const LEAST_GAIN = 0.01;
/** The largest integers that V8 keeps unboxed. */
const IN_TREE = 0x3fffffff;
const UNLIMITED = 0x3fffffff;

export class Maze {
  /** By node: what a path pays for it. Callers keep this current; `Infinity` closes a node. */
  readonly price: Float32Array;
  /** By edge to a wire: how much less than its price the wire costs by that way. */
  rebate?: Float32Array = undefined;
  readonly tree = new IntList();
  /** By node of the tree: what a path pays for following the tree up to it. It starts at nothing. */
  readonly treePrice: Float32Array;

  private readonly estimator: DistanceEstimator;
  private readonly costs: NodeCosts;
  private readonly heap = new MinHeap();
  /** By node: the last search that reached it, one more if that expanded it, or `IN_TREE`. */
  private readonly visit: Int32Array;
  private readonly previous: Int32Array;
  private readonly spent: Float32Array;
  /** By node of the tree: the delay from the output pin to it. */
  readonly treeDelay: Float32Array;
  /** By place in `tree`. */
  private readonly seedPriorities: number[] = [];
  private search = 0;
  private isHurried = false;
  private isInSight = false;
  private sink: NodeId = NONE;
  private delayWeight = 0.5;
  private priceWeight = 0.5;
  private estimateWeight = 0.5;

  constructor(
    private readonly graph: RoutingGraph,
    /** Those of one chip, in place of the graph's own. */
    costs?: NodeCosts,
  ) {
    this.estimator = DistanceEstimator.of(graph);
    this.costs = costs ?? this.estimator.costs;
    const count = nodeCount(graph);
    this.price = new Float32Array(count);
    this.visit = new Int32Array(count);
    this.previous = new Int32Array(count);
    this.spent = new Float32Array(count);
    this.treeDelay = new Float32Array(count);
    this.treePrice = new Float32Array(count);
  }

  clearTree(): void {
    for (let at = 0; at < this.tree.length; at++) this.visit[this.tree.items[at]] = 0;
    this.tree.length = 0;
  }

  /** Adds a path that agrees with the tree wherever it meets it. */
  addToTree(path: readonly NodeId[]): void {
    let step = path.length;
    while (step > 0 && this.visit[path[step - 1]] !== IN_TREE) step--;
    for (; step < path.length; step++) {
      const node = path[step];
      const parent = step > 0 ? path[step - 1] : NONE;
      this.visit[node] = IN_TREE;
      this.previous[node] = parent;
      this.treeDelay[node] = this.costs.delay[node] + (step > 0 ? this.treeDelay[parent] : 0);
      this.tree.push(node);
    }
  }

  /** Of a node of the tree. */
  parentOf(node: NodeId): NodeId {
    return this.previous[node];
  }

  /** The cheapest path, from its output pin on, or nothing if every way is closed. */
  findPath(goal: Goal): NodeId[] | undefined {
    this.sink = goal.sink;
    this.delayWeight = goal.criticality;
    this.priceWeight = 1 - goal.criticality;
    const isLarge = this.tree.length > LARGE_TREE;
    const { patience = UNLIMITED } = goal;
    let end = this.explore(goal, isLarge ? SEED_MARGIN * goal.greed : Infinity, patience);
    if (end === NONE && (isLarge || patience < UNLIMITED))
      end = this.explore(goal, Infinity, UNLIMITED);
    if (end === NONE) return undefined;
    const path: NodeId[] = [];
    for (let node = end; node !== NONE; node = this.previous[node]) path.push(node);
    return path.reverse();
  }

  /** Starts from the nodes of the tree that look at most `margin` worse than the best. */
  private seed(margin: number): void {
    const { tree, seedPriorities } = this;
    let nearest = Infinity;
    for (let at = 0; at < tree.length; at++) {
      const priority = (seedPriorities[at] = this.seedPriority(tree.items[at]));
      if (priority < nearest) nearest = priority;
    }
    for (let at = 0; at < tree.length; at++) {
      if (seedPriorities[at] >= nearest + margin) continue;
      this.spent[tree.items[at]] = this.seedCost(tree.items[at]);
      this.heap.push(tree.items[at], seedPriorities[at]);
    }
  }

  private seedPriority(node: NodeId): number {
    if (partOf(this.graph.site[node]) === Part.input) return Infinity;
    return this.seedCost(node) + this.estimate(node, this.estimator.distance(node, this.sink));
  }

  private seedCost(node: NodeId): number {
    return this.delayWeight * this.treeDelay[node] + this.priceWeight * this.treePrice[node];
  }

  /** Returns the input pin at which the search arrived. */
  private explore(goal: Goal, seedMargin: number, patience: number): NodeId {
    const { heap, graph, spent, visit, rebate } = this;
    const { firstEdge, firstPinEdge, target } = graph;
    const { pins, hurriesAfter = UNLIMITED } = goal;
    const expanded = (this.search += 2) + 1;
    heap.size = 0;
    this.isInSight = this.isHurried = false;
    this.estimateWeight = this.priceWeight * goal.greed;
    this.seed(seedMargin);
    for (let at = 0; at < pins.length; at++) this.reachFrom(NONE, 0, pins[at]);

    for (let calm = hurriesAfter; heap.size > 0;) {
      const node = heap.pop();
      if (partOf(graph.site[node]) === Part.input) return node;
      if (visit[node] === expanded) continue;
      if (visit[node] !== IN_TREE) visit[node] = expanded;
      if (--calm === 0) {
        calm = hurriesAfter;
        this.hurry();
      }
      const cost = spent[node];
      if (!this.isInSight || patience-- > 0) {
        for (let edge = firstEdge[node]; edge < firstPinEdge[node]; edge++)
          this.reachFrom(
            node,
            rebate ? cost - this.priceWeight * rebate[edge] : cost,
            target[edge],
          );
      }
      if (isWire(graph, node) && this.estimator.distance(node, this.sink) > 0) continue;
      for (let edge = firstPinEdge[node]; edge < firstEdge[node + 1]; edge++) {
        const pin = target[edge];
        if (target[firstEdge[pin]] === this.sink) this.reachFrom(node, cost, pin);
      }
    }
    return NONE;
  }

  private hurry(): void {
    this.isHurried = true;
    this.estimateWeight *= GREED_STEP;
    this.heap.reprioritise((node) =>
      partOf(this.graph.site[node]) === Part.input
        ? this.spent[node]
        : this.spent[node] + this.estimate(node, this.estimator.distance(node, this.sink)),
    );
  }

  private reachFrom(from: NodeId, costSoFar: number, node: NodeId): void {
    const price = this.price[node];
    if (price === Infinity) return;
    const visit = this.visit[node];
    if (visit === IN_TREE || (visit > this.search && this.isHurried)) return;
    const cost = costSoFar + this.delayWeight * this.costs.delay[node] + this.priceWeight * price;
    if (visit >= this.search && cost > this.spent[node] - LEAST_GAIN) return;
    this.visit[node] = this.search;
    this.previous[node] = from;
    this.spent[node] = cost;
    const part = partOf(this.graph.site[node]);
    if (part === Part.input) return this.heap.push(node, cost);
    const distance = this.estimator.distance(node, this.sink);
    if (distance === 0 && part !== Part.output) this.isInSight = true;
    this.heap.push(node, cost + this.estimate(node, distance));
  }

  private estimate(node: NodeId, distance: number): number {
    return this.estimator.estimate(node, distance, this.delayWeight, this.estimateWeight);
  }
}
