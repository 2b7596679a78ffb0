/** Filled blocks to and from the lines of a bitstream. */
import type { Source } from "../../../base/source";
import type {
  Name,
  StoredBlock,
  StoredCell,
  StoredWire,
} from "../../../formats/bitstream/document";
import type { BlockDesign } from "../../cad/blocks/block-design";
import { elementOf, hardBlockOf, type Seat } from "../../cad/blocks/cells";
import type { FilledBlock } from "../../cad/blocks/filled-block";
import type { PlacedDesign } from "../../cad/design";
import { BlockGraph } from "../../fabric/blocks/block-graph";
import { NONE } from "../../fabric/graph";
import type { Tiling } from "../../fabric/tiled/tiling";
import { type NetId, NO_NET } from "../../netlist/netlist";
import { inconsistency, storedCellsOf, type StoredNetlist } from "./stored-netlist";

export function blocksToLines(design: BlockDesign & PlacedDesign): StoredBlock[] {
  const { architecture, netlist, placement } = design;
  const nameOf = (net: NetId): Name => ({ text: netlist.netNames[net] });
  const cellAt = ({ cell, primitive, lane }: Seat): StoredCell[] => {
    const element = elementOf(netlist, cell);
    if (element) return storedCellsOf(netlist, element, primitive);
    const { model, name, pins } = hardBlockOf(netlist, cell);
    const stored = pins.map(({ port, net, isOutput }) => ({ port, net: nameOf(net), isOutput }));
    return [{ site: primitive, lane, model, name: { text: name }, pins: stored }];
  };
  return design.inside.blocks.map(({ type, seats, pins, nets, edges }, block) => {
    const wires: StoredWire[] = [];
    edges.forEach((edge, at) => {
      if (edge !== NONE) wires[wires.length - 1].edges.push(edge);
      else
        wires.push({
          net: nets[at] === NO_NET ? undefined : nameOf(nets[at]),
          start: pins[at],
          edges: [],
        });
    });
    return {
      type: { text: architecture.tiling.blocks[type].type.name },
      place: { x: placement.x[block], y: placement.y[block], slot: placement.slot[block] },
      cells: seats.flatMap(cellAt),
      wires,
    };
  });
}

/** Only makes sure that the numbers exist. What they mean is for the checker of packings. */
export function blocksFromLines(
  source: Source,
  stored: readonly StoredBlock[],
  tiling: Tiling | undefined,
  netlist: StoredNetlist,
): FilledBlock[] {
  return stored.map(({ type: name, cells, wires }) => {
    const type =
      tiling?.blocks.findIndex((one) => !one.isPad && one.type.name === name.text) ?? NONE;
    if (!tiling || type === NONE)
      throw inconsistency(source, name, `The fabric has no block "${name.text}".`);
    const graph = BlockGraph.of(tiling.blocks[type].type);
    const isSound =
      cells.every(({ site }) => site < graph.instances.length) &&
      wires.every(
        ({ start, edges }) =>
          start < graph.pinCount && edges.every((edge) => edge < graph.to.length),
      );
    if (!isSound)
      throw inconsistency(
        source,
        name,
        `This block names a part that "${name.text}" does not have.`,
      );
    return {
      type,
      seats: cells.map((cell) => ({
        cell: netlist.idOf(cell),
        primitive: cell.site,
        lane: "lane" in cell ? cell.lane : 0,
      })),
      pins: Int32Array.from(
        wires.flatMap(({ start, edges }) => [start, ...edges.map((edge) => graph.to[edge])]),
      ),
      nets: Int32Array.from(
        wires.flatMap(({ net, edges }) =>
          Array<NetId>(edges.length + 1).fill(net ? netlist.netNamed(net) : NO_NET),
        ),
      ),
      edges: Int32Array.from(wires.flatMap(({ edges }) => [NONE, ...edges])),
    };
  });
}
