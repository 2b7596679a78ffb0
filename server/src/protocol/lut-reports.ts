/** What the commands print about the insides of LUTs. Scripts rely on these fields too. */

export interface LutFormReport {
  /** The LUT, as in `x3y4.lut0`. One net can come from two. */
  readonly site: string;
  readonly net: string;
  /** In hexadecimal. Bit m is the cell at address m. */
  readonly table: string;
  /** By pin: the net that it reads, or null if it is idle. */
  readonly inputs: readonly (string | null)[];
  /** The pins that read theirs inverted. */
  readonly inverted: readonly number[];
}

export interface EvictionReport {
  readonly net: string;
  /** The net whose repair took its LUT. */
  readonly by: string;
  readonly from: string;
  readonly to: string;
}

export interface LutLoadReport {
  readonly lutRepair: string;
  /** Where a LUT holds another form than the function's own. */
  readonly lutForms: readonly LutFormReport[];
  readonly evictions: readonly EvictionReport[];
  /** LUTs in use that compute something else. Only the conventional loader leaves any. */
  readonly brokenLuts: number;
  /** With any repair but `stored`: the functions that left their LUTs. */
  readonly lutsMoved?: number;
}

export interface LutYieldReport {
  /** With full knowledge each chip is routed around its defects, and no alternatives count. */
  readonly loader: "cya" | "fullKnowledge";
  readonly lutRepair: string;
  /** False if only the logic was mapped, and no path was tried. */
  readonly routed: boolean;
  /** The highest of the given rates at which 90% of the chips load, with the most alternatives. */
  readonly toleratedRate: number | null;
}

/** One LUT of a chip, for the viewer. */
export interface LutView extends LutFormReport {
  /** Whether the function was kept there, and if so in another form than its own. */
  readonly outcome: "own form" | "other form" | "rejected";
  /** Multiplexers, by their numbers. */
  readonly needed: readonly number[];
  readonly failed: readonly number[];
  readonly stuckCells: readonly number[];
  readonly stuckInputs: readonly number[];
  /** All its bad parts, as in `mux9`. */
  readonly defects: readonly string[];
}
