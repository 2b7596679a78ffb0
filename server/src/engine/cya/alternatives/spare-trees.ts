/**
 * Alternatives by whole trees. Round k grows one tree from a net's source to all its sinks, away
 * from the base route and from the net's earlier trees; a connection's k-th alternative is its
 * path through that tree. Sinks that break together then share their repair instead of blocking it.
 *
 * What is left to fail is two nets wanting one wire. So the first trees, which make nearly all
 * repairs, are planned together, and every later tree avoids the wires that those crowd.
 */
import { IntList, range, sharedCopy } from "../../../base/arrays";
import type { Progress } from "../../../base/progress";
import { rowOf, type Rows, rowsOf } from "../../../base/rows";
import { Part, partOf } from "../../../formats/resource-name";
import { type ConnectionId, fanoutOf } from "../../cad/connections";
import { basePath } from "../../cad/design";
import { Maze } from "../../cad/route/maze";
import { connectionDelays } from "../../cad/timing/elmore";
import { analyseTiming, criticalities } from "../../cad/timing/static-timing";
import { isWire, nodeCount, type NodeId } from "../../fabric/graph";
import type { NetId } from "../../netlist/netlist";
import { type AlternativeMaker, isSamePath, type Path } from "./alternatives";
import type { BaseUsage } from "./base-usage";
import { PathCost } from "./path-cost";
import type { KnownAlternatives } from "./survivors";

const PLANNING_PASSES = 2;
/** A repair programs its whole path, so sharing a trunk with other sinks is only half free. */
const UPSTREAM_SHARE = 0.5;
/** Critical connections get fast paths, as they must to pass a delay test. */
const MAX_CRITICALITY = 0.7;
const CRITICALITY_EXPONENT = 8;

/** A wire may itself be bad, or be taken already. The second price is for one of mean crowding. */
const LENGTH_PRICE = 0.5;
const CROWDING_PRICE = 2;
/** What the base path or an earlier tree has used may be the very thing that is broken. */
const OWN_BASE_PRICE = 12;
const OWN_PIN_PRICE = 4;
const REUSE_PRICE = 3;
const PIN_REUSE_PRICE = 0.5;

/** Prices rise with each round, and the estimates of the search have to keep up. */
const GREED = 1.6;
const GREED_GROWTH = 0.5;
const RECOMBINING_GREED = 8;
const PATIENCE = 10;
/** A connection that finds nothing new in so many trees has run out of ways. */
const TRIES_PER_ROUND = 2;

/** The first tree of every net. It is a function of the base route alone. */
export interface SparePlan {
  /** By connection; empty where there is no way. */
  readonly paths: Rows;
  /** By node: how many base nodes would, by failing, send a repair through it. */
  readonly crowding: Float32Array;
}

/** Nets in `known` keep the first alternatives that they have. */
export function planSpareTrees(
  usage: BaseUsage,
  progress: Progress,
  known: KnownAlternatives,
): SparePlan {
  const { connections, graph } = usage.design;
  const nets = range(0, connections.driver.length)
    .filter((net) => fanoutOf(connections, net) > 0 && !known.has(net))
    .sort((a, b) => fanoutOf(connections, b) - fanoutOf(connections, a));
  const crowding = new Float32Array(nodeCount(graph));
  const grower = new TreeGrower(usage, crowding);
  const trees: Path[][] = range(0, connections.driver.length).map(() => []);
  for (const [net, lists] of known) {
    trees[net] = lists.map((paths) => Array.from(paths.at(0) ?? []));
    grower.crowd(net, trees[net], +1);
  }
  for (let pass = 0; pass < PLANNING_PASSES; pass++) {
    nets.forEach((net, rank) => {
      progress((pass + rank / nets.length) / PLANNING_PASSES);
      grower.crowd(net, trees[net], -1);
      grower.open(net);
      trees[net] = grower.grow(net, usage.connectionsOf(net), GREED);
      grower.close();
      grower.crowd(net, trees[net], +1);
    });
  }
  return { paths: rowsOf(trees.flat()), crowding: sharedCopy(Float32Array, crowding) };
}

export class SpareTrees implements AlternativeMaker {
  private readonly grower: TreeGrower;
  private readonly recombiner: PathCost;

  constructor(
    private readonly usage: BaseUsage,
    private readonly plan: SparePlan,
  ) {
    this.grower = new TreeGrower(usage, plan.crowding);
    this.recombiner = new PathCost(usage, RECOMBINING_GREED, PATIENCE);
  }

  forNet(net: NetId, limit: number): Path[][] {
    const { usage, grower } = this;
    const all = usage.connectionsOf(net);
    const lists = all.map((connection): Path[] => [[...basePath(usage.design, connection)]]);
    grower.open(net);
    for (let round = 0, alive = all; round < limit && alive.length > 0; round++) {
      // Those whose path is one that they already have get another tree, at the raised prices.
      let wanting = alive;
      for (let tries = 0; tries < TRIES_PER_ROUND && wanting.length > 0; tries++) {
        const tree =
          round === 0 && tries === 0
            ? all.map((connection) => [...rowOf(this.plan.paths, connection)])
            : grower.grow(net, wanting, GREED * (1 + GREED_GROWTH * round));
        grower.discourage(tree);
        wanting = wanting.filter(
          (connection, at) => !addIfNew(lists[connection - all[0]], tree[at]),
        );
      }
      const exhausted = new Set(wanting);
      alive = alive.filter((connection) => !exhausted.has(connection));
    }
    grower.close();
    // Once every wire around a sink has had its turn, only new combinations of them are left.
    const found = lists.map(([, ...paths], rank) =>
      paths.length < limit ? this.recombiner.extend(all[rank], paths, limit) : paths,
    );
    return found.map((paths, rank) => (paths.length > 0 ? paths : this.detour(net, all[rank])));
  }

  /** In a crowded corner every other way can cost more than the base path at its raised price. */
  private detour(net: NetId, connection: ConnectionId): Path[] {
    const { usage, grower } = this;
    const base = basePath(usage.design, connection);
    grower.open(net);
    grower.shut(base.subarray(1, -1));
    const [path] = grower.grow(net, [connection], GREED);
    grower.close();
    return path.length > 0 && !isSamePath(path, base) ? [path] : [];
  }
}

function addIfNew(paths: Path[], path: Path): boolean {
  const isNew = path.length > 0 && !paths.some((other) => isSamePath(other, path));
  if (isNew) paths.push(path);
  return isNew;
}

/** Grows one net's trees at prices that reflect the risk of finding a node taken. */
class TreeGrower {
  private readonly maze: Maze;
  private readonly criticality: Float64Array;
  /** By connection: its part of the base tree, with each node split among the sinks behind it. */
  private readonly share: Float32Array;
  private readonly crowdingPrice: number;
  private readonly repriced = new IntList();
  private readonly seen: Int32Array;
  private stamp = 0;

  constructor(
    private readonly usage: BaseUsage,
    private readonly crowding: Float32Array,
  ) {
    const { graph, connections, paths, timingGraph } = usage.design;
    this.maze = new Maze(graph, UPSTREAM_SHARE);
    this.seen = new Int32Array(nodeCount(graph));
    const timing = analyseTiming(timingGraph, connectionDelays(graph, connections, paths));
    this.criticality = criticalities(timing).map(
      (value) => MAX_CRITICALITY * value ** CRITICALITY_EXPONENT,
    );

    const sinksBehind = new Int32Array(nodeCount(graph));
    for (const node of paths.items) sinksBehind[node]++;
    this.share = Float32Array.from(connections.net, (_, connection) =>
      rowOf(paths, connection).reduce((share, node) => share + 1 / sinksBehind[node], 0),
    );
    const openWires = usage.openPrice.filter(
      (price, node) => price < Infinity && isWire(graph, node),
    ).length;
    const meanPath = paths.items.length / connections.net.length;
    const meanCrowding = (paths.items.length * meanPath) / Math.max(1, openWires);
    this.crowdingPrice = CROWDING_PRICE / (1 + meanCrowding);
    for (let node = 0; node < crowding.length; node++) this.resetPrice(node);
  }

  /** Lets the net use its own base nodes: wires as a last resort, pins where there are no spares. */
  open(net: NetId): void {
    const { graph, architecture } = this.usage.design;
    const hasSpareInputs = architecture.cluster.inputs.some(({ spare }) => spare);
    for (const node of this.usage.baseNodes(net)) {
      const isKept = partOf(graph.site[node]) === Part.input && !hasSpareInputs;
      this.maze.price[node] = isKept ? 0 : isWire(graph, node) ? OWN_BASE_PRICE : OWN_PIN_PRICE;
      this.repriced.push(node);
    }
  }

  shut(nodes: Iterable<NodeId>): void {
    for (const node of nodes) {
      this.maze.price[node] = Infinity;
      this.repriced.push(node);
    }
  }

  close(): void {
    for (const node of this.repriced.view()) this.resetPrice(node);
    this.repriced.length = 0;
  }

  /** A path for each of the connections, in their order; empty where there is none. */
  grow(net: NetId, connections: readonly ConnectionId[], greed: number): Path[] {
    const { usage, maze } = this;
    const pins = usage.startPins(net);
    const tree: Path[] = connections.map(() => []);
    maze.clearTree();
    const order = range(0, connections.length).sort(
      (a, b) => this.criticality[connections[b]] - this.criticality[connections[a]],
    );
    for (const at of order) {
      const connection = connections[at];
      const goal = {
        sink: usage.sinkOf(connection),
        pins,
        criticality: this.criticality[connection],
        greed,
        patience: PATIENCE,
      };
      // Each further pin would take another vacant LUT, so the tree keeps to its first if it can.
      tree[at] =
        (maze.tree.length > 0 && maze.findPath({ ...goal, pins: [] })) || maze.findPath(goal) || [];
      maze.addToTree(tree[at]);
    }
    return tree;
  }

  discourage(tree: readonly Path[]): void {
    const { graph } = this.usage.design;
    this.stamp++;
    for (const path of tree) {
      for (const node of path) {
        if (!this.isFirstSight(node)) continue;
        this.maze.price[node] += isWire(graph, node) ? REUSE_PRICE : PIN_REUSE_PRICE;
        this.repriced.push(node);
      }
    }
  }

  /** Adds a net's first tree to the crowding, or with -1 takes it away. */
  crowd(net: NetId, tree: readonly Path[], sign: number): void {
    const { design } = this.usage;
    this.stamp++;
    tree.forEach((path, rank) => {
      const connection = design.connections.first[net] + rank;
      const whole = basePath(design, connection).length;
      for (const node of path) {
        this.crowding[node] += sign * (this.isFirstSight(node) ? whole : this.share[connection]);
        this.resetPrice(node);
      }
    });
  }

  private isFirstSight(node: NodeId): boolean {
    const isFirst = this.seen[node] !== this.stamp;
    this.seen[node] = this.stamp;
    return isFirst;
  }

  private resetPrice(node: NodeId): void {
    this.maze.price[node] =
      LENGTH_PRICE * this.usage.openPrice[node] + this.crowdingPrice * this.crowding[node];
  }
}
