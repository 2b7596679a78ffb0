/** Anneals one chip's placement for wirelength, by swaps that both LUTs and both clusters allow. */
import { anneal, isAccepted } from "../../../base/annealing";
import { UNWATCHED } from "../../../base/progress";
import { Random } from "../../../base/random";
import { NONE } from "../../fabric/graph";
import type { Tile } from "../../fabric/grid";
import type { NetId } from "../../netlist/netlist";
import type { ChipPlacer } from "./chip-placer";
import type { Seating } from "./seating";

/** In tiles of wire. It starts cool, as most elements are still where the placer put them. */
const TEMPERATURE = [0.6, 0.05] as const;
const MOVES_PER_ELEMENT = 600;
/** A net with more elements spans the die wherever one of them goes. */
const WIDE_NET = 48;
/** What a cluster's input pin is worth, in tiles. The box around a net does not show a shared pin. */
const PIN_PRICE = 1;

/** `pads` is by net. */
export function shortenWires(
  seating: Seating,
  placer: ChipPlacer,
  pads: readonly (readonly Tile[])[],
): void {
  const { seats, seatOf, occupant } = seating;
  const { counter } = placer;
  const random = new Random(1);
  const netsOf = counter.nets.map((nets) =>
    nets.filter((net) => counter.elementsOn[net].length <= WIDE_NET),
  );
  const halfPerimeter = (net: NetId): number => {
    const elements = counter.elementsOn[net];
    let [left, right, bottom, top] = [Infinity, 0, Infinity, 0];
    for (let at = 0; at < elements.length + pads[net].length; at++) {
      const { x, y } =
        at < elements.length
          ? seats.spots[seats.spotOf(seatOf[elements[at]])]
          : pads[net][at - elements.length];
      [left, right] = [Math.min(left, x), Math.max(right, x)];
      [bottom, top] = [Math.min(bottom, y), Math.max(top, y)];
    }
    return right - left + top - bottom;
  };

  const tryMove = (temperature: number, reach: number): boolean => {
    const element = random.below(seatOf.length);
    const from = seatOf[element];
    const [own, spot] = [seats.spotOf(from), seats.spotNear(seats.spotOf(from), reach, random)];
    if (spot === NONE || spot === own) return false;
    const to = spot * seats.perSpot + random.below(seats.perSpot);
    const other = occupant[to];
    if (!seating.fits(element, to) || (other !== NONE && !seating.fits(other, from))) return false;
    const [here, there] = [seating.membersOf(own), seating.membersOf(spot)];
    if (!placer.hasPins(there, element, other) || !placer.hasPins(here, other, element))
      return false;

    const nets = other === NONE ? netsOf[element] : [...netsOf[element], ...netsOf[other]];
    const cost = (): number =>
      nets.reduce((length, net) => length + halfPerimeter(net), 0) +
      PIN_PRICE * (counter.count(here, NONE) + counter.count(there, NONE));
    const before = cost();
    seating.put(element, to);
    seating.put(other, from);
    if (isAccepted(cost() - before, temperature, random)) return true;
    seating.put(element, from);
    seating.put(other, to);
    return false;
  };
  const reach = [2, Math.max(2, seats.grid.width, seats.grid.height)] as const;
  const moves = MOVES_PER_ELEMENT * seatOf.length;
  anneal({ tryMove }, { moves, temperature: TEMPERATURE, reach }, UNWATCHED);
}
