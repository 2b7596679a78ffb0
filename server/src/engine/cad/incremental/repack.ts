import type { Cluster } from "../../fabric/architecture";
import { NONE } from "../../fabric/graph";
import type { Netlist } from "../../netlist/netlist";
import type { PackedDesign } from "../design";
import { Capacity } from "../pack/capacity";
import { Hosts } from "../pack/hosts";
import { formElements, outputOf, type Packing } from "../pack/packing";

export interface Repacking {
  readonly packing: Packing;
  /** By cluster: the one of the earlier packing that it continues, or `NONE`. */
  readonly origin: readonly number[];
}

/** An edit that displaces more elements than these, and this share of all, is not a local one. */
const LOCAL_ELEMENTS = 12;
const LOCAL_SHARE = 0.02;

export function isLocalEdit(displaced: number, all: number): boolean {
  return displaced <= LOCAL_ELEMENTS + LOCAL_SHARE * all;
}

/** Keeps each element, known by its net's name, in its cluster for as long as it fits there. */
export function repack(
  before: PackedDesign,
  netlist: Netlist,
  cluster: Cluster,
): Repacking | undefined {
  const elements = formElements(netlist);
  const unplaced = new Map(
    elements.map((element) => [netlist.netNames[outputOf(netlist, element)], element]),
  );
  const capacity = new Capacity(netlist, cluster);
  const clusters = before.packing.map((members) => {
    capacity.clear();
    return members.flatMap((member) => {
      const name = before.netlist.netNames[outputOf(before.netlist, member)];
      const element = unplaced.get(name);
      if (!element || !capacity.admits(element)) return [];
      capacity.add(element);
      unplaced.delete(name);
      return element;
    });
  });
  if (!isLocalEdit(unplaced.size, elements.length)) return undefined;

  const hosts = new Hosts(netlist, capacity);
  for (const element of unplaced.values()) {
    if (!hosts.admits([], element)) return undefined;
    const host = hosts.bestFor(element, clusters, 1);
    if (host) host.push(element);
    else clusters.push([element]);
  }

  const kept = [...clusters.keys()].filter((at) => clusters[at].length > 0);
  return {
    packing: kept.map((at) => clusters[at]),
    origin: kept.map((at) => (at < before.packing.length ? at : NONE)),
  };
}
