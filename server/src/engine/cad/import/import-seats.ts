/** Takes over the primitives that VTR gave the cells, and wires each block around them afresh. */
import { range } from "../../../base/arrays";
import { startOf } from "../../../base/source";
import { quoted } from "../../../formats/suggest";
import { leavesOf, type NetFile, type PackedBlock, portsIn } from "../../../formats/vpr/net";
import type { XmlElement } from "../../../formats/xml/element";
import { BlockGraph, type Instance, type InstanceId } from "../../fabric/blocks/block-graph";
import { NONE } from "../../fabric/graph";
import type { Tiling } from "../../fabric/tiled/tiling";
import type { Netlist } from "../../netlist/netlist";
import { CellTypes } from "../blocks/cell-types";
import { cellName, type Seat } from "../blocks/cells";
import type { FilledBlock } from "../blocks/filled-block";
import { seatings } from "../blocks/pack-blocks";
import { wireBlock } from "../blocks/rewire";
import { typeOfInstance } from "./block-tracer";
import { mismatch, type ParsedFile } from "./mismatch";

const copyOf = (block: XmlElement): number =>
  Number(/\[(\d+)\]/.exec(block.text("instance") ?? "")?.[1]);

/** By cluster of the file. One whose cells our clean-up has all removed has none. */
export function filledBlocksOf(
  netlist: Netlist,
  tiling: Tiling,
  { source }: ParsedFile<NetFile>,
  clusters: readonly PackedBlock[],
  paths: { readonly netlist: string; readonly fabric: string },
): (FilledBlock | undefined)[] {
  const types = new CellTypes(netlist, tiling);
  const seatingOf = seatings(tiling, types);
  const cellDriving = new Map(netlist.netNames.map((name, net) => [name, types.list.driver[net]]));
  const unseated = new Set(range(0, types.list.cells.length));
  const blocks = clusters.map(({ element, name }) => {
    const refuse = (difference: string): Error => mismatch(source, name, paths.fabric, difference);
    const type = tiling.blocks.findIndex(
      (block) => element && block.type.name === typeOfInstance(element),
    );
    if (!element || type === NONE)
      throw refuse(`the block ${quoted(name.text)} is of none of the architecture's types`);
    const graph = BlockGraph.of(tiling.blocks[type].type);
    const seats = leavesOf(element).flatMap((leaf): Seat[] => {
      const names = [
        leaf.text("name") ?? "",
        ...portsIn(leaf, "outputs").flatMap((port) => port.words().map(({ text }) => text)),
      ];
      const cell = names
        .map((one) => cellDriving.get(one) ?? NONE)
        .find((one) => unseated.has(one));
      if (cell === undefined) return [];
      const seat = seatOf(graph, element, leaf);
      if (
        !seat ||
        !seatingOf(type).block.reach.primitivesFor(types.list.cells[cell]).includes(seat.primitive)
      )
        throw refuse(`the architecture has no such primitive for ${quoted(names[0])}`);
      unseated.delete(cell);
      return [{ cell, ...seat }];
    });
    const filled = seats.length > 0 ? wireBlock(seatingOf(type).block, seats, {}) : undefined;
    if (seats.length > 0 && !filled)
      throw refuse(`the wiring of the block ${quoted(name.text)} has no way for all its nets`);
    return filled;
  });
  for (const cell of unseated)
    throw mismatch(
      source,
      startOf(source).span,
      paths.netlist,
      `the packing lacks ${quoted(cellName(netlist, cell))}`,
    );
  return blocks;
}

function seatOf(
  graph: BlockGraph,
  top: XmlElement,
  leaf: XmlElement,
): Omit<Seat, "cell"> | undefined {
  const lineage: XmlElement[] = [];
  for (let at: XmlElement | undefined = leaf; at && at !== top; at = at.parent) lineage.unshift(at);
  let instance: InstanceId | undefined = 0;
  for (const block of lineage) {
    const parent: InstanceId = instance;
    const { type, end }: Instance = graph.instances[parent];
    if (type.model)
      return { primitive: parent, lane: type.model.class === "memory" ? copyOf(block) : 0 };
    const mode = Math.max(
      0,
      type.modes.findIndex(({ name }) => name === block.parent?.text("mode")),
    );
    instance = range(parent + 1, end).find((at) => {
      const child = graph.instances[at];
      return (
        child.parent === parent &&
        child.parentMode === mode &&
        child.type.name === typeOfInstance(block) &&
        child.copy === copyOf(block)
      );
    });
    if (instance === undefined) return undefined;
  }
  return { primitive: instance, lane: 0 };
}
