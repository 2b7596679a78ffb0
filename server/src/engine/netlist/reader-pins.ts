/** The pins that read a net, as one list. Stored bitstreams depend on its order. */
import type { NetId, Netlist } from "./netlist";

export interface ReaderPin {
  readonly kind: "luts" | "latches" | "hardBlocks" | "outputs";
  /** Indices into the netlist's list of that kind, and into the cell's pins. A latch's clock is its pin 1. */
  readonly cell: number;
  readonly pin: number;
  readonly net: NetId;
}

export function readerPins({ luts, latches, hardBlocks, outputs }: Netlist): ReaderPin[] {
  const pins: ReaderPin[] = [];
  luts.forEach(({ inputs }, cell) =>
    inputs.forEach((net, pin) => pins.push({ kind: "luts", cell, pin, net })),
  );
  latches.forEach(({ input, clock }, cell) =>
    [input, clock].forEach((net, pin) => pins.push({ kind: "latches", cell, pin, net })),
  );
  hardBlocks.forEach((block, cell) =>
    block.pins.forEach(
      ({ isOutput, net }, pin) => isOutput || pins.push({ kind: "hardBlocks", cell, pin, net }),
    ),
  );
  outputs.forEach(({ net }, cell) => pins.push({ kind: "outputs", cell, pin: 0, net }));
  return pins;
}

/** The same cells, reading these nets. */
export function withNetsRead(netlist: Netlist, nets: readonly NetId[]): Netlist {
  let at = 0;
  const next = (): NetId => nets[at++];
  return {
    name: netlist.name,
    netNames: netlist.netNames,
    inputs: netlist.inputs,
    luts: netlist.luts.map((lut) => ({ ...lut, inputs: lut.inputs.map(next) })),
    latches: netlist.latches.map((latch) => ({ ...latch, input: next(), clock: next() })),
    hardBlocks: netlist.hardBlocks.map((block) => ({
      ...block,
      pins: block.pins.map((pin) => (pin.isOutput ? pin : { ...pin, net: next() })),
    })),
    outputs: netlist.outputs.map(({ name }) => ({ name, net: next() })),
  };
}

/** A net that the pin's cell drives. An output port has none, and a hard block need not. */
export function netDrivenBy(
  netlist: Netlist,
  { kind, cell }: Pick<ReaderPin, "kind" | "cell">,
): NetId | undefined {
  if (kind === "outputs") return undefined;
  return kind === "hardBlocks"
    ? netlist.hardBlocks[cell].pins.find(({ isOutput }) => isOutput)?.net
    : netlist[kind][cell].output;
}

/** The input ports that nothing reads. */
export function unreadInputs(netlist: Netlist): Set<NetId> {
  const unread = new Set(netlist.inputs);
  for (const { net } of readerPins(netlist)) unread.delete(net);
  return unread;
}
