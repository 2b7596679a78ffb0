/**
 * PathFinder: nets may share a node at first, and its price rises until all but one give way.
 * Each pass reroutes only the connections that are in conflict or have become too slow.
 */
import { range } from "../../../base/arrays";
import type { Progress } from "../../../base/progress";
import { rowOf, type Rows, rowsOf } from "../../../base/rows";
import { nodeCount, type NodeId, type RoutingGraph } from "../../fabric/graph";
import { JoinedNodes, withJoined } from "../../fabric/import/joined-nodes";
import type { NetId } from "../../netlist/netlist";
import { type ConnectionId, connectionsOfNet } from "../connections";
import type { PlacedDesign } from "../design";
import { isDirectLink } from "../place/chains";
import { slowedNodeDelays } from "../slow-tiles";
import { analyseTiming, criticalities } from "../timing/static-timing";
import { DistanceEstimator } from "./distance-estimator";
import { Maze } from "./maze";
import { basePrices, type NodeCosts, pathDelay } from "./node-costs";
import { routingOrder } from "./routing-order";
import { type Terminals, terminalsOf } from "./terminals";

/** What sharing a node with one more net costs, relative to the node itself. */
const FIRST_PRESSURE = 0.3;
const PRESSURE_GROWTH = 1.2;
/** Beyond this, history settles the last conflicts, and searches stay short. */
const MAX_PRESSURE = 8;
const HISTORY_GAIN = 0.5;
const GREED = 1.3;
const CALM_SEARCH = 600;

const MAX_CRITICALITY = 0.95;
const CRITICALITY_MEMORY = 0.99;
/** A connection above this is rerouted for speed alone. */
const URGENT = 0.8;

const MAX_PASSES = 50;
/** A design with more connections has more conflicts to work off, and gets more passes. */
const LARGE_DESIGN = 20_000;
/** Before this pass the pressure is too low for a trend to mean much. */
const FIRST_VERDICT = 16;
const STRAIN_PASS = 11;
/** With more strain a route is far out of reach, and further passes would be the dearest of all. */
const SWAMPED = 0.4;
const PATIENT_PASSES = 480;
/** So few overused nodes can clear in any pass, so their trend is not held against them. */
const FEW_OVERUSED = 8;
const MANY_OVERUSED = 50;
/** A net with no more sinks is always rerouted whole, which lets it change its output pin. */
const SMALL_NET = 3;
/** From this pass on, now and then, so is any net: its own tree may be what blocks it. */
const STUBBORN_PASS = 20;

const square = (value: number): number => value * value;

const NO_PINS = new Int32Array(0);

export interface RouteOptions {
  readonly progress: Progress;
  /** Earlier paths, to keep wherever they are not in conflict. An empty row has yet to be routed. */
  readonly start?: Rows;
  /** Goes on far longer before it gives up. */
  readonly isPatient?: boolean;
  /** The nodes to keep off, in place of the reserved ones. */
  readonly closed?: ReadonlySet<NodeId>;
  /** By net: the one output pin that it must start from. */
  readonly startPins?: ReadonlyMap<NetId, NodeId>;
}

export interface RouteResult {
  /** By connection; empty where there is no way at all. */
  readonly paths: Rows;
  /** The nodes that several nets still want. */
  readonly overused: readonly NodeId[];
  readonly isLegal: boolean;
  readonly passes: number;
  /** The share of the first overuse that was left after a few passes. It falls as the width grows. */
  readonly strain: number;
}

export function route(
  design: PlacedDesign,
  graph: RoutingGraph,
  options: RouteOptions,
): RouteResult {
  const router = new Router(design, graph, options);
  const overuse: number[] = [];
  const scale = Math.sqrt(Math.max(1, design.connections.net.length / LARGE_DESIGN));
  for (;;) {
    const done = 1 - Math.log1p(overuse.at(-1) ?? Infinity) / Math.log1p(overuse[0] ?? 1);
    const isConnected = router.pass(() => options.progress(Math.max(0, done || 0)));
    const overused = router.raisePrices();
    overuse.push(overused.length);
    const isLegal = isConnected && overused.length === 0;
    const givesUp = options.isPatient
      ? isHopeless(overuse, PATIENT_PASSES)
      : isHopeless(overuse, scale * MAX_PASSES) || (!options.start && isSwamped(overuse));
    if (isLegal || !isConnected || givesUp) {
      const paths = rowsOf(router.paths);
      return { paths, overused, isLegal, passes: overuse.length, strain: strainOf(overuse) };
    }
  }
}

function strainOf(overuse: readonly number[]): number {
  return (overuse.at(STRAIN_PASS - 1) ?? 0) / Math.max(FEW_OVERUSED, overuse[0]);
}

function isSwamped(overuse: readonly number[]): boolean {
  return strainOf(overuse) > SWAMPED && overuse[overuse.length - 1] > MANY_OVERUSED;
}

/** Extends the recent fall in overuse, to give up long before the last pass. */
function isHopeless(overuse: readonly number[], maxPasses: number): boolean {
  const passes = overuse.length;
  if (passes >= maxPasses) return true;
  if (passes < FIRST_VERDICT) return false;
  const now = Math.min(...overuse);
  if (now <= FEW_OVERUSED) return false;
  const half = passes >> 1;
  const before = Math.min(...overuse.slice(0, half));
  const fallPerPass = Math.log(before / now) / (passes - half);
  return passes + Math.log(now) / fallPerPass > maxPasses;
}

class Router {
  readonly paths: NodeId[][];

  private readonly costs: NodeCosts;
  private readonly maze: Maze;
  private readonly terminals: Terminals;
  private readonly nets: NetId[];
  /** By node: the nets on it now, and what its past overuse has made of its base cost. */
  private readonly users: Int32Array;
  private readonly history: Float32Array;
  /** By connection. */
  private readonly delays: Float64Array;
  private readonly fastest: Float64Array;
  private readonly criticality: Float64Array;
  private readonly hasShorts: boolean;
  private pressure: number;
  private passes = 0;

  constructor(
    private readonly design: PlacedDesign,
    private readonly graph: RoutingGraph,
    private readonly options: RouteOptions,
  ) {
    const { start, closed } = options;
    const { connections, tileFactors } = design;
    const count = connections.net.length;
    const { costs, lookahead } = DistanceEstimator.of(graph);
    this.costs = tileFactors
      ? { ...costs, delay: slowedNodeDelays(graph, costs.delay, tileFactors) }
      : costs;
    this.maze = new Maze(graph, this.costs);
    this.terminals = terminalsOf(design, graph);
    this.nets = routingOrder(design);
    this.hasShorts = JoinedNodes.of(graph) !== undefined;
    this.users = new Int32Array(nodeCount(graph));
    this.history = closed ? costs.base.slice() : basePrices(graph, costs);
    for (const node of closed ?? []) this.history[node] = Infinity;
    this.maze.price.set(this.history);
    this.pressure = start ? MAX_PRESSURE : FIRST_PRESSURE;

    this.paths = range(0, count).map((connection) => (start ? [...rowOf(start, connection)] : []));
    for (const net of this.nets)
      this.occupy(this.treeOf(connectionsOfNet(this.design.connections, net)), +1);
    const { x, y } = design.placement;
    this.fastest = Float64Array.from(connections.sink, (sink, connection) => {
      if (isDirectLink(design, connection)) return 0;
      const driver = connections.driver[connections.net[connection]];
      const distance =
        Math.abs(y[sink] - y[driver]) * lookahead.stride + Math.abs(x[sink] - x[driver]);
      return Math.max(lookahead.delay[distance], lookahead.delay[0] + 1) * this.costs.unit;
    });
    this.delays = this.fastest.map((guess, at) => this.delayOf(this.paths[at]) || guess);
    this.criticality = new Float64Array(count);
    this.analyse();
  }

  /** False if some connection has no path however much it pays. */
  pass(onNet: () => void): boolean {
    let isConnected = true;
    this.passes++;
    for (const net of this.nets) {
      if (!this.isTroubled(net)) continue;
      onNet();
      if (!this.reroute(net)) isConnected = false;
    }
    this.analyse();
    return isConnected;
  }

  /** Returns the overused nodes. */
  raisePrices(): NodeId[] {
    const overused: NodeId[] = [];
    this.pressure = Math.min(MAX_PRESSURE, this.pressure * PRESSURE_GROWTH);
    for (let node = 0; node < this.users.length; node++) {
      if (this.users[node] === 0) continue;
      if (this.users[node] > 1) {
        this.history[node] += HISTORY_GAIN * (this.users[node] - 1);
        overused.push(node);
      }
      this.reprice(node);
    }
    return overused;
  }

  private isTroubled(net: NetId): boolean {
    const { first } = this.design.connections;
    for (let connection = first[net]; connection < first[net + 1]; connection++) {
      if (this.needsPath(connection)) return true;
    }
    return false;
  }

  private needsPath(connection: ConnectionId): boolean {
    const path = this.paths[connection];
    for (const node of path) if (this.users[node] > 1) return true;
    return path.length === 0 || this.isSlow(connection);
  }

  private isSlow(connection: ConnectionId): boolean {
    return (
      this.criticality[connection] > URGENT &&
      this.delays[connection] > this.fastest[connection] + 0.5 * this.costs.unit &&
      this.pressure < MAX_PRESSURE
    );
  }

  private reroute(net: NetId): boolean {
    const all = connectionsOfNet(this.design.connections, net);
    const kept: ConnectionId[] = [];
    const ripped: ConnectionId[] = [];
    const isWhole =
      all.length <= SMALL_NET || (this.passes > STUBBORN_PASS && this.passes % 4 === 0);
    for (const connection of all) {
      (isWhole || this.needsPath(connection) ? ripped : kept).push(connection);
    }
    this.occupy(this.treeOf(all), -1);
    this.treeOf(kept);

    let isConnected = true;
    const given = this.options.startPins?.get(net);
    const sourcePins = given === undefined ? this.terminals.sources[net] : [given];
    for (const connection of ripped.sort((a, b) => this.criticality[b] - this.criticality[a])) {
      const path = this.maze.findPath({
        sink: this.terminals.sink[connection],
        // A LUT is tied to one pin, so the first path chooses it for the whole net.
        pins: this.maze.tree.length === 0 ? sourcePins : NO_PINS,
        criticality: this.criticality[connection],
        greed: GREED,
        hurriesAfter: CALM_SEARCH,
      });
      this.paths[connection] = path ?? [];
      if (path) {
        this.maze.addToTree(path);
        this.delays[connection] = this.delayOf(path);
      } else isConnected = false;
    }
    this.occupy(this.maze.tree.view(), +1);
    return isConnected;
  }

  /** Makes these connections the maze's tree, and returns its nodes. */
  private treeOf(connections: readonly ConnectionId[]): Int32Array {
    this.maze.clearTree();
    for (const connection of connections) this.maze.addToTree(this.paths[connection]);
    return this.maze.tree.view();
  }

  /** Wires that a short joins to the tree are taken with it. */
  private occupy(tree: Int32Array, change: number): void {
    const { graph } = this;
    const nodes = this.hasShorts ? Int32Array.from(new Set(withJoined(graph, tree))) : tree;
    for (let at = 0; at < nodes.length; at++) {
      this.users[nodes[at]] += change;
      this.reprice(nodes[at]);
    }
  }

  private reprice(node: NodeId): void {
    this.maze.price[node] = this.history[node] * (1 + this.pressure * this.users[node]);
  }

  private delayOf(path: readonly NodeId[]): number {
    return pathDelay(this.costs, path) * this.costs.unit;
  }

  private analyse(): void {
    const timing = analyseTiming(this.design.timingGraph, this.delays);
    const { criticality } = this;
    const now = criticalities(timing);
    for (let at = 0; at < now.length; at++) {
      // What was critical stays so for a while, or it would give way again at once.
      const remembered = CRITICALITY_MEMORY * criticality[at];
      criticality[at] = Math.max(remembered, MAX_CRITICALITY * square(square(now[at])));
    }
  }
}
