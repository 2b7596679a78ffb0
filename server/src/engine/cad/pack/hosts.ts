/** Finds room for single elements in clusters that are packed already. */
import type { Netlist } from "../../netlist/netlist";
import type { Capacity } from "./capacity";
import { type Element, netsOf, type Packing } from "./packing";

/** One cluster too many adds a row and a column to the die. So up to this share of them may be shared out. */
const STRAGGLERS = 0.01;

export class Hosts {
  constructor(
    private readonly netlist: Netlist,
    private readonly capacity: Capacity,
  ) {}

  admits(members: readonly Element[], element: Element): boolean {
    this.capacity.clear();
    for (const member of members) this.capacity.add(member);
    return this.capacity.admits(element);
  }

  /** Of the clusters that have room and at least `leastShared` of its nets, the one with most. */
  bestFor(element: Element, clusters: Element[][], leastShared: number): Element[] | undefined {
    const nets = new Set(netsOf(this.netlist, element));
    let best: Element[] | undefined;
    for (const members of clusters) {
      if (members.length >= this.capacity.cluster.outputs.length) continue;
      const shared = members
        .flatMap((one) => netsOf(this.netlist, one))
        .filter((net) => nets.has(net));
      if (shared.length >= leastShared && this.admits(members, element))
        [best, leastShared] = [members, shared.length + 1];
    }
    return best;
  }

  /** Shares out the smallest clusters, if a few fewer would fill a square. */
  withoutStragglers(packing: Packing): Packing {
    const excess = packing.length - Math.floor(Math.sqrt(packing.length)) ** 2;
    if (excess > 1 + STRAGGLERS * packing.length) return packing;
    const stragglers = packing.toSorted((a, b) => a.length - b.length).slice(0, excess);
    const rest = packing.filter((one) => !stragglers.includes(one)).map((one) => [...one]);
    const haveRoom = stragglers
      .flat()
      .every((element) => this.bestFor(element, rest, 0)?.push(element));
    return haveRoom ? rest : packing;
  }
}
