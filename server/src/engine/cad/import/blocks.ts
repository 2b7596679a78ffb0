/** Lines up the blocks of an imported packing with our numbering, and with their places. */
import { diagnose, InputError } from "../../../base/diagnostic";
import { startOf } from "../../../base/source";
import { quoted } from "../../../formats/suggest";
import type { NetFile, PackedBlock } from "../../../formats/vpr/net";
import type { PlacedBlock, PlaceFile } from "../../../formats/vpr/place";
import { VPR_RULES } from "../../../formats/vpr/rules";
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

/** As in VPR, a row names a block, or else a primitive that is packed into it. */
function rowsByBlock(
  net: ParsedFile<NetFile>,
  { source, file }: ParsedFile<PlaceFile>,
  grid: Grid,
): Map<PackedBlock, PlacedBlock> {
  const blockNamed = new Map([
    ...net.file.blocks.flatMap((block) => block.atoms.map(({ text }) => [text, block] as const)),
    ...net.file.blocks.map((block) => [block.name.text, block] as const),
  ]);
  const spotOf = ({ x, y, slot }: PlacedBlock): string => `x${x}y${y}, place ${slot}`;
  const clash = (row: PlacedBlock, earlier: PlacedBlock, message: string): InputError => {
    const related = [{ source, span: earlier.name, message: "The earlier row is here." }];
    const at = { source, span: row.name };
    return new InputError([diagnose(VPR_RULES["vpr-syntax"], at, message, { related })]);
  };
  const rows = new Map<PackedBlock, PlacedBlock>();
  const occupants = new Map<string, PlacedBlock>();
  for (const row of file.blocks.values()) {
    const [name, spot, block] = [quoted(row.name.text), spotOf(row), blockNamed.get(row.name.text)];
    if (!block)
      throw mismatch(source, row.name, net.source.path, `the packing has no block ${name}`);
    if (row.x > grid.width + 1 || row.y > grid.height + 1)
      throw mismatch(source, row.name, net.source.path, "this block lies outside the grid");
    const [sibling, occupant] = [rows.get(block), occupants.get(spot)];
    if (sibling && spotOf(sibling) !== spot)
      throw clash(
        row,
        sibling,
        `${name} is packed with ${quoted(sibling.name.text)}, which is placed at ${spotOf(sibling)}.`,
      );
    if (occupant && !sibling)
      throw clash(
        row,
        occupant,
        `${name} is placed at ${spot}, which ${quoted(occupant.name.text)} already has.`,
      );
    rows.set(block, row);
    occupants.set(spot, row);
  }
  return rows;
}

/** A block that is absent is put at (0, 0), where nothing else can be. */
export function placementOf(
  blocks: readonly (PackedBlock | undefined)[],
  net: ParsedFile<NetFile>,
  place: ParsedFile<PlaceFile>,
): Placement {
  const grid = gridOf(net.file, place.file);
  const rows = rowsByBlock(net, place, grid);
  const spots = blocks.map((block) => {
    const spot = block ? rows.get(block) : { x: 0, y: 0, slot: 0 };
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
