/** Which cells a connection really feeds. */
import { groupBy } from "../../base/group";
import { Memo } from "../../base/memo";
import { isBlockDesign, wiresOf } from "../../engine/cad/blocks/block-design";
import { type CellId, cellName, cellsOf, readsNet } from "../../engine/cad/blocks/cells";
import { type BlockId, type ConnectionId, kindOf } from "../../engine/cad/connections";
import { blockName, type PlacedDesign } from "../../engine/cad/design";
import { NONE } from "../../engine/fabric/graph";
import type { NetId } from "../../engine/netlist/netlist";
import { netDrivenBy, type ReaderPin, readerPins } from "../../engine/netlist/reader-pins";
import type { SinkPlace } from "../../protocol/sinks";

const WIRED_PINS = new Memo<Map<ConnectionId, ReaderPin[]>>();

export function tileName({ placement }: PlacedDesign, block: BlockId): string {
  return `x${placement.x[block]}y${placement.y[block]}`;
}

export function cellsIn(design: PlacedDesign, block: BlockId): CellId[] {
  const { netlist, packing, connections, inside } = design;
  if (kindOf(design, block) !== "cluster") return [];
  if (inside) return inside.blocks[block].seats.map(({ cell }) => cell);
  const { luts, latches, hardBlocks } = netlist;
  const soft = packing[block].flatMap(({ lut, latch }) => [
    ...(lut === NONE ? [] : [lut]),
    ...(latch === NONE ? [] : [luts.length + latch]),
  ]);
  const hard = hardBlocks.flatMap(({ pins }, at) =>
    pins.some(({ isOutput, net }) => isOutput && connections.driver[net] === block)
      ? luts.length + latches.length + at
      : [],
  );
  return [...soft, ...hard];
}

/** All that reads a net in one block, however it gets there. */
export function readersIn(design: PlacedDesign, net: NetId, block: BlockId): SinkPlace {
  const { netlist } = design;
  const readers =
    kindOf(design, block) === "output"
      ? [blockName(design, block)]
      : cellsIn(design, block)
          .filter((cell) => readsNet(netlist, cell, net))
          .map((cell) => cellName(netlist, cell));
  return { tile: tileName(design, block), readers };
}

/** Behind sparse wiring a net can enter a block twice, each time for other readers. */
export function sinkPlaceOf(design: PlacedDesign, connection: ConnectionId): SinkPlace {
  const [net, block] = [design.connections.net[connection], design.connections.sink[connection]];
  const readers = kindOf(design, block) === "cluster" && wiredReaders(design, connection);
  return readers ? { tile: tileName(design, block), readers } : readersIn(design, net, block);
}

function wiredReaders(design: PlacedDesign, connection: ConnectionId): string[] | undefined {
  const { netlist, connections, imported } = design;
  if (isBlockDesign(design)) {
    const wires = wiresOf(design, connections.sink[connection]);
    const entry = design.inside.entryPin[connection];
    const { cells } = cellsOf(netlist);
    return wires.block.seats
      .filter((seat) =>
        cells[seat.cell].inputs.some(
          (input) => wires.originOf(wires.pinServing(seat, input)).pin === entry,
        ),
      )
      .map(({ cell }) => cellName(netlist, cell));
  }
  const wiring = imported?.wiring;
  if (!wiring) return undefined;
  const byConnection = WIRED_PINS.get(wiring, "", () => {
    let at = 0;
    return groupBy(readerPins(netlist), () => wiring.connection[at++]);
  });
  const names = (byConnection.get(connection) ?? []).map(
    (pin) =>
      netlist.netNames[netDrivenBy(netlist, pin) ?? NONE] ?? netlist.hardBlocks[pin.cell].name,
  );
  return [...new Set(names)];
}
