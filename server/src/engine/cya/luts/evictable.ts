/** A LUT that only its own cluster reads needs no output pin, so a path may evict it for the pin. */
import { range } from "../../../base/arrays";
import { UsageError } from "../../../base/diagnostic";
import { rowCount, rowOf } from "../../../base/rows";
import { fanoutOf } from "../../cad/connections";
import { hasPlainClusters, type RoutedDesign } from "../../cad/design";
import { outputOf } from "../../cad/pack/packing";
import { NOT_PLAIN } from "../../chip/lut-damage";
import { type NodeId, NONE } from "../../fabric/graph";
import type { NetId } from "../../netlist/netlist";
import type { Bitstream } from "../bitstream";
import type { LutSites } from "../lut-sites";

/** In typical wires. An eviction can fail for want of a site, so a path tries other pins first. */
export const EVICTION_PRICE = 10;

/** By cluster: the pins of such LUTs. Throws a `UsageError` for blocks of another kind. */
export function evictablePins(design: RoutedDesign, { home }: LutSites): NodeId[][] {
  if (!hasPlainClusters(design)) throw new UsageError(NOT_PLAIN);
  const { netlist, packing, connections } = design;
  return packing.map((elements) =>
    elements
      .map((element) => outputOf(netlist, element))
      .filter((net) => fanoutOf(connections, net) === 0 && home[net] !== NONE)
      .map((net) => home[net]),
  );
}

/** By pin: the LUT that is at home there, and that an alternative may evict. */
export function evictableLuts({ lutChoices }: Bitstream): Map<NodeId, NetId> {
  const nets = range(0, rowCount(lutChoices)).filter((net) => rowOf(lutChoices, net).length > 0);
  return new Map(nets.map((net) => [rowOf(lutChoices, net)[0], net]));
}

export function hasEvictions(bitstream: Bitstream): boolean {
  const { starts, items } = bitstream.alternatives.paths;
  const evictable = evictableLuts(bitstream);
  return starts.subarray(0, -1).some((start) => evictable.has(items[start]));
}
