/** Which sinks of a net break together: those that share the base node that is bad. */
import { mix } from "../../../base/random";
import type { ConnectionId } from "../../cad/connections";
import { basePath, type RoutedDesign } from "../../cad/design";
import type { NodeId } from "../../fabric/graph";

export interface Twig {
  readonly connection: ConnectionId;
  readonly base: Int32Array;
  /** How many nodes its base path shares with that of the twig before it. */
  readonly common: number;
}

/** The sinks behind one first wire of a base tree, depth first. */
export type Branch = readonly Twig[];

/** Each `shuffle` takes the forks of the tree in another order. */
export function branchesOf(
  design: RoutedDesign,
  connections: readonly ConnectionId[],
  shuffle: number,
): Branch[] {
  const sorted = connections
    .map((connection) => ({ connection, base: basePath(design, connection) }))
    .sort(({ base: a }, { base: b }) => {
      const fork = commonLength(a, b);
      return mix(shuffle, a[fork] ?? 0) - mix(shuffle, b[fork] ?? 0);
    });
  const branches: Twig[][] = [];
  sorted.forEach(({ connection, base }, rank) => {
    const common = rank > 0 ? commonLength(sorted[rank - 1].base, base) : 0;
    if (common > 1) branches[branches.length - 1].push({ connection, base, common });
    else branches.push([{ connection, base, common: 0 }]);
  });
  return branches;
}

function commonLength(a: Int32Array, b: Int32Array): number {
  let length = 0;
  while (length < a.length && a[length] === b[length]) length++;
  return length;
}

/** Goes through a branch twig by twig, and counts the base nodes whose failure would need a spare node. */
export class RiskCounter {
  /** By node: the last twig that used it. Twigs are numbered on from one branch to the next. */
  private readonly lastUser: Int32Array;
  /** By earlier twig of the branch: the base nodes that it shares with the present one. */
  private readonly shared: number[] = [];
  private twig = 0;
  private firstTwig = 0;
  private length = 0;

  constructor(nodes: number) {
    this.lastUser = new Int32Array(nodes);
  }

  turnTo({ base, common }: Twig): void {
    const { shared } = this;
    this.twig++;
    this.length = base.length;
    if (common === 0) this.firstTwig = this.twig;
    const rank = this.twig - this.firstTwig;
    for (let earlier = rank - 1; earlier >= 0 && shared[earlier] > common; earlier--)
      shared[earlier] = common;
    shared[rank] = base.length;
  }

  /** The base nodes of this twig that do not yet send a repair through the node. */
  addedAt(node: NodeId): number {
    const rank = this.lastUser[node] - this.firstTwig;
    return rank < 0 ? this.length : this.length - this.shared[rank];
  }

  /** Returns the risk that this adds. */
  use(node: NodeId): number {
    const added = this.addedAt(node);
    this.lastUser[node] = this.twig;
    return added;
  }
}
