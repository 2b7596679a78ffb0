/** Where the LUTs of a filled block sit, and the vacant ones that its wiring lets them move to. */
import { range } from "../../base/arrays";
import { rowOf } from "../../base/rows";
import { type CellList, cellsOf, isConstant, type Seat } from "../cad/blocks/cells";
import type { BlockWires } from "../cad/blocks/filled-block";
import type { BlockGraph, InnerPin, InstanceId } from "../fabric/blocks/block-graph";
import { fanInOf, feedbackOf } from "../fabric/blocks/symmetry";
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
  const used = new Set(
    Array.from(block.pins, (pin) => graph.owner[pin]).flatMap((at) => graph.lineageOf(at)),
  );
  const claimed = new Set<InnerPin>();
  const offered = new Map<InstanceId, number>();
  return block.seats.flatMap((seat) => {
    const { model, mainNet: net } = list.cells[seat.cell];
    if (!model.startsWith(".") || isConstant(list, net)) return [];
    const way = wayOut(wires, net, graph.pinsOf(seat.primitive, "output")[0], claimed);
    if (!way) return [];
    for (const pin of way) claimed.add(pin);
    const element = elementAround(wires, list, seat, way);
    if (!element) return { net, exit: way[way.length - 1], moves: [] };

    const { from, output, seats, inputs } = element;
    const isReadHere = block.nets.some(
      (other, at) => other === net && graph.port[block.pins[at]].kind !== "output",
    );
    const moves = siblingsOf(graph, from).flatMap((to): LutMove[] => {
      const offset = graph.instances[to].firstPin - graph.instances[from].firstPin;
      const rank = output - graph.instances[from].firstPin;
      const isAlike = (describe: typeof fanInOf) => (pin: InnerPin) =>
        describe(graph, pin) === describe(graph, pin + offset);
      if (used.has(to) || (offered.get(to) ?? rank) !== rank) return [];
      if (!inputs.every(isAlike(fanInOf)) || (isReadHere && !isAlike(feedbackOf)(output)))
        return [];
      const exit = plainWayOut(graph, output + offset);
      if (exit === NONE || wires.netAt(exit) !== undefined) return [];
      offered.set(to, rank);
      return [{ seats, from, to, exit }];
    });
    return { net, exit: way[way.length - 1], moves };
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
  const exit = wires.usedOuterPins(true).find((pin) => wires.netAt(pin) === net);
  if (exit !== undefined) return wires.wayTo(exit);
  const ways = [[source]];
  for (const way of ways) {
    const last = way[way.length - 1];
    if (last < graph.outerPins) return way;
    for (const edge of rowOf(graph.outOf, last)) {
      const next = graph.to[edge];
      const isOpen =
        wires.netAt(next) === net || (wires.netAt(next) === undefined && !claimed.has(next));
      if (isOpen && graph.port[next].kind === "output" && !way.includes(next))
        ways.push([...way, next]);
    }
  }
  return undefined;
}

interface InnerElement {
  /** The outermost instance around it of which its block has several, and its pin there. */
  readonly from: InstanceId;
  readonly output: InnerPin;
  /** The LUT, the flip-flop, or a flip-flop and the LUT that feeds it alone. */
  readonly seats: readonly Seat[];
  /** The pins of that instance by which it is fed. */
  readonly inputs: readonly InnerPin[];
}

/** Nothing if the cell has a tie inside that instance which a copy would lack. */
function elementAround(
  wires: BlockWires,
  list: CellList,
  seat: Seat,
  way: readonly InnerPin[],
): InnerElement | undefined {
  const { graph, block } = wires;
  const from = graph
    .lineageOf(seat.primitive)
    .findLast((at) => at > 0 && graph.instances[at].type.copies > 1);
  const output = way.find((pin) => graph.owner[pin] === from);
  if (from === undefined || output === undefined) return undefined;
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
  const isReadPastOutput = block.pins.every(
    (pin, at) =>
      block.nets[at] !== net ||
      graph.port[pin].kind === "output" ||
      wires.wayTo(pin).includes(output),
  );
  return isReadPastOutput ? { from, output, seats, inputs } : undefined;
}

function siblingsOf({ instances }: BlockGraph, instance: InstanceId): InstanceId[] {
  const { type, copy, end } = instances[instance];
  return range(0, type.copies).flatMap((other) =>
    other === copy ? [] : instance + (other - copy) * (end - instance),
  );
}

/** The pin of the block that an output leads to by wires of its own, or `NONE`. */
function plainWayOut(graph: BlockGraph, output: InnerPin): InnerPin {
  let pin = output;
  while (pin >= graph.outerPins) {
    const edge = rowOf(graph.outOf, pin).find(
      (one) =>
        graph.port[graph.to[one]].kind === "output" &&
        rowOf(graph.into, graph.to[one]).length === 1,
    );
    if (edge === undefined || graph.to[edge] >= pin) return NONE;
    pin = graph.to[edge];
  }
  return pin;
}
