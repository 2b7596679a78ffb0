/** Lets the elements of a filled block change places with their twins, where its wiring cannot tell. */
import { rowOf } from "../../../base/rows";
import type { BlockGraph, InnerEdge, InnerPin, InstanceId } from "../../fabric/blocks/block-graph";
import { fanInOf, feedbackOf } from "../../fabric/blocks/symmetry";
import { elementAround, ownWayOut, pinShift, twinsOf } from "../../fabric/blocks/twins";
import { NONE } from "../../fabric/graph";
import type { NetId } from "../../netlist/netlist";
import type { BlockWires, FilledBlock } from "./filled-block";

/** What one element holds, wherever it goes. */
export interface Tenant {
  readonly home: InstanceId;
  /** Its home and the twins that it could take instead. */
  readonly places: readonly InstanceId[];
  /** The nets that leave the block from it, each with the element's output at its home. */
  readonly leaving: readonly { readonly net: NetId; readonly output: InnerPin }[];
}

/** `access` is by pin of the block. */
export function tenantsOf(wires: BlockWires, access: readonly number[]): Tenant[] {
  const { graph, block } = wires;
  const owners = new Set(Array.from(block.pins, (pin) => graph.owner[pin]));
  const homes = [...owners].filter((at) => at > 0 && elementAround(graph, at) === at);
  const exitAccess = (pin: InnerPin): number => access[ownWayOut(graph, pin).at(-1) ?? NONE];
  const areAlike = (pin: InnerPin, twin: InnerPin): boolean =>
    graph.port[pin].kind === "output"
      ? feedbackOf(graph, pin) === feedbackOf(graph, twin) && exitAccess(pin) === exitAccess(twin)
      : fanInOf(graph, pin) === fanInOf(graph, twin);
  return homes.map((home) => {
    const used = graph.pinsOf(home).filter((pin) => wires.netAt(pin) !== undefined);
    const places = twinsOf(graph, home).filter((twin) =>
      used.every((pin) => areAlike(pin, pinAt(graph, pin, home, twin))),
    );
    const leaving = used.flatMap((output) => {
      const net =
        graph.port[output].kind === "output" &&
        wires.netAt(ownWayOut(graph, output).at(-1) ?? NONE);
      return typeof net === "number" ? { net, output } : [];
    });
    return { home, places, leaving };
  });
}

/** Where a pin in or of one instance is in its twin. */
export function pinAt(
  graph: BlockGraph,
  pin: InnerPin,
  home: InstanceId,
  twin: InstanceId,
): InnerPin {
  return pin + pinShift(graph, home, twin);
}

/** `places` is by tenant. Nothing if some edge of the wiring has no equal between the new places. */
export function reseated(
  { graph, block }: BlockWires,
  tenants: readonly Tenant[],
  places: readonly InstanceId[],
): FilledBlock | undefined {
  const pinNow: InnerPin[] = [];
  const shift: number[] = [];
  tenants.forEach(({ home, leaving }, at) => {
    for (let inner = home; inner < graph.instances[home].end; inner++)
      shift[inner] = places[at] - home;
    for (const { output } of leaving) {
      const way = ownWayOut(graph, pinAt(graph, output, home, places[at]));
      ownWayOut(graph, output).forEach((pin, step) => (pinNow[pin] = way[step]));
    }
  });
  const moved = (pin: InnerPin): InnerPin => {
    const owner = graph.owner[pin];
    return pinNow[pin] ?? pinAt(graph, pin, owner, owner + (shift[owner] ?? 0));
  };
  let isWhole = true;
  const movedEdge = (edge: InnerEdge): InnerEdge => {
    if (edge === NONE) return NONE;
    const from = moved(graph.from[edge]);
    const equal = rowOf(graph.into, moved(graph.to[edge])).find(
      (other) =>
        graph.from[other] === from &&
        graph.mode[other] === graph.mode[edge] &&
        graph.delay[other] === graph.delay[edge],
    );
    isWhole &&= equal !== undefined;
    return equal ?? NONE;
  };
  const edges = block.edges.map(movedEdge);
  const seats = block.seats.map((seat) => ({
    ...seat,
    primitive: seat.primitive + (shift[seat.primitive] ?? 0),
  }));
  return isWhole ? { ...block, seats, pins: block.pins.map(moved), edges } : undefined;
}
