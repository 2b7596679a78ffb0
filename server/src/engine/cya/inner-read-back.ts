/** The part of read-back that follows the wiring inside filled blocks. */
import { type BlockDesign, connectionAt, wiresOf } from "../cad/blocks/block-design";
import { cellsOf, pinsFor } from "../cad/blocks/cells";
import { type BlockId, type ConnectionId, connectionTo, outputPad } from "../cad/connections";
import type { InnerPin } from "../fabric/blocks/block-graph";
import { NONE } from "../fabric/graph";
import { type NetId, NO_NET } from "../netlist/netlist";

/** What the chip makes of a signal between blocks, and of one that stays in its block. */
export interface OuterSignals {
  arriving(connection: ConnectionId): NetId;
  local(net: NetId): NetId;
}

/** The nets that the cells of a block put on the pins of their primitives. */
function drivenPinsOf(design: BlockDesign, block: BlockId): Map<InnerPin, NetId> {
  const { graph, block: filled } = wiresOf(design, block);
  const { cells } = cellsOf(design.netlist);
  return new Map(
    filled.seats.flatMap((seat) =>
      cells[seat.cell].outputs.map(
        (output) => [pinsFor(graph, seat, output)[0], output.net] as const,
      ),
    ),
  );
}

/** What gets to each pin that reads a net, in the order of `readerPins`. */
export function netsInBlocks(design: BlockDesign, signals: OuterSignals): NetId[] {
  const { netlist, packing, connections, inside } = design;
  const { cells } = cellsOf(netlist);
  const read: NetId[][] = [];
  inside.blocks.forEach(({ seats }, block) => {
    const wires = wiresOf(design, block);
    const driven = drivenPinsOf(design, block);
    for (const seat of seats) {
      read[seat.cell] = cells[seat.cell].inputs.map((input) => {
        const { pin, isEntry } = wires.originOf(wires.pinServing(seat, input));
        if (!isEntry) return signals.local(driven.get(pin) ?? NO_NET);
        const net = wires.netAt(pin) ?? NO_NET;
        const connection = connectionAt(design, net, block, pin);
        return connection === NONE ? net : signals.arriving(connection);
      });
    }
  });
  const atPads = netlist.outputs.map(({ net }, port) => {
    const connection = connectionTo(connections, net, outputPad(netlist, packing, port));
    return connection === NONE ? net : signals.arriving(connection);
  });
  return [...read.flat(), ...atPads];
}
