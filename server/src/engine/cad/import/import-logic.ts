/** Matches the primitives of VTR's packing with the cells of the netlist as it was written. */
import { quoted } from "../../../formats/suggest";
import { leavesOf, type NetFile, type PackedBlock, portsIn } from "../../../formats/vpr/net";
import type { XmlElement } from "../../../formats/xml/element";
import { NONE } from "../../fabric/graph";
import { BUFFER } from "../../netlist/flatten";
import { type NetId, type Netlist, NO_NET } from "../../netlist/netlist";
import type { ReadNetlist } from "../../netlist/read-netlist";
import { readerPins, withNetsRead } from "../../netlist/reader-pins";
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
  /** By net: the primitive that drives it, unless that is a pad or was swept away. */
  readonly leaves: ReadonlyMap<NetId, XmlElement>;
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
      .map(
        (name, at) =>
          (at === 0 ? flat.namedCells.get(name) : undefined) ?? idOf.get(name) ?? NO_NET,
      )
      .find((id) => cellOf.has(id) || hardBlockOf.has(id));
    if (found !== undefined) return found;
    throw mismatch(
      net.source,
      leaf.at("name"),
      source.path,
      `the netlist has no primitive ${quoted(names[0])}`,
    );
  };
  const leaves = new Map<NetId, XmlElement>();
  const packing = clusters.map(({ element }, block) =>
    (element ? leavesOf(element) : []).flatMap((leaf) => {
      const output = outputOf(leaf);
      for (const driven of hardBlockOf
        .get(output)
        ?.pins.flatMap((pin) => (pin.isOutput ? pin.net : [])) ?? [output]) {
        driver[driven] = block;
        leaves.set(driven, leaf);
      }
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
  return {
    netlist: rewired(flat, carrier),
    packing,
    blocks,
    driver,
    leaves,
    carrier,
    netNamed: (name) => carrier[idOf.get(name) ?? NO_NET] ?? NO_NET,
  };
}

function rewired(flat: Netlist, carrier: Int32Array): Netlist {
  const now = (net: NetId): NetId => carrier[net] ?? NO_NET;
  const absorbed = new Set(flat.outputs.map((port) => port.net).filter((net) => now(net) !== net));
  return {
    ...withNetsRead(
      flat,
      readerPins(flat).map(({ net }) => now(net)),
    ),
    // The output port takes over the name of the buffer that drove it.
    netNames: flat.netNames.map((own, net) => (absorbed.has(net) ? `${own}$buffer` : own)),
  };
}
