/** The switch boxes of a fabric with a ring of pads, and their loads. */
import type { Routing } from "../architecture";
import type { GraphBuilder } from "../graph-builder";
import {
  BOX_SIDES,
  type Crossing,
  crossingAt,
  drivenOn,
  linkBidirectional,
  linkMultiplexers,
} from "./box-patterns";
import type { Channels, Wire } from "./channels";

export function addSwitchBox(
  builder: GraphBuilder,
  routing: Routing,
  channels: Channels,
  x: number,
  y: number,
): void {
  const add = routing.wires === "singleDriver" ? addMultiplexers : addBidirectionalSwitches;
  add(builder, routing, crossingAt(channels, x, y));
}

function addBidirectionalSwitches(
  builder: GraphBuilder,
  routing: Routing,
  crossing: Crossing,
): void {
  // A wire that passes through is on two sides, so the same two wires can meet more than once.
  const partners = new Map<Wire, Wire[]>();
  linkBidirectional(routing.switchBox, crossing, (from, to) => {
    const type = to.segment.wireSwitch;
    const { buffered, inputCapacitance, outputCapacitance } = routing.switches[type];
    const earlier = partners.get(from);
    if (earlier?.includes(to)) return;
    if (earlier) earlier.push(to);
    else partners.set(from, [to]);
    builder.addEdge(from.node, to.node, type);
    builder.addCapacitance(to.node, outputCapacitance);
    // The buffers that one wire feeds in one box share their first stage.
    if (buffered && !earlier) builder.addCapacitance(from.node, inputCapacitance);
  });
}

function addMultiplexers(
  builder: GraphBuilder,
  { switchBox, switches }: Routing,
  crossing: Crossing,
): void {
  for (const side of BOX_SIDES) {
    for (const { node, segment } of drivenOn(crossing, side))
      builder.addCapacitance(node, switches[segment.wireSwitch].outputCapacitance);
    linkMultiplexers(switchBox, crossing, side, (from, { node, segment }) => {
      builder.addEdge(from.node, node, segment.wireSwitch);
      builder.addCapacitance(from.node, switches[segment.wireSwitch].inputCapacitance);
    });
  }
}
