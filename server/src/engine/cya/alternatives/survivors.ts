import { connectionsOfNet } from "../../cad/connections";
import { basePath, type RoutedDesign } from "../../cad/design";
import { nodeCount, NONE } from "../../fabric/graph";
import { type NetId, NO_NET } from "../../netlist/netlist";
import type { Bitstream } from "../bitstream";
import { lutSitesOf } from "../lut-sites";
import { type AlternativeLists, alternativesOf, isSamePath } from "./alternatives";

export type KnownAlternatives = ReadonlyMap<NetId, AlternativeLists>;

/** The alternatives that an edit has not touched: their net has not moved, and no other lies on them. */
export function survivingAlternatives(before: Bitstream, after: RoutedDesign): KnownAlternatives {
  const owner = new Int32Array(nodeCount(after.graph)).fill(NO_NET);
  after.connections.net.forEach((net, connection) => {
    for (const node of basePath(after, connection)) owner[node] = net;
  });
  lutSitesOf(after).home.forEach((pin, net) => pin !== NONE && (owner[pin] = net));

  const earlierNet = new Map(before.netlist.netNames.map((name, net) => [name, net]));
  const { first, paths } = before.alternatives;
  const survivors = new Map<NetId, Int32Array[][]>();
  after.netlist.netNames.forEach((name, net) => {
    const old = earlierNet.get(name);
    if (old === undefined) return;
    const earlier = connectionsOfNet(before.connections, old);
    const current = connectionsOfNet(after.connections, net);
    if (earlier.length !== current.length || earlier.length === 0) return;
    if (
      !earlier.every((connection, rank) =>
        isSamePath(basePath(before, connection), basePath(after, current[rank])),
      )
    )
      return;
    const end = paths.starts[first[earlier[0] + earlier.length]];
    for (let at = paths.starts[first[earlier[0]]]; at < end; at++) {
      if (owner[paths.items[at]] !== NO_NET && owner[paths.items[at]] !== net) return;
    }
    survivors.set(
      net,
      earlier.map((connection) => alternativesOf(before.alternatives, connection)),
    );
  });
  return survivors;
}
