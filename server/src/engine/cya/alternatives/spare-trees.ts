/**
 * Alternatives by whole trees. Round k grows one tree from a net's source to all its sinks, away
 * from the base route and from the net's earlier trees; a connection's k-th alternative is its
 * path through that tree. Sinks that break together then share their repair instead of blocking it.
 *
 * What is left to fail is two nets wanting one wire. So the first trees, which make nearly all
 * repairs, are planned together, and every later tree avoids the wires that those crowd.
 */
import { range, sharedCopy } from "../../../base/arrays";
import type { Progress } from "../../../base/progress";
import { rowOf, type Rows, rowsOf } from "../../../base/rows";
import { type ConnectionId, fanoutOf } from "../../cad/connections";
import { basePath } from "../../cad/design";
import { nodeCount } from "../../fabric/graph";
import type { NetId } from "../../netlist/netlist";
import { type AlternativeMaker, isSamePath, type Path } from "./alternatives";
import type { BaseUsage } from "./base-usage";
import { PathCost } from "./path-cost";
import type { KnownAlternatives } from "./survivors";
import { type Manner, TreeGrower } from "./tree-grower";

const PLANNING_PASSES = 3;
/** A first tree goes far out of its way to meet fewer others. A later one is seldom needed. */
const FIRST_TREES: Manner = {
  upstreamShare: 0.2,
  crowdingPrice: 6,
  ownPrice: { wire: 60, pin: 30 },
  patience: 30,
  rebate: 0.8,
};
const LATER_TREES: Manner = {
  upstreamShare: 0.5,
  crowdingPrice: 2,
  ownPrice: { wire: 12, pin: 4 },
  patience: 10,
};

/** Prices rise with each round, and the estimates of the search have to keep up. */
const GREED = 1.6;
const GREED_GROWTH = 0.5;
const RECOMBINING_GREED = 8;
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
  const grower = new TreeGrower(usage, crowding, FIRST_TREES);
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
    this.grower = new TreeGrower(usage, plan.crowding, LATER_TREES);
    this.recombiner = new PathCost(usage, RECOMBINING_GREED, LATER_TREES.patience);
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
