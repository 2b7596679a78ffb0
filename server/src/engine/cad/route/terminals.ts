import { Part, siteAt } from "../../../formats/resource-name";
import { nodeAt, NONE, type RoutingGraph } from "../../fabric/graph";
import { type PlacedDesign, spotOfBlock } from "../design";
import { outputOf } from "../pack/packing";

/** The groups of pins between which each connection must run. */
export interface Terminals {
  /** By net; `NONE` for the net between a LUT and its own flip-flop. */
  readonly source: Int32Array;
  /** By connection. */
  readonly sink: Int32Array;
}

/** The k-th net to enter or leave a cluster gets the group of its k-th pin, so none is overfilled. */
export function terminalsOf(design: PlacedDesign, graph: RoutingGraph): Terminals {
  const { netlist, packing, connections, placement } = design;
  const groupAt = (part: Part, block: number, rank: number): number => {
    const { x, y, inputs, outputs } = spotOfBlock(design, block);
    return nodeAt(graph, siteAt(part, x, y, (part === Part.sink ? inputs : outputs)[rank].group));
  };

  const source = new Int32Array(netlist.netNames.length).fill(NONE);
  packing.forEach((elements, block) => {
    elements.forEach((element, rank) => {
      source[outputOf(netlist, element)] = groupAt(Part.source, block, rank);
    });
  });
  for (const net of netlist.inputs) source[net] = groupAt(Part.source, connections.driver[net], 0);

  const entered = new Int32Array(placement.x.length);
  const sink = connections.sink.map((block) => groupAt(Part.sink, block, entered[block]++));
  return { source, sink };
}
