import { Part, siteAt } from "../../../formats/resource-name";
import { nodeAt, NONE, type RoutingGraph } from "../../fabric/graph";
import type { PlacedDesign } from "../design";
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
  const { inputs, outputs } = design.architecture.cluster;
  const groupAt = (part: Part, block: number, group: number): number =>
    nodeAt(graph, siteAt(part, placement.x[block], placement.y[block], group));

  const source = new Int32Array(netlist.netNames.length).fill(NONE);
  packing.forEach((elements, block) => {
    elements.forEach((element, rank) => {
      source[outputOf(netlist, element)] = groupAt(Part.source, block, outputs[rank].group);
    });
  });
  for (const net of netlist.inputs) {
    const pad = connections.driver[net];
    source[net] = groupAt(Part.source, pad, placement.slot[pad]);
  }

  const entered = new Int32Array(packing.length);
  const sink = connections.sink.map((block) => {
    const group = block < packing.length ? inputs[entered[block]++].group : placement.slot[block];
    return groupAt(Part.sink, block, group);
  });
  return { source, sink };
}
