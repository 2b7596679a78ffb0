/** Matches the primitives of VTR's packing with the cells of the netlist as it was written. */
import { startOf } from "../../../base/source";
import { quoted } from "../../../formats/suggest";
import { leavesOf, type NetFile, type PackedBlock, portsIn } from "../../../formats/vpr/net";
import type { XmlElement } from "../../../formats/xml/element";
import { NONE } from "../../fabric/graph";
import { BUFFER } from "../../netlist/flatten";
import { type NetId, type Netlist, NO_NET } from "../../netlist/netlist";
import type { ReadNetlist } from "../../netlist/read-netlist";
import type { Element, Packing } from "../pack/packing";
import { padsOf } from "./blocks";
import { mismatch, type ParsedFile } from "./mismatch";

export interface ImportedLogic {
  /** Without the buffers that VPR absorbed. What it swept away is kept, but is in no block. */
  readonly netlist: Netlist;
  readonly packing: Packing;
  /** By block. */
  readonly blocks: readonly (PackedBlock | undefined)[];
  /** By net: the block that drives it, or `NONE`. */
  readonly driver: Int32Array;
  /** By net: the net that carries its signal in VPR's result. */
  readonly carrier: Int32Array;
  /** By a net's name in VPR's files; `NO_NET` if the netlist has no such name. */
  netNamed(name: string): NetId;
}

export function importLogic(
  { flat, source }: ReadNetlist,
  net: ParsedFile<NetFile>,
): ImportedLogic {
  const idOf = new Map(flat.netNames.map((name, id) => [name, id]));
  const cellOf = new Map<NetId | undefined, Element>([
    ...flat.luts.map(({ output }, lut) => [output, { lut, latch: NONE }] as const),
    ...flat.latches.map(({ output }, latch) => [output, { lut: NONE, latch }] as const),
  ]);
  const hardBlockOf = new Map(
    flat.hardBlocks.flatMap((block) =>
      block.pins.filter(({ isOutput }) => isOutput).map((pin) => [pin.net, block] as const),
    ),
  );
  const clusters = net.file.blocks.filter(({ kind }) => kind === "cluster");
  const blocks = [...clusters, ...padsOf(flat, source.path, net)];
  const driver = new Int32Array(flat.netNames.length).fill(NONE);
  flat.inputs.forEach(
    (input, port) =>
      (driver[input] = blocks[clusters.length + port] ? clusters.length + port : NONE),
  );

  /** VPR names a primitive after its output, unless EBLIF has given it a name of its own. */
  const outputOf = (leaf: XmlElement): NetId => {
    const names = [
      leaf.text("name") ?? "",
      ...portsIn(leaf, "outputs").flatMap((port) => port.words().map(({ text }) => text)),
    ];
    const found = names
      .map((name) => idOf.get(name) ?? NO_NET)
      .find((id) => cellOf.has(id) || hardBlockOf.has(id));
    if (found !== undefined) return found;
    throw mismatch(
      net.source,
      leaf.at("name"),
      source.path,
      `the netlist has no primitive ${quoted(names[0])}`,
    );
  };
  const packing = clusters.map(({ element }, block) =>
    (element ? leavesOf(element) : []).flatMap((leaf) => {
      const output = outputOf(leaf);
      for (const driven of hardBlockOf
        .get(output)
        ?.pins.flatMap((pin) => (pin.isOutput ? pin.net : [])) ?? [output])
        driver[driven] = block;
      return cellOf.get(output) ?? [];
    }),
  );

  const carrier = Int32Array.from(flat.netNames.keys(), (id) => {
    for (let hops = 0; hops < flat.luts.length && driver[id] === NONE; hops++) {
      const lut = flat.luts[cellOf.get(id)?.lut ?? NONE];
      if (lut?.inputs.length !== 1 || lut.table !== BUFFER) break;
      id = lut.inputs[0];
    }
    return id;
  });
  const netlist = rewired(flat, carrier);
  requireLiveCells(netlist, driver, (missing) =>
    mismatch(
      net.source,
      startOf(net.source).span,
      source.path,
      `the packing lacks ${quoted(flat.netNames[missing])}`,
    ),
  );
  return {
    netlist,
    packing,
    blocks,
    driver,
    carrier,
    netNamed: (name) => carrier[idOf.get(name) ?? NO_NET] ?? NO_NET,
  };
}

function rewired(
  { name, netNames, inputs, outputs, luts, latches, hardBlocks }: Netlist,
  carrier: Int32Array,
): Netlist {
  const now = (net: NetId): NetId => carrier[net] ?? NO_NET;
  const absorbed = new Set(outputs.map((port) => port.net).filter((net) => now(net) !== net));
  return {
    name,
    // The output port takes over the name of the buffer that drove it.
    netNames: netNames.map((own, net) => (absorbed.has(net) ? `${own}$buffer` : own)),
    inputs,
    outputs: outputs.map((port) => ({ ...port, net: now(port.net) })),
    luts: luts.map((lut) => ({ ...lut, inputs: lut.inputs.map(now) })),
    latches: latches.map((latch) => ({
      ...latch,
      input: now(latch.input),
      clock: now(latch.clock),
    })),
    hardBlocks: hardBlocks.map((block) => ({
      ...block,
      pins: block.pins.map((pin) => (pin.isOutput ? pin : { ...pin, net: now(pin.net) })),
    })),
  };
}

/** Whatever a packed cell reads must itself be packed, unless it is a constant. */
function requireLiveCells(
  { luts, latches, outputs }: Netlist,
  driver: Int32Array,
  error: (net: NetId) => Error,
): void {
  const constants = new Set(
    luts.filter(({ inputs }) => inputs.length === 0).map(({ output }) => output),
  );
  const read = [
    ...outputs.map(({ net }) => net),
    ...luts.flatMap(({ inputs, output }) => (driver[output] === NONE ? [] : inputs)),
    ...latches.flatMap(({ input, output }) => (driver[output] === NONE ? [] : input)),
  ];
  const missing = read.find((net) => driver[net] === NONE && !constants.has(net));
  if (missing !== undefined) throw error(missing);
}
