/** Lines up the blocks of an imported packing with our numbering, and with their places. */
import { startOf } from "../../../base/source";
import { quoted } from "../../../formats/suggest";
import type { NetFile, PackedBlock } from "../../../formats/vpr/net";
import type { PlaceFile } from "../../../formats/vpr/place";
import type { Grid } from "../../fabric/grid";
import type { Netlist } from "../../netlist/netlist";
import type { Placement } from "../design";
import { mismatch, type ParsedFile } from "./mismatch";

/** By input and then output port: its pad, unless VPR dropped the port as unused. */
export function padsOf(
  netlist: Netlist,
  netlistPath: string,
  { source, file }: ParsedFile<NetFile>,
): (PackedBlock | undefined)[] {
  const pads = new Map(
    file.blocks
      .filter(({ kind }) => kind !== "cluster")
      .map((pad) => [`${pad.kind} ${pad.name.text}`, pad]),
  );
  const keys = [
    ...netlist.inputs.map((net) => `input ${netlist.netNames[net]}`),
    ...netlist.outputs.map(({ name }) => `output out:${name}`),
  ];
  const known = new Set(keys);
  for (const [key, { name }] of pads) {
    if (!known.has(key))
      throw mismatch(
        source,
        name,
        netlistPath,
        `the netlist has no port ${quoted(name.text.replace(/^out:/, ""))}`,
      );
  }
  return keys.map((key) => pads.get(key));
}

function gridOf(packing: NetFile, { size }: PlaceFile): Grid {
  const ring = packing.isVtr ? 2 : 0;
  return { width: size.width - ring, height: size.height - ring };
}

/** A block that is absent is put at (0, 0), where nothing else can be. */
export function placementOf(
  blocks: readonly (PackedBlock | undefined)[],
  net: ParsedFile<NetFile>,
  place: ParsedFile<PlaceFile>,
): Placement {
  const names = new Set(net.file.blocks.map(({ name }) => name.text));
  const grid = gridOf(net.file, place.file);
  for (const { name, x, y } of place.file.blocks.values()) {
    if (!names.has(name.text))
      throw mismatch(
        place.source,
        name,
        net.source.path,
        `the packing has no block ${quoted(name.text)}`,
      );
    if (x > grid.width + 1 || y > grid.height + 1)
      throw mismatch(place.source, name, net.source.path, "this block lies outside the grid");
  }
  const spots = blocks.map((block) => {
    const spot = block ? place.file.blocks.get(block.name.text) : { x: 0, y: 0, slot: 0 };
    if (spot) return spot;
    throw mismatch(
      net.source,
      block?.name ?? startOf(net.source).span,
      place.source.path,
      `the block ${quoted(block?.name.text ?? "")} is not placed`,
    );
  });
  const column = (key: "x" | "y" | "slot"): Int32Array =>
    Int32Array.from(spots, (spot) => spot[key]);
  return { grid, x: column("x"), y: column("y"), slot: column("slot") };
}
