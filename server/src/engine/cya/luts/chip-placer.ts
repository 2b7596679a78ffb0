/**
 * Section VI-D of DeHon and Mehta: moves single elements between clusters, until each has a LUT that
 * it tolerates and no cluster wants too many inputs or clocks. An element with no free seat takes
 * that of the lightest others, and grows heavier, so that the hard ones end up with the good LUTs.
 */
import { range } from "../../../base/arrays";
import { Random } from "../../../base/random";
import type { PackedDesign } from "../../cad/design";
import { InputCounter } from "../../cad/pack/input-counter";
import { NONE } from "../../fabric/graph";
import { muxCount } from "../../netlist/mux-tree";
import type { LutFits } from "./lut-fits";
import type { Seating } from "./seating";

/** The clusters that an element looks at in one step: of its neighbours on each net, and at random. */
const [PER_NET, AT_RANDOM] = [8, 24];
/** How many tiles further it looks each time that it has lost its seat. */
const REACH_STEP = 3;
/**
 * The search gives up after so many steps, for each element, in which those without a seat have
 * not fallen to such a share.
 */
const [PATIENCE, HEADWAY] = [2, 0.8];
const LEAST_PATIENCE = 2000;

export class ChipPlacer {
  readonly counter: InputCounter;
  private readonly inputLimit: number;
  private readonly clockLimit: number;
  /** By element: the clock of its flip-flop. Empty if no cluster could have too many. */
  private readonly clocks: readonly (number | undefined)[];
  /** By element: the multiplexers that it needs at the least. */
  private readonly needs: Float64Array;

  constructor(
    { netlist, architecture: { cluster } }: PackedDesign,
    fitting: LutFits,
    private readonly homes: readonly number[],
  ) {
    const { elements } = fitting;
    this.counter = new InputCounter(netlist, elements);
    this.inputLimit = cluster.inputs.filter(({ spare }) => !spare).length;
    this.clockLimit = cluster.clocks;
    const isCrowded = new Set(netlist.latches.map(({ clock }) => clock)).size > cluster.clocks;
    this.clocks = isCrowded ? elements.map(({ latch }) => netlist.latches[latch]?.clock) : [];
    this.needs = Float64Array.from(
      elements,
      (_, element) => muxCount(cluster.lutSize) - fitting.cofactorsOf(element).score(),
    );
  }

  /** Whether a cluster has the pins for `members` with `joining` and without `leaving`. */
  hasPins(members: ArrayLike<number>, joining: number, leaving = NONE): boolean {
    if (this.counter.count(members, joining, leaving) > this.inputLimit) return false;
    if (this.clocks.length === 0) return true;
    const staying = [...Array.from(members), joining].filter((element) => element !== leaving);
    return (
      new Set(staying.flatMap((element) => this.clocks[element] ?? [])).size <= this.clockLimit
    );
  }

  /** Returns an element that is still without a seat, if it fails. */
  seatAll(seating: Seating, unseated: readonly number[]): number | undefined {
    const { seats } = seating;
    const queue = [...unseated];
    const weights = this.needs.slice();
    // A cluster must now bring in what a member that has left used to make.
    for (const spot of range(0, seats.spots.length)) {
      const members = seating.membersOf(spot);
      while (!this.hasPins(members, NONE)) {
        const lightest = lightestOf(members, weights);
        seating.remove(lightest);
        queue.push(lightest);
      }
    }

    const random = new Random(1);
    const tries = new Int32Array(weights.length);
    const patience = Math.max(LEAST_PATIENCE, PATIENCE * weights.length);
    for (let step = 0, fewest = Infinity, end = patience; step < queue.length; step++) {
      const element = queue[step];
      if (queue.length - step < HEADWAY * fewest)
        [fewest, end] = [queue.length - step, step + patience];
      if (step > end) return element;
      const spots = this.spotsToTry(seating, element, REACH_STEP * ++tries[element], random);
      const isSeated = (spot: number): boolean => {
        const members = seating.membersOf(spot);
        return (
          members.includes(NONE) &&
          this.hasPins(members, element) &&
          seating.matchInto(element, spot)
        );
      };
      if (spots.some(isSeated)) continue;
      weights[element]++;
      queue.push(...this.displace(seating, element, spots, weights));
    }
    return undefined;
  }

  private spotsToTry(seating: Seating, element: number, reach: number, random: Random): number[] {
    const { seats, seatOf } = seating;
    const spots: number[] = [];
    const add = (spot: number): unknown =>
      spot === NONE || spots.includes(spot) || spots.push(spot);
    for (const net of this.counter.nets[element]) {
      const others = this.counter.elementsOn[net];
      for (let drawn = 0; drawn < Math.min(PER_NET, others.length); drawn++)
        add(
          seats.spotOf(
            seatOf[others[others.length > PER_NET ? random.below(others.length) : drawn]],
          ),
        );
    }
    const home = seats.spotOf(Math.max(0, this.homes[element]));
    for (let drawn = 0; drawn < AT_RANDOM; drawn++) add(seats.spotNear(home, reach, random));
    return spots;
  }

  /** Returns those that are without a seat afterwards: the element itself, if none would suit it. */
  private displace(
    seating: Seating,
    element: number,
    spots: readonly number[],
    weights: Float64Array,
  ): number[] {
    const { perSpot } = seating.seats;
    const staying: number[] = [];
    /** Leaves those that can stay beside the element in `staying`, and weighs the others. */
    const clear = (seat: number, limit: number): number => {
      const first = seat - (seat % perSpot);
      for (let lut = 0; lut < perSpot; lut++) staying[lut] = seating.occupant[first + lut];
      for (
        let [lut, weight] = [seat - first, 0];
        ;
        lut = staying.indexOf(lightestOf(staying, weights))
      ) {
        if (staying[lut] !== NONE) weight += weights[staying[lut]];
        staying[lut] = NONE;
        if (weight >= limit || this.hasPins(staying, element)) return weight;
      }
    };
    let [best, least] = [NONE, Infinity];
    for (const spot of spots) {
      for (let seat = spot * perSpot; seat < (spot + 1) * perSpot; seat++) {
        const occupant = seating.occupant[seat];
        if ((occupant !== NONE && weights[occupant] >= least) || !seating.fits(element, seat))
          continue;
        const weight = clear(seat, least);
        if (weight < least) [best, least] = [seat, weight];
      }
    }
    if (best === NONE) return [element];
    clear(best, Infinity);
    const members = seating.membersOf(seating.seats.spotOf(best));
    const ousted = Array.from(members).filter((member, lut) => member !== staying[lut]);
    for (const other of ousted) seating.remove(other);
    seating.put(element, best);
    return ousted;
  }
}

function lightestOf(members: Iterable<number>, weights: Float64Array): number {
  let lightest = NONE;
  for (const member of members)
    if (member !== NONE && (lightest === NONE || weights[member] < weights[lightest]))
      lightest = member;
  return lightest;
}
