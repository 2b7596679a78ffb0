/**
 * Gives each wire a row or column of its bundle, so that no wire is broken and no crosspoint that
 * must be on is open. A wire that finds no such place takes the one that displaces the fewest others.
 */
import type { Random } from "../../../base/random";
import { type FabricSize, type NanoWire, nanoWire, ROW } from "../../../formats/nano/wires";
import type { NanoChip } from "./chip";
import type { Wiring } from "./crosspoints";

const UNNUMBERED = -1;
/** The search gives up after so many tries for each wire, on average. */
const TRIES_PER_WIRE = 30;
/** What a place costs for each time that it was taken by force, which keeps the search from circling. */
const RETAKING_COST = 0.3;

export function numberWires(
  { bundleOf, links }: Wiring,
  { side, rows, columns }: FabricSize,
  chip: NanoChip,
  random: Random,
): NanoWire[] | undefined {
  const crossed = bundleOf.map((): number[] => []);
  for (const { from, to } of links) {
    crossed[from].push(to);
    crossed[to].push(from);
  }
  const placeOf = bundleOf.map(() => UNNUMBERED);
  const holder = new Map<NanoWire, number>();
  const retaken = new Map<NanoWire, number>();
  const displacedBy = (wire: number, place: NanoWire): number[] => {
    const others = crossed[wire].filter(
      (other) => placeOf[other] !== UNNUMBERED && chip.isOpen(place, placeOf[other]),
    );
    const held = holder.get(place);
    return held === undefined ? others : [held, ...others];
  };
  const bestPlace = (wire: number): NanoWire => {
    const [block, axis] = [bundleOf[wire] >> 1, bundleOf[wire] & 1];
    const first = nanoWire(block % side, Math.floor(block / side), axis, 0);
    const sound: NanoWire[] = [];
    for (let place = first; place < first + (axis === ROW ? rows : columns); place++) {
      if (chip.isBroken?.(place)) continue;
      if (!holder.has(place) && displacedBy(wire, place).length === 0) return place;
      sound.push(place);
    }
    const costs = sound.map(
      (place) =>
        displacedBy(wire, place).length + RETAKING_COST * (retaken.get(place) ?? 0) + random.unit(),
    );
    return sound[costs.indexOf(Math.min(...costs))];
  };

  const waiting = [...bundleOf.keys()].reverse();
  for (let tries = TRIES_PER_WIRE * bundleOf.length; tries > 0; tries--) {
    const wire = waiting.pop();
    if (wire === undefined) break;
    const place = bestPlace(wire);
    const displaced = displacedBy(wire, place);
    if (displaced.length > 0) retaken.set(place, (retaken.get(place) ?? 0) + 1);
    for (const other of displaced) {
      holder.delete(placeOf[other]);
      placeOf[other] = UNNUMBERED;
      waiting.push(other);
    }
    placeOf[wire] = place;
    holder.set(place, wire);
  }
  return waiting.length === 0 ? placeOf : undefined;
}
