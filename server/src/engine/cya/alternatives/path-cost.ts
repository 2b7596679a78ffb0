/**
 * Algorithms 4.4 and 4.5 of the dissertation. Besides resources, following a known path from its
 * start costs extra, and a search can end only on a path that is new.
 */
import { IntList } from "../../../base/arrays";
import { MinHeap } from "../../../base/heap";
import { Part, partOf } from "../../../formats/resource-name";
import type { ConnectionId } from "../../cad/connections";
import { basePath } from "../../cad/design";
import { isWire, nodeCount, type NodeId, NONE, sinkBehind } from "../../fabric/graph";
import type { AlternativeMaker, Path } from "./alternatives";
import type { BaseUsage } from "./base-usage";
import { PUBLISHED_GREED, PUBLISHED_PATIENCE } from "./resource-cost";

// The dissertation leaves these three open; docs/method.md gives the reasons for them.
const PATH_FACTOR = 2;
const PATH_FACTOR_GROWTH = 2;
const FAILURE_LIMIT = 3;

/** The paths so far, merged where they start alike. */
interface Prefix {
  usage: number;
  readonly children: Map<NodeId, Prefix>;
}

export class PathCost implements AlternativeMaker {
  private readonly price: Float32Array;
  private readonly heap = new MinHeap();
  /** By node: the last search that reached it, and its lowest cost there. */
  private readonly visit: Int32Array;
  private readonly lowest: Float32Array;
  private search = 0;
  /** By queue entry, since a node can be reached again behind another prefix. */
  private readonly entryNode = new IntList();
  private readonly entryParent = new IntList();
  private readonly entryCost: number[] = [];
  private readonly entryPrefix: (Prefix | undefined)[] = [];

  constructor(
    private readonly usage: BaseUsage,
    private readonly greed = PUBLISHED_GREED,
    /** As in `Goal`. */
    private readonly patience = PUBLISHED_PATIENCE,
  ) {
    this.price = usage.openPrice.slice();
    this.visit = new Int32Array(nodeCount(usage.design.graph));
    this.lowest = new Float32Array(this.visit.length);
  }

  forNet(net: number, limit: number): Path[][] {
    return this.usage.connectionsOf(net).map((connection) => this.extend(connection, [], limit));
  }

  /** Adds to a connection's alternatives until it has `limit` of them, or no new one is found. */
  extend(connection: ConnectionId, known: readonly Path[], limit: number): Path[] {
    const { usage, price } = this;
    const pins = usage.startPins(usage.design.connections.net[connection]);
    const base = [...basePath(usage.design, connection)];
    const root: Prefix = { usage: 0, children: new Map() };
    const found: Path[] = [];
    const accept = (path: Path): void => {
      for (const node of path) price[node] += usage.costs.base[node];
      addPath(root, path);
      found.push(path);
    };
    addPath(root, base);
    for (const node of base) price[node] = usage.costs.base[node];
    known.forEach(accept);

    for (let failures = 0; found.length < limit && failures < FAILURE_LIMIT;) {
      const factor = PATH_FACTOR * PATH_FACTOR_GROWTH ** failures;
      const path = this.findNewPath(pins, usage.sinkOf(connection), root, factor);
      if (path) accept(path);
      else failures++;
    }
    for (const path of [base, ...found])
      for (const node of path) price[node] = usage.openPrice[node];
    return found;
  }

  private findNewPath(
    pins: readonly NodeId[],
    sink: NodeId,
    root: Prefix,
    factor: number,
  ): Path | undefined {
    const { design, estimator } = this.usage;
    const { graph } = design;
    this.search++;
    this.heap.size = this.entryNode.length = this.entryParent.length = 0;

    // Every path pays for some input pin. Leaving that out of the queue saves searching for a way around it.
    let lastStep = Infinity;
    let isInSight = false;
    let patience = this.patience;
    const reach = (parent: number, from: Prefix | undefined, node: NodeId): void => {
      if (this.price[node] === Infinity) return;
      const prefix = from?.children.get(node);
      const isEnd = partOf(graph.site[node]) === Part.input;
      if (isEnd && prefix) return;
      const step = this.price[node] * (prefix ? prefix.usage * factor : 1);
      const cost = (parent === NONE ? 0 : this.entryCost[parent]) + step;
      if (this.visit[node] === this.search && Math.fround(cost) >= this.lowest[node]) return;
      this.visit[node] = this.search;
      this.lowest[node] = cost;
      if (isEnd) lastStep = Math.min(lastStep, step);
      const entry = this.entryNode.length;
      this.entryNode.push(node);
      this.entryParent.push(parent);
      this.entryCost[entry] = cost;
      this.entryPrefix[entry] = prefix;
      if (!isEnd && !prefix && estimator.distance(node, sink) === 0 && isWire(graph, node))
        isInSight = true;
      this.heap.push(
        entry,
        isEnd
          ? cost - lastStep
          : cost + estimator.estimate(node, estimator.distance(node, sink), 0, this.greed),
      );
    };

    for (const pin of pins) reach(NONE, root, pin);
    while (this.heap.size > 0) {
      const entry = this.heap.pop();
      const node = this.entryNode.items[entry];
      if (partOf(graph.site[node]) === Part.input) return this.traceBack(entry);
      const isAtSink = !isWire(graph, node) || estimator.distance(node, sink) === 0;
      const end = isAtSink ? graph.firstEdge[node + 1] : graph.firstPinEdge[node];
      const isSettling = isInSight && patience-- <= 0;
      for (
        let edge = (isSettling ? graph.firstPinEdge : graph.firstEdge)[node];
        edge < end;
        edge++
      ) {
        const next = graph.target[edge];
        if (edge < graph.firstPinEdge[node] || sinkBehind(graph, next) === sink) {
          reach(entry, this.entryPrefix[entry], next);
        }
      }
    }
    return undefined;
  }

  private traceBack(last: number): Path {
    const path: NodeId[] = [];
    for (let entry = last; entry !== NONE; entry = this.entryParent.items[entry]) {
      path.push(this.entryNode.items[entry]);
    }
    return path.reverse();
  }
}

function addPath(root: Prefix, path: Path): void {
  let prefix = root;
  for (const node of path) {
    const child = prefix.children.get(node) ?? { usage: 0, children: new Map() };
    prefix.children.set(node, child);
    child.usage++;
    prefix = child;
  }
}
