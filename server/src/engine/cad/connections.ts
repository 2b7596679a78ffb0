import { range } from "../../base/arrays";
import { groupByKey } from "../../base/rows";
import { NONE } from "../fabric/graph";
import type { BlockKind } from "../fabric/tiled/tiling";
import { steadyNets } from "../netlist/constants";
import type { NetId, Netlist } from "../netlist/netlist";
import { inputsOf, outputOf, type Packing } from "./pack/packing";

/** Blocks are numbered clusters and hard blocks first, then input pads, then output pads. */
export type BlockId = number;
export type ConnectionId = number;

/**
 * What must be routed: one connection from a net's driver to each other block that reads it.
 * Clock pins and readers in the driver's own cluster need none. Behind sparse wiring, a block can
 * need several for one net, and even one from itself.
 */
export interface Connections {
  /** By net. Its connections run up to `first[net + 1]`, in the order of their sinks. */
  readonly first: Int32Array;
  readonly driver: Int32Array;
  /** By connection. */
  readonly net: Int32Array;
  readonly sink: Int32Array;
}

export function blockCount(netlist: Netlist, packing: Packing): number {
  return packing.length + netlist.inputs.length + netlist.outputs.length;
}

export function kindOf(
  { netlist, packing }: { readonly netlist: Netlist; readonly packing: Packing },
  block: BlockId,
): BlockKind {
  if (block < packing.length) return "cluster";
  return block < packing.length + netlist.inputs.length ? "input" : "output";
}

export function outputPad(netlist: Netlist, packing: Packing, port: number): BlockId {
  return packing.length + netlist.inputs.length + port;
}

/** With `tiesConstants`, as in VPR, a constant is tied off at each pin and takes no wire. */
export function connectionsOf(
  netlist: Netlist,
  packing: Packing,
  tiesConstants = false,
): Connections {
  const driver = new Int32Array(netlist.netNames.length).fill(NONE);
  packing.forEach((elements, block) => {
    for (const element of elements) {
      driver[outputOf(netlist, element)] = block;
      if (element.lut !== NONE) driver[netlist.luts[element.lut].output] = block;
    }
  });
  netlist.inputs.forEach((net, port) => (driver[net] = packing.length + port));

  const nets: NetId[] = [];
  const sinks: BlockId[] = [];
  const lastReader = driver.slice();
  const tied = tiesConstants ? steadyNets(netlist) : new Set();
  const read = (net: NetId, block: BlockId): void => {
    if (tied.has(net) || driver[net] === block || lastReader[net] === block) return;
    lastReader[net] = block;
    nets.push(net);
    sinks.push(block);
  };
  packing.forEach((elements, block) => {
    for (const element of elements) for (const net of inputsOf(netlist, element)) read(net, block);
  });
  netlist.outputs.forEach(({ net }, port) => read(net, outputPad(netlist, packing, port)));

  const { starts, items } = groupByKey(nets, driver.length);
  return {
    first: starts,
    driver,
    net: items.map((at) => nets[at]),
    sink: items.map((at) => sinks[at]),
  };
}

/** The connection that brings a net to a block, or `NONE`. */
export function connectionTo(
  { first, sink }: Connections,
  net: NetId,
  block: BlockId,
): ConnectionId {
  let low = first[net];
  let high = first[net + 1];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (sink[middle] === block) return middle;
    if (sink[middle] < block) low = middle + 1;
    else high = middle;
  }
  return NONE;
}

export function fanoutOf({ first }: Connections, net: NetId): number {
  return first[net + 1] - first[net];
}

export function connectionsOfNet({ first }: Connections, net: NetId): ConnectionId[] {
  return range(first[net], first[net + 1]);
}
