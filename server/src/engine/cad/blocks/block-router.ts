/**
 * Routes nets inside one block, by negotiation as between blocks. Each search runs backwards, from
 * a pin that reads a net to the net's tree or to a pin at which it can enter.
 *
 * Invariant: every change is in a journal, so that a packer can try a cell and take it back.
 */
import { MinHeap } from "../../../base/heap";
import type { BlockGraph, InnerEdge, InnerPin, InstanceId } from "../../fabric/blocks/block-graph";
import { NONE } from "../../fabric/graph";
import { PinAccess } from "../../fabric/tiled/tiling";
import type { NetId } from "../../netlist/netlist";
import type { BlockReach, PinApproach } from "./block-reach";

/** Any one of its pins will do, as the inputs of a LUT are alike. */
export interface InnerSink extends PinApproach {
  readonly pins: readonly InnerPin[];
  /** By pin: what choosing it costs, in pins. */
  readonly penalties?: readonly number[];
  /** The pin of the block that it must be fed from, where its net comes in more than once. */
  readonly entry?: InnerPin;
}

export interface NetRequest {
  /** The output of a primitive, or `NONE` for a net that is driven elsewhere. */
  readonly source: InnerPin;
  readonly sinks: readonly InnerSink[];
  /** How it would leave. It does if it must, or to come in again where no wire leads back. */
  readonly exit?: InnerSink;
  readonly mustLeave: boolean;
  /** If given, the only pins of the block at which it can come in from the channels. */
  readonly entries?: readonly InnerPin[];
  /** Pins to keep to, where there is a choice. */
  readonly favoured?: ReadonlySet<InnerPin>;
}

/** Pins, each with the edge that drives it or `NONE`. A pin comes after its driver. */
export interface InnerTree {
  readonly pins: InnerPin[];
  readonly edges: InnerEdge[];
}

interface RoutedNet<Request> extends InnerTree {
  readonly request: Request;
  /** From the source or the entry to each sink. */
  readonly ways: ReadonlyMap<InnerSink, InnerTree>;
}

/** All in pins. An entry is a connection more, and a LUT that passes a signal on is a LUT less. */
const ENTRY_COST = 4;
const THROUGH_LUT_COST = 6;
const STRAYING_COST = 2;
const COST_PER_SECOND = 2e9;
const PRESSURE = 6;
const HISTORY_GAIN = 1;

export class BlockRouter<Request extends NetRequest = NetRequest> {
  readonly nets = new Map<NetId, RoutedNet<Request>>();
  private readonly graph: BlockGraph;
  private readonly journal: (() => void)[] = [];
  /** By instance: its mode, which counts only while something has claimed it. */
  private readonly modeOf: Int32Array;
  private readonly claims: Int32Array;
  /** By pin. */
  private readonly users: Int32Array;
  private readonly history: Float32Array;
  private overuse = 0;

  private readonly heap = new MinHeap();
  /** By pin: the last tree that had it and its driver there; the last search that reached it, and how. */
  private readonly inTree: Int32Array;
  private readonly treeEdge: Int32Array;
  private readonly visit: Int32Array;
  private readonly onward: Int32Array;
  private readonly spent: Float32Array;
  private readonly hasPassedLut: Uint8Array;
  private stamp = 0;
  private treeStamp = 0;

  constructor(private readonly reach: BlockReach) {
    const { instances, pinCount } = (this.graph = reach.graph);
    this.modeOf = new Int32Array(instances.length);
    this.claims = new Int32Array(instances.length);
    [this.users, this.inTree, this.treeEdge, this.visit, this.onward] = Array.from(
      { length: 5 },
      () => new Int32Array(pinCount),
    );
    this.history = new Float32Array(pinCount);
    this.spent = new Float32Array(pinCount);
    this.hasPassedLut = new Uint8Array(pinCount);
  }

  /** A point to which `rollBack` can return. */
  get mark(): number {
    return this.journal.length;
  }

  rollBack(mark: number): void {
    while (this.journal.length > mark) this.journal.pop()?.();
  }

  /** Makes some change of the caller's part of the journal. */
  onRollBack(undo: () => void): void {
    this.journal.push(undo);
  }

  allows(instance: InstanceId, mode: number): boolean {
    return this.claims[instance] === 0 || this.modeOf[instance] === mode;
  }

  /** Holds an instance in a mode that it allows. */
  claim(instance: InstanceId, mode: number): void {
    this.count(instance, mode, +1);
    this.journal.push(() => this.count(instance, mode, -1));
  }

  release(net: NetId): void {
    this.replace(net, undefined);
  }

  /** After a failure the caller rolls back. */
  route(requests: ReadonlyMap<NetId, Request>, passes: number): boolean {
    for (const [net, request] of requests) if (!this.routeNet(net, request, false)) return false;
    if (this.overuse === 0) return true;
    const isRouted = this.negotiate(passes);
    this.history.fill(0);
    return isRouted;
  }

  private negotiate(passes: number): boolean {
    const { users, history } = this;
    const isContested = (pin: InnerPin): boolean => users[pin] > 1;
    for (let pass = 0; pass < passes && this.overuse > 0; pass++) {
      const contesting = [...this.nets].filter(([, { pins }]) => pins.some(isContested));
      for (const pin of new Set(contesting.flatMap(([, { pins }]) => pins.filter(isContested))))
        history[pin] += HISTORY_GAIN;
      for (const [net, { request, pins }] of contesting) {
        if (pins.some(isContested) && !this.routeNet(net, request, true)) return false;
      }
    }
    return this.overuse === 0;
  }

  /** Keeps the ways that the net has, unless it starts afresh. */
  private routeNet(net: NetId, request: Request, isAfresh: boolean): boolean {
    const earlier = this.nets.get(net);
    const kept = !isAfresh && earlier?.request.source === request.source ? earlier.ways : undefined;
    const routed = { request, ways: new Map<InnerSink, InnerTree>(), pins: [], edges: [] };
    this.replace(net, undefined);
    this.replace(net, routed);
    this.treeStamp = ++this.stamp;
    if (request.source !== NONE) this.grow(routed, { pins: [request.source], edges: [NONE] });

    const join = (sink: InnerSink): boolean => {
      const way = kept?.get(sink) ?? this.search(sink, request);
      if (way) this.grow(routed, way);
      if (way) routed.ways.set(sink, way);
      return way !== undefined;
    };
    const { sinks, exit, source } = request;
    const isKept = (sink: InnerSink): boolean => kept?.has(sink) ?? false;
    const leaves = exit && request.mustLeave ? [exit] : [];
    const wanted = [...leaves, ...sinks];
    if (!wanted.filter(isKept).every(join) || !wanted.filter((one) => !isKept(one)).every(join))
      return false;
    const comesInAgain =
      source !== NONE && [...routed.ways.values()].some(({ pins }) => pins[0] !== source);
    if (!comesInAgain || leaves.length > 0) return true;
    const way = exit && this.search(exit, request);
    if (way) this.grow(routed, way);
    return way !== undefined;
  }

  private replace(net: NetId, routed: RoutedNet<Request> | undefined): void {
    const earlier = this.nets.get(net);
    const swap = (gone?: RoutedNet<Request>, come?: RoutedNet<Request>): void => {
      gone?.pins.forEach((pin, at) => this.occupy(pin, gone.edges[at], -1));
      come?.pins.forEach((pin, at) => this.occupy(pin, come.edges[at], +1));
      if (come) this.nets.set(net, come);
      else this.nets.delete(net);
    };
    swap(earlier, routed);
    this.journal.push(() => swap(routed, earlier));
  }

  private grow(tree: InnerTree, { pins, edges }: InnerTree): void {
    pins.forEach((pin, at) => {
      if (this.inTree[pin] === this.treeStamp) return;
      this.inTree[pin] = this.treeStamp;
      this.treeEdge[pin] = edges[at];
      tree.pins.push(pin);
      tree.edges.push(edges[at]);
      this.occupy(pin, edges[at], +1);
    });
  }

  private occupy(pin: InnerPin, edge: InnerEdge, change: number): void {
    if (this.users[pin] + Math.min(change, 0) > 0) this.overuse += change;
    this.users[pin] += change;
    if (edge !== NONE) this.count(this.graph.scope[edge], this.graph.mode[edge], change);
  }

  private count(instance: InstanceId, mode: number, change: number): void {
    this.claims[instance] += change;
    this.modeOf[instance] = mode;
  }

  private search(sink: InnerSink, request: Request): InnerTree | undefined {
    const { graph, reach, heap, spent, visit, hasPassedLut } = this;
    const { starts, items } = graph.into;
    const { source, favoured } = request;
    // A search would otherwise wander back into every part that feeds the crossbar.
    const entered = sink.access ? reach.fromOutside(sink.passesLut, sink.access) : undefined;
    const driven = source === NONE ? undefined : reach.from(source, sink.passesLut);
    const stamp = ++this.stamp;
    let best = NONE;
    let bestCost = Infinity;
    heap.size = 0;

    const arrive = (pin: InnerPin, edge: InnerEdge, costSoFar: number, passed: number): void => {
      const isInTree = this.inTree[pin] === this.treeStamp;
      const isEntry = !isInTree && pin < graph.outerPins && graph.port[pin].kind !== "output";
      if (isEntry && !this.mayEnter(pin, sink, request)) return;
      if (sink.entry !== undefined && (isEntry || isInTree) && this.rootOf(pin) !== sink.entry)
        return;
      const price = (1 + this.history[pin]) * (1 + PRESSURE * this.users[pin]);
      const straying = favoured && !favoured.has(pin) ? STRAYING_COST : 0;
      const cost = costSoFar + (isInTree ? 0 : price + straying + (isEntry ? ENTRY_COST : 0));
      if (cost >= bestCost || (visit[pin] === stamp && Math.fround(cost) >= spent[pin])) return;
      visit[pin] = stamp;
      spent[pin] = cost;
      this.onward[pin] = edge;
      hasPassedLut[pin] = passed;
      if (!isInTree && !isEntry) return heap.push(pin, cost);
      best = pin;
      bestCost = cost;
    };
    sink.pins.forEach((pin, at) => arrive(pin, NONE, sink.penalties?.[at] ?? 0, 0));
    while (heap.size > 0) {
      const pin = heap.pop();
      if (spent[pin] >= bestCost) break;
      for (let at = starts[pin]; at < starts[pin + 1]; at++) {
        const edge = items[at];
        const from = graph.from[edge];
        if (!entered?.[from] && !driven?.[from]) continue;
        if (!this.allows(graph.scope[edge], graph.mode[edge])) continue;
        const isThroughLut = graph.isThroughLut(edge);
        if (isThroughLut && (!sink.passesLut || hasPassedLut[pin])) continue;
        const cost = COST_PER_SECOND * Math.max(0, graph.delay[edge]);
        if (isThroughLut) arrive(from, edge, spent[pin] + cost + THROUGH_LUT_COST, 1);
        else arrive(from, edge, spent[pin] + cost, hasPassedLut[pin]);
      }
    }
    return best === NONE ? undefined : this.wayFrom(best);
  }

  private mayEnter(pin: InnerPin, { access }: InnerSink, { entries }: Request): boolean {
    const isOpen = (this.reach.block.access[pin] & access) !== 0;
    const isRouted = (access & (PinAccess.channels | PinAccess.directLink)) !== 0;
    return isOpen && (!entries || !isRouted || entries.includes(pin));
  }

  private rootOf(pin: InnerPin): InnerPin {
    const edge = this.inTree[pin] === this.treeStamp ? this.treeEdge[pin] : NONE;
    return edge === NONE ? pin : this.rootOf(this.graph.from[edge]);
  }

  /** The whole way through the pin at which a search ended. */
  private wayFrom(joint: InnerPin): InnerTree {
    const { graph } = this;
    const way: InnerTree = { pins: [], edges: [] };
    for (let pin = joint; ;) {
      const edge = this.inTree[pin] === this.treeStamp ? this.treeEdge[pin] : NONE;
      way.pins.push(pin);
      way.edges.push(edge);
      if (edge === NONE) break;
      pin = graph.from[edge];
    }
    way.pins.reverse();
    way.edges.reverse();
    for (let edge = this.onward[joint]; edge !== NONE; edge = this.onward[graph.to[edge]]) {
      way.pins.push(graph.to[edge]);
      way.edges.push(edge);
    }
    return way;
  }
}
