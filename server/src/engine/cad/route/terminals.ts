import { Part, siteAt } from "../../../formats/resource-name";
import {
  nodeAt,
  type NodeId,
  NONE,
  type RoutingGraph,
  sinkBehind,
  targetsOf,
} from "../../fabric/graph";
import { isBlockDesign } from "../blocks/block-design";
import { nodeOfPin } from "../blocks/block-pins";
import { type PlacedDesign, spotOfBlock } from "../design";
import { outputOf } from "../pack/packing";

/** The pins between which each connection must run. */
export interface Terminals {
  /** By net: those of which it takes one. There are none for a net that cannot leave its block. */
  readonly sources: readonly ArrayLike<NodeId>[];
  /** By connection: the sink of a group of pins. */
  readonly sink: Int32Array;
}

/** The k-th net to enter or leave a plain cluster gets the group of its k-th pin, so none is overfilled. */
export function terminalsOf(design: PlacedDesign, graph: RoutingGraph): Terminals {
  const { netlist, packing, connections, placement } = design;
  const groupAt = (part: Part, block: number, rank: number): number => {
    const { x, y, inputs, outputs } = spotOfBlock(design, block);
    return nodeAt(graph, siteAt(part, x, y, (part === Part.sink ? inputs : outputs)[rank].group));
  };
  const pinsAt = (block: number, rank: number): Int32Array =>
    targetsOf(graph, groupAt(Part.source, block, rank));

  const sources = netlist.netNames.map((): ArrayLike<NodeId> => []);
  for (const net of netlist.inputs) sources[net] = pinsAt(connections.driver[net], 0);
  if (isBlockDesign(design)) {
    const { entryPin, exitPin } = design.inside;
    exitPin.forEach((pin, net) => {
      if (pin !== NONE) sources[net] = [nodeOfPin(design, graph, connections.driver[net], pin)];
    });
    const sink = connections.sink.map((block, at) =>
      block < packing.length
        ? sinkBehind(graph, nodeOfPin(design, graph, block, entryPin[at]))
        : groupAt(Part.sink, block, 0),
    );
    return { sources, sink };
  }

  packing.forEach((elements, block) => {
    elements.forEach(
      (element, rank) => (sources[outputOf(netlist, element)] = pinsAt(block, rank)),
    );
  });
  const entered = new Int32Array(placement.x.length);
  const sink = connections.sink.map((block) => groupAt(Part.sink, block, entered[block]++));
  return { sources, sink };
}
