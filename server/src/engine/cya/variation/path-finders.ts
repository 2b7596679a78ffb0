/** The ways in which the costlier methods of chapter 7 come by a path, knowing the chip's delays. */
import { MinHeap } from "../../../base/heap";
import { rowOf } from "../../../base/rows";
import { Part, partOf } from "../../../formats/resource-name";
import type { ConnectionId } from "../../cad/connections";
import { basePath } from "../../cad/design";
import { isWire, nodeCount, type NodeId, NONE, sinkBehind } from "../../fabric/graph";
import { alternativesOf } from "../alternatives/alternatives";
import type { BaseUsage } from "../alternatives/base-usage";
import type { VariedDesign } from "./varied-design";

/** By node of a net's other paths: the way to it, from its output pin. */
export type Tree = ReadonlyMap<NodeId, readonly NodeId[]>;

export interface PathRequest {
  readonly connection: ConnectionId;
  readonly tree: Tree;
  /** What a second of delay costs. */
  readonly delayWeight: number;
  /** What it costs to take a node that the net does not have yet; `Infinity` if it may not. */
  priceOf(node: NodeId): number;
}

export interface PathFinder {
  find(request: PathRequest): NodeId[] | undefined;
  readonly pathsTested: number;
}

/** Section 7.1: every stored path is measured, and the best of them is taken. */
export class StoredPathFinder implements PathFinder {
  private readonly measured = new Set<ConnectionId>();
  pathsTested = 0;

  constructor(private readonly design: VariedDesign) {}

  find({ connection, tree, delayWeight, priceOf }: PathRequest): NodeId[] | undefined {
    const { bitstream } = this.design;
    const stored = [
      basePath(bitstream, connection),
      ...alternativesOf(bitstream.alternatives, connection),
    ];
    if (!this.measured.has(connection)) this.pathsTested += stored.length;
    this.measured.add(connection);
    let best: { path?: NodeId[]; cost: number } = { cost: Infinity };
    for (const choice of stored) {
      const joint = choice.findLastIndex((node) => tree.has(node));
      const added = choice.subarray(joint + 1);
      const path = [...(tree.get(choice[joint]) ?? []), ...added];
      const cost = added.reduce(
        (price, node) => price + priceOf(node),
        delayWeight * this.design.pathDelay(connection, path),
      );
      if (cost < best.cost) best = { path, cost };
    }
    return best.path;
  }
}

/** Sections 7.2 and 7.3: an A* search in which every switch costs what it was measured to. */
export class MeasuredSearch implements PathFinder {
  private readonly heap = new MinHeap();
  private readonly visit: Int32Array;
  private readonly previous: Int32Array;
  private readonly spent: Float64Array;
  private search = 0;

  constructor(
    private readonly design: VariedDesign,
    private readonly usage: BaseUsage,
  ) {
    const count = nodeCount(design.bitstream.graph);
    [this.visit, this.previous, this.spent] = [
      new Int32Array(count),
      new Int32Array(count),
      new Float64Array(count),
    ];
  }

  /** Measuring a switch takes one test. */
  get pathsTested(): number {
    return this.design.chip.measured;
  }

  find({ connection, tree, delayWeight, priceOf }: PathRequest): NodeId[] | undefined {
    const { design, usage, heap, visit, previous, spent } = this;
    const { graph, connections } = design.bitstream;
    const { estimator, costs } = usage;
    const [net, sink] = [connections.net[connection], usage.sinkOf(connection)];
    const arcs = rowOf(design.logic.arcsOfConnection, connection);
    const wireTime = delayWeight * costs.unit * design.slowdown;
    const search = ++this.search;
    heap.size = 0;
    const reach = (from: NodeId, node: NodeId, cost: number): void => {
      if (cost === Infinity || (visit[node] === search && spent[node] <= cost)) return;
      [visit[node], previous[node], spent[node]] = [search, from, cost];
      const isEnd = partOf(graph.site[node]) === Part.input;
      heap.push(
        node,
        isEnd ? cost : cost + estimator.estimate(node, estimator.distance(node, sink), wireTime, 0),
      );
    };

    for (const [node, path] of tree) {
      if (partOf(graph.site[node]) !== Part.input)
        reach(
          NONE,
          node,
          delayWeight * (design.launchExcess(net, path[0]) + design.wireDelay(path)),
        );
    }
    for (const pin of usage.startPins(net).filter((node) => !tree.has(node))) {
      reach(
        NONE,
        pin,
        priceOf(pin) + delayWeight * (design.launchExcess(net, pin) + design.wireDelay([pin])),
      );
    }
    while (heap.size > 0) {
      const node = heap.pop();
      if (partOf(graph.site[node]) === Part.input) return this.traceBack(node, tree);
      const isAtSink = !isWire(graph, node) || estimator.distance(node, sink) === 0;
      for (
        let edge = graph.firstEdge[node];
        edge < (isAtSink ? graph.firstEdge[node + 1] : graph.firstPinEdge[node]);
        edge++
      ) {
        const next = graph.target[edge];
        const isPin = edge >= graph.firstPinEdge[node];
        const price =
          tree.has(next) || (isPin && sinkBehind(graph, next) !== sink) ? Infinity : priceOf(next);
        if (price === Infinity) continue;
        const delay =
          design.chip.step(node, next, edge) +
          (isPin ? Math.max(0, design.crossbarExcess(next, arcs)) : 0);
        reach(node, next, spent[node] + price + delayWeight * delay);
      }
    }
    return undefined;
  }

  private traceBack(last: NodeId, tree: Tree): NodeId[] {
    const path = [last];
    while (this.previous[path[0]] !== NONE) path.unshift(this.previous[path[0]]);
    return [...(tree.get(path[0])?.slice(0, -1) ?? []), ...path];
  }
}
