/**
 * The first alternative of every connection. These make nearly all repairs, and what is left to fail
 * is mostly two nets that want one wire. So they are planned together: each net in turn takes the
 * paths on which its repairs are least likely to meet a defect or another repair.
 */
import { range, sharedCopy } from "../../../base/arrays";
import type { Progress } from "../../../base/progress";
import { type Rows, rowsOf } from "../../../base/rows";
import { Maze } from "../../cad/route/maze";
import { routingOrder } from "../../cad/route/routing-order";
import { edgeBetween, isWire, nodeCount, type NodeId, NONE } from "../../fabric/graph";
import { withJoined } from "../../fabric/import/joined-nodes";
import type { NetId } from "../../netlist/netlist";
import type { Path } from "./alternatives";
import type { BaseUsage } from "./base-usage";
import { type Branch, branchesOf, RiskCounter, type Twig } from "./branches";
import { RepairPrices } from "./repair-prices";
import type { KnownAlternatives } from "./survivors";

/** A first path goes far out of its way to meet fewer others. */
const CROWDING_PRICE = 8;
/** Of a node of its own base path, which may be what broke. It has to outweigh a crowded detour. */
const OWN_PRICE = { wire: 100, pin: 30 };
const GREED = 1.4;
/**
 * Where spare wires are plenty, few repairs meet however they run. So the effort grows with their
 * mean crowding. `expansions` is as `patience` in a `Goal`.
 */
const EFFORTS = [
  { fromCrowding: 0, passes: 1, expansions: 100 },
  { fromCrowding: 11, passes: 2, expansions: 100 },
  { fromCrowding: 22, passes: 8, expansions: 200 },
  { fromCrowding: 30, passes: 20, expansions: 300 },
];
/** In these, a net takes its new paths even where they cost more, which gets it out of a rut. */
const RESTLESS_SHARE = 0.45;

/** It is a function of the base route alone. */
export interface SparePlan {
  /** By connection; empty where there is no way. */
  readonly paths: Rows;
  /** By node: how many base nodes would, by failing, send a repair through it. */
  readonly crowding: Float32Array;
}

/** Nets in `known` keep the first alternatives that they have. */
export function planFirstTrees(
  usage: BaseUsage,
  progress: Progress,
  known: KnownAlternatives,
): SparePlan {
  const planner = new Planner(usage);
  for (const [net, lists] of known)
    planner.adopt(
      net,
      lists.map((paths) => Array.from(paths.at(0) ?? [])),
    );
  const nets = routingOrder(usage.design).filter((net) => !known.has(net));
  const { passes } = planner.effort;
  for (let pass = 0; pass < passes; pass++) {
    nets.forEach((net, rank) => {
      progress((pass + rank / nets.length) / passes);
      planner.replan(net, pass, pass < RESTLESS_SHARE * passes);
    });
  }
  return { paths: rowsOf(planner.paths), crowding: sharedCopy(Float32Array, planner.crowding) };
}

class Planner {
  /** By connection. */
  readonly paths: Path[];
  readonly crowding: Float32Array;
  readonly effort: (typeof EFFORTS)[number];

  private readonly prices: RepairPrices;
  private readonly maze: Maze;
  /**
   * By edge. Two repairs clash once, however many wires they share, so a wire's crowding is waived
   * for the repairs that also have the wire before it.
   */
  private readonly rebate: Float32Array;
  private readonly risk: RiskCounter;
  /** By node of the tree: the rebate on the way by which it was reached. */
  private readonly treeRebate: Float32Array;
  /** By node: whether it is on the base path of the connection at hand. */
  private readonly isOwnWire: Uint8Array;

  constructor(private readonly usage: BaseUsage) {
    const { graph, connections } = usage.design;
    this.paths = range(0, connections.net.length).map(() => []);
    this.crowding = new Float32Array(nodeCount(graph));
    this.treeRebate = new Float32Array(nodeCount(graph));
    this.isOwnWire = new Uint8Array(nodeCount(graph));
    this.risk = new RiskCounter(nodeCount(graph));
    this.maze = new Maze(graph);
    this.maze.rebate = this.rebate = new Float32Array(graph.target.length);
    this.prices = new RepairPrices(usage, this.maze.price, this.crowding, CROWDING_PRICE);
    const { meanCrowding } = this.prices;
    this.effort =
      EFFORTS.findLast(({ fromCrowding }) => meanCrowding >= fromCrowding) ?? EFFORTS[0];
  }

  adopt(net: NetId, paths: readonly Path[]): void {
    const connections = this.usage.connectionsOf(net);
    connections.forEach((connection, rank) => (this.paths[connection] = paths[rank]));
    this.crowd(branchesOf(this.usage.design, connections, 0), +1);
  }

  /** Branches fail apart, so each gets a tree of its own, which may run along the others. */
  replan(net: NetId, pass: number, isRestless: boolean): void {
    const { usage, paths, prices } = this;
    const branches = branchesOf(usage.design, usage.connectionsOf(net), pass);
    this.crowd(branches, -1);
    prices.open(net, { pin: OWN_PRICE.pin });
    let pin: NodeId | undefined;
    for (const branch of branches) {
      const before = branch.map(({ connection }) => paths[connection]);
      const mayStay = !isRestless && branch.length > 1 && (pin ?? before[0][0]) === before[0][0];
      const cost = mayStay ? this.costOf(branch) : Infinity;
      this.grow(net, branch, pin);
      if (mayStay && this.costOf(branch) > cost)
        branch.forEach(({ connection }, rank) => (paths[connection] = before[rank]));
      pin ??= paths[branch[0].connection][0];
    }
    prices.close();
    this.crowd(branches, +1);
  }

  /** Each further pin would take another vacant LUT, so a net keeps to `pin` if it can. */
  private grow(net: NetId, branch: Branch, pin?: NodeId): void {
    const { usage, maze, risk } = this;
    maze.clearTree();
    this.eachTwig(branch, ({ connection, base }) => {
      this.chargeForTree(base.length);
      const search = (pins: readonly NodeId[]): NodeId[] | undefined =>
        maze.findPath({
          sink: usage.sinkOf(connection),
          pins,
          criticality: usage.urgency[connection],
          greed: GREED,
          patience: this.effort.expansions,
          hurriesAfter: this.effort.expansions,
        });
      const path =
        ((pin !== undefined || maze.tree.length > 0) && search(pin === undefined ? [] : [pin])) ||
        search(usage.startPins(net)) ||
        [];
      maze.addToTree(path);
      for (let step = 0; step < path.length; step++)
        if (risk.use(path[step]) === base.length)
          this.treeRebate[path[step]] = this.rebateAt(path, step);
      this.paths[connection] = path;
    });
  }

  /** A path pays for a node of the tree only as far as it breaks without the sinks that have it. */
  private chargeForTree(baseLength: number): void {
    const { tree, treePrice, price } = this.maze;
    for (let at = 0; at < tree.length; at++) {
      const node = tree.items[at];
      const parent = this.maze.parentOf(node);
      const share = this.isOwnWire[node] ? 1 : this.risk.addedAt(node) / baseLength;
      treePrice[node] =
        parent === NONE ? 0 : treePrice[parent] + share * (price[node] - this.treeRebate[node]);
    }
  }

  private costOf(branch: Branch): number {
    const { price } = this.maze;
    let cost = 0;
    this.eachTwig(branch, ({ connection, base }) => {
      const path = this.paths[connection];
      if (path.length === 0) cost = Infinity;
      for (let step = 0; step < path.length; step++) {
        const added = this.risk.use(path[step]);
        const risk = this.isOwnWire[path[step]] ? base.length : added;
        cost += risk * (price[path[step]] - this.rebateAt(path, step));
      }
    });
    return cost;
  }

  /** Visits each with the wires of its own base path made dear. */
  private eachTwig(branch: Branch, visit: (twig: Twig) => void): void {
    const { graph } = this.usage.design;
    const { price } = this.maze;
    for (const twig of branch) {
      const own = withJoined(graph, twig.base);
      this.risk.turnTo(twig);
      const mark = (isOwn: boolean): void => {
        for (const node of own) {
          if (!isWire(graph, node)) continue;
          this.isOwnWire[node] = Number(isOwn);
          price[node] = isOwn ? OWN_PRICE.wire : this.prices.uncontested(node);
        }
      };
      mark(true);
      visit(twig);
      mark(false);
    }
  }

  private rebateAt(path: Path, step: number): number {
    if (step === 0) return 0;
    return this.rebate[edgeBetween(this.usage.design.graph, path[step - 1], path[step])];
  }

  /** Adds a net's paths to the crowding, or with -1 takes them away. */
  private crowd(branches: readonly Branch[], sign: number): void {
    const { rebate, prices } = this;
    const { graph } = this.usage.design;
    for (const branch of branches) {
      for (const twig of branch) {
        const path = this.paths[twig.connection];
        this.risk.turnTo(twig);
        for (let step = 0; step < path.length; step++) {
          const node = path[step];
          const risk = sign * this.risk.use(node);
          this.crowding[node] += risk;
          prices.reset(node);
          if (step === 0) continue;
          const waived = prices.perCrowding * risk;
          rebate[edgeBetween(graph, path[step - 1], node)] += waived;
          const back = isWire(graph, node) ? edgeBetween(graph, node, path[step - 1]) : NONE;
          if (back !== NONE) rebate[back] += waived;
        }
      }
    }
  }
}
