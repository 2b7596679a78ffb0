/** Where the LUTs of a filled block sit, and the vacant ones that its wiring lets them move to. */
import { type CellList, cellsOf, isConstant, type Seat } from "../cad/blocks/cells";
import type { BlockWires } from "../cad/blocks/filled-block";
import type { InnerPin, InstanceId } from "../fabric/blocks/block-graph";
import { fanInOf, feedbackOf } from "../fabric/blocks/symmetry";
import { elementAround, ownWayOut, pinShift, twinsOf } from "../fabric/blocks/twins";
import { NONE } from "../fabric/graph";
import type { NetId, Netlist } from "../netlist/netlist";

/** A copy of the cells that make a net, in a vacant instance of the same type as theirs. */
export interface LutMove {
  readonly seats: readonly Seat[];
  readonly from: InstanceId;
  readonly to: InstanceId;
  /** The pin of the block by which the copy leaves. */
  readonly exit: InnerPin;
}

export interface LutHome {
  readonly net: NetId;
  /** The pin of the block that the net leaves by, or would. It stands for the LUT. */
  readonly exit: InnerPin;
  readonly moves: readonly LutMove[];
}

/** For the nets that LUTs and flip-flops drive. A vacant instance offers one pin, so that one LUT takes it. */
export function lutHomesIn(netlist: Netlist, wires: BlockWires): LutHome[] {
  const list = cellsOf(netlist);
  const { graph, block } = wires;
  const isUsed = new Uint8Array(graph.instances.length);
  for (const pin of block.pins)
    for (let at = graph.owner[pin]; at !== NONE && !isUsed[at]; at = graph.instances[at].parent)
      isUsed[at] = 1;
  const exits = new Map(wires.usedOuterPins(true).map((pin) => [wires.netAt(pin), pin]));
  const claimed = new Set<InnerPin>();
  const offered = new Map<InstanceId, number>();

  const movesOf = (seat: Seat, way: readonly InnerPin[]): LutMove[] => {
    const from = elementAround(graph, seat.primitive);
    const vacant = from === undefined ? [] : twinsOf(graph, from).filter((at) => !isUsed[at]);
    const element =
      from !== undefined && vacant.length > 0 && cellsToCopy(wires, list, seat, way, from);
    if (!element) return [];
    const { output, seats, inputs, isReadHere } = element;
    const rank = output - graph.instances[from].firstPin;
    return vacant.flatMap((to): LutMove[] => {
      const offset = pinShift(graph, from, to);
      const isAlike = (describe: typeof fanInOf) => (pin: InnerPin) =>
        describe(graph, pin) === describe(graph, pin + offset);
      if ((offered.get(to) ?? rank) !== rank) return [];
      if (!inputs.every(isAlike(fanInOf)) || (isReadHere && !isAlike(feedbackOf)(output)))
        return [];
      const exit = ownWayOut(graph, output + offset).at(-1) ?? NONE;
      if (exit === NONE || wires.netAt(exit) !== undefined) return [];
      offered.set(to, rank);
      return [{ seats, from, to, exit }];
    });
  };

  return block.seats.flatMap((seat) => {
    const { model, mainNet: net } = list.cells[seat.cell];
    if (!model.startsWith(".") || isConstant(list, net)) return [];
    const exit = exits.get(net);
    const way =
      exit === undefined
        ? wayOut(wires, net, graph.pinsOf(seat.primitive, "output")[0], claimed)
        : wires.wayTo(exit);
    if (!way) return [];
    for (const pin of way) claimed.add(pin);
    return { net, exit: way[way.length - 1], moves: movesOf(seat, way) };
  });
}

/** From a primitive's output to one of the block's, along its net and pins that are free. */
function wayOut(
  wires: BlockWires,
  net: NetId,
  source: InnerPin,
  claimed: ReadonlySet<InnerPin>,
): InnerPin[] | undefined {
  const { graph } = wires;
  const ways = [[source]];
  for (const way of ways) {
    const last = way[way.length - 1];
    if (last < graph.outerPins) return way;
    for (let at = graph.outOf.starts[last]; at < graph.outOf.starts[last + 1]; at++) {
      const next = graph.to[graph.outOf.items[at]];
      if (graph.port[next].kind !== "output") continue;
      const isOpen =
        wires.netAt(next) === net || (wires.netAt(next) === undefined && !claimed.has(next));
      if (isOpen && !way.includes(next)) ways.push([...way, next]);
    }
  }
  return undefined;
}

interface InnerElement {
  /** The pin by which its net leaves the instance around it. */
  readonly output: InnerPin;
  readonly isReadHere: boolean;
  /** The LUT, the flip-flop, or a flip-flop and the LUT that feeds it alone. */
  readonly seats: readonly Seat[];
  /** The pins of that instance by which it is fed. */
  readonly inputs: readonly InnerPin[];
}

/** Nothing if the cell has a tie inside its element, `from`, which a copy would lack. */
function cellsToCopy(
  wires: BlockWires,
  list: CellList,
  seat: Seat,
  way: readonly InnerPin[],
  from: InstanceId,
): InnerElement | undefined {
  const { graph, block } = wires;
  const output = way.find((pin) => graph.owner[pin] === from);
  if (output === undefined) return undefined;
  const seats = [seat];
  const inputs: InnerPin[] = [];
  for (const member of seats) {
    for (const input of list.cells[member.cell].inputs) {
      const entry = wires
        .wayTo(wires.pinServing(member, input))
        .findLast((pin) => graph.owner[pin] === from && graph.port[pin].kind !== "output");
      if (entry !== undefined) {
        inputs.push(entry);
        continue;
      }
      const feeder = block.seats.find(({ cell }) => cell === list.driver[input.net]);
      const isOwnLut =
        feeder &&
        seats.length === 1 &&
        list.cells[feeder.cell].model === ".names" &&
        list.readerCount[input.net] === 1;
      if (!isOwnLut) return undefined;
      seats.push(feeder);
    }
  }
  const net = list.cells[seat.cell].mainNet;
  const readers: InnerPin[] = [];
  for (let at = block.nets.indexOf(net); at >= 0; at = block.nets.indexOf(net, at + 1))
    if (graph.port[block.pins[at]].kind !== "output") readers.push(block.pins[at]);
  const isReadPastOutput = readers.every((pin) => wires.wayTo(pin).includes(output));
  return isReadPastOutput ? { output, isReadHere: readers.length > 0, seats, inputs } : undefined;
}
