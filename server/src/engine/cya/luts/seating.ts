/** Which element sits on which LUT of one chip. A *seat* is a LUT of the die, by its number. */
import { range } from "../../../base/arrays";
import type { Random } from "../../../base/random";
import { lutBehind, Part, type Site } from "../../../formats/resource-name";
import type { Architecture } from "../../fabric/architecture";
import { Floorplan, pinSite, type Spot } from "../../fabric/floorplan";
import { NONE } from "../../fabric/graph";
import type { Grid } from "../../fabric/grid";
import type { DamageOf, LutFits, TestedLut } from "./lut-fits";

/** The LUTs of a die. Those of spot s are the seats from `s * perSpot`, the spare ones last. */
export class Seats {
  readonly spots: readonly Spot[];
  readonly perSpot: number;
  readonly sites: readonly Site[];
  private readonly bySite: ReadonlyMap<Site, number>;
  /** By column and row. */
  private readonly byPlace: number[][][];

  constructor(
    architecture: Architecture,
    readonly grid: Grid,
  ) {
    this.spots = Floorplan.of(architecture, grid).spotsFor("cluster");
    this.perSpot = architecture.cluster.outputs.length;
    this.sites = this.spots.flatMap((spot) =>
      spot.outputs.map((pin) => lutBehind(pinSite(spot, Part.output, pin))),
    );
    this.bySite = new Map(this.sites.map((site, seat) => [site, seat]));
    this.byPlace = range(0, grid.width + 2).map(() => range(0, grid.height + 2).map(() => []));
    this.spots.forEach(({ x, y }, spot) => this.byPlace[x][y].push(spot));
  }

  at(site: Site): number {
    return this.bySite.get(site) ?? NONE;
  }

  /** `NONE` for `NONE`. */
  spotOf(seat: number): number {
    return Math.floor(seat / this.perSpot);
  }

  /** A random one within `reach` tiles, or `NONE` if the draw falls where no cluster is. */
  spotNear(spot: number, reach: number, random: Random): number {
    const { x, y } = this.spots[spot];
    const column = this.byPlace[within(x, reach, this.grid.width, random)];
    const there = column[within(y, reach, this.grid.height, random)];
    return there.length === 0 ? NONE : there[random.below(there.length)];
  }
}

function within(centre: number, reach: number, side: number, random: Random): number {
  const low = Math.max(0, centre - reach);
  return low + random.below(Math.min(side + 1, centre + reach) - low + 1);
}

export class Seating {
  /** By element, and by seat; `NONE` if there is none. */
  readonly seatOf: Int32Array;
  readonly occupant: Int32Array;
  private readonly luts: (TestedLut | undefined)[];
  private readonly members: readonly Int32Array[];
  private readonly visited: Int32Array;
  private visit = 0;

  constructor(
    readonly seats: Seats,
    readonly fitting: LutFits,
    private readonly damageOf: DamageOf,
  ) {
    this.seatOf = new Int32Array(fitting.elements.length).fill(NONE);
    this.occupant = new Int32Array(seats.sites.length).fill(NONE);
    this.visited = new Int32Array(seats.sites.length);
    const { spots, perSpot } = seats;
    this.members = spots.map((_, spot) =>
      this.occupant.subarray(spot * perSpot, (spot + 1) * perSpot),
    );
    this.luts = seats.sites.map(() => undefined);
  }

  lutAt(seat: number): TestedLut {
    return (this.luts[seat] ??= this.fitting.tested(this.damageOf(this.seats.sites[seat])));
  }

  fits(element: number, seat: number): boolean {
    return this.fitting.fits(element, this.lutAt(seat));
  }

  /** By seat of the spot, with `NONE` for an empty one. */
  membersOf(spot: number): Int32Array {
    return this.members[spot];
  }

  /** `element` may be `NONE`, which empties the seat. */
  put(element: number, seat: number): void {
    this.occupant[seat] = element;
    if (element !== NONE) this.seatOf[element] = seat;
  }

  remove(element: number): void {
    this.occupant[this.seatOf[element]] = NONE;
    this.seatOf[element] = NONE;
  }

  /** Finds one more element a seat in a cluster, by an augmenting path. Nothing moves if it fails. */
  matchInto(element: number, spot: number): boolean {
    this.visit++;
    return this.augment(element, spot * this.seats.perSpot);
  }

  private augment(element: number, first: number): boolean {
    const end = first + this.seats.perSpot;
    for (let seat = first; seat < end; seat++) {
      if (this.occupant[seat] !== NONE || !this.fits(element, seat)) continue;
      this.put(element, seat);
      return true;
    }
    for (let seat = first; seat < end; seat++) {
      if (this.visited[seat] === this.visit || !this.fits(element, seat)) continue;
      this.visited[seat] = this.visit;
      if (!this.augment(this.occupant[seat], first)) continue;
      this.put(element, seat);
      return true;
    }
    return false;
  }
}
