/**
 * The repairs of DeHon and Mehta (2013), Section VI. Unlike the loader they know each LUT's defects,
 * and they map the logic alone: reroute.ts then connects it.
 */
import { range } from "../../../base/arrays";
import { UsageError } from "../../../base/diagnostic";
import { rowOf } from "../../../base/rows";
import type { InputFreedom, LutRepair } from "../../../formats/choices";
import { lutBehind, type Site } from "../../../formats/resource-name";
import { basePath, hasPlainClusters, type PackedDesign } from "../../cad/design";
import { tableOfElement } from "../../cad/pack/element-function";
import { outputOf } from "../../cad/pack/packing";
import { NOT_PLAIN } from "../../chip/lut-damage";
import { NONE } from "../../fabric/graph";
import type { Grid } from "../../fabric/grid";
import type { Bitstream } from "../bitstream";
import { ChipPlacer } from "./chip-placer";
import { type DamageOf, LutFits } from "./lut-fits";
import { Seating, Seats } from "./seating";

export interface LadderOptions {
  readonly lutRepair: Exclude<LutRepair, "stored">;
  readonly lutInputs?: InputFreedom;
  readonly extraRows?: number;
  /** What each LUT holds, if not what a bitstream would write. */
  readonly tableOf?: typeof tableOfElement;
}

/** Where a design's elements are before any repair. */
export interface LutHomes {
  readonly grid: Grid;
  /** By element, in the order of their clusters. */
  readonly sites: readonly Site[];
}

export interface LutMapping {
  readonly seating: Seating;
  /** An element that got no LUT, if the repair failed. */
  readonly stranded?: number;
}

/** Nothing for `stored`, which is the loader's own repair. Throws a `UsageError`. */
export function ladderOptions(
  given: Omit<LadderOptions, "lutRepair"> & { readonly lutRepair?: LutRepair },
): LadderOptions | undefined {
  const { lutRepair = "stored", lutInputs, extraRows } = given;
  if (extraRows && lutRepair !== "place")
    throw new UsageError("Only --lut-repair place can use --extra-rows.");
  return lutRepair === "stored" ? undefined : { lutRepair, lutInputs, extraRows };
}

export function lutHomesOf(bitstream: Bitstream): LutHomes {
  if (!hasPlainClusters(bitstream)) throw new UsageError(NOT_PLAIN);
  const { netlist, packing, graph, connections, lutChoices } = bitstream;
  const sites = packing.flat().map((element) => {
    const net = outputOf(netlist, element);
    const pin = rowOf(lutChoices, net).at(0) ?? basePath(bitstream, connections.first[net])[0];
    return lutBehind(graph.site[pin]);
  });
  return { grid: graph.grid, sites };
}

export class Ladder {
  readonly seats: Seats;
  readonly fitting: LutFits;
  /** By element. `NONE` where a larger die has no cluster there. */
  readonly homes: readonly number[];
  readonly placer?: ChipPlacer;
  /** Of a cluster's LUTs. */
  private readonly spares: readonly number[];

  /** Throws a `UsageError` if the die cannot grow as asked. */
  constructor(
    design: PackedDesign,
    { grid, sites }: LutHomes,
    private readonly options: LadderOptions,
  ) {
    const { lutRepair, lutInputs = "fixed", extraRows = 0 } = options;
    const { architecture } = design;
    if (extraRows > 0 && (architecture.layout.fixed || architecture.tiling?.givenChannels))
      throw new UsageError("The size of this fabric's die is fixed, so it has no extra rows.");
    const grown = { width: grid.width + extraRows, height: grid.height + extraRows };
    this.seats = new Seats(architecture, grown);
    this.fitting = new LutFits(design, lutInputs, options.tableOf);
    this.homes = sites.map((site) => this.seats.at(site));
    const { outputs } = architecture.cluster;
    this.spares = range(0, outputs.length).filter((lut) => outputs[lut].spare);
    if (lutRepair === "place") this.placer = new ChipPlacer(design, this.fitting, this.homes);
  }

  map(damageOf: DamageOf): LutMapping {
    const { seats, homes, placer } = this;
    const { lutRepair } = this.options;
    const seating = new Seating(seats, this.fitting, damageOf);
    const suits = (element: number, seat: number): boolean =>
      lutRepair === "perfect" ? seating.lutAt(seat).key === "" : seating.fits(element, seat);
    const toSpare = (element: number, spot: number): boolean => {
      const seat = this.spares
        .map((lut) => spot * seats.perSpot + lut)
        .find((spare) => seating.occupant[spare] === NONE && suits(element, spare));
      if (seat !== undefined) seating.put(element, seat);
      return seat !== undefined;
    };

    const displaced: number[] = [];
    homes.forEach((home, element) => {
      if (home !== NONE && suits(element, home)) seating.put(element, home);
      else displaced.push(element);
    });
    const left = displaced.filter((element) => {
      if (homes[element] === NONE) return true;
      const spot = seats.spotOf(homes[element]);
      return lutRepair === "perfect" || lutRepair === "tolerate"
        ? !toSpare(element, spot)
        : !seating.matchInto(element, spot);
    });
    return { seating, stranded: placer ? placer.seatAll(seating, left) : left.at(0) };
  }
}
