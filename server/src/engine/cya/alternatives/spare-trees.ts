/**
 * Alternatives by whole trees. Round k grows one tree from a net's source to all its sinks, away
 * from the base route and from the net's earlier trees; a connection's k-th alternative is its
 * path through that tree. Sinks that break together then share their repair instead of blocking it.
 * The first trees come from a plan for all nets.
 */
import { rowOf } from "../../../base/rows";
import type { ConnectionId } from "../../cad/connections";
import { basePath } from "../../cad/design";
import type { NetId } from "../../netlist/netlist";
import { type AlternativeMaker, isSamePath, type Path } from "./alternatives";
import type { BaseUsage } from "./base-usage";
import type { SparePlan } from "./first-trees";
import { PathCost } from "./path-cost";
import { PATIENCE, TreeGrower } from "./tree-grower";

/** Prices rise with each round, and the estimates of the search have to keep up. */
const GREED = 1.6;
const GREED_GROWTH = 0.5;
const RECOMBINING_GREED = 48;
/** A connection that finds nothing new in so many trees has run out of ways. */
const TRIES_PER_ROUND = 2;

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
