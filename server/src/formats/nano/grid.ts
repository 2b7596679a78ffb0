/** A `.nanogrid` file: every crosspoint that is on, and the pads and latches. It holds no netlist. */
import { type FabricSize, isSameBlock, type NanoWire, wireName } from "./wires";

export const GRID_FORMAT = "cya-nanogrid";
export const GRID_VERSION = 1;

/** With `dual`, a complement has wires of its own. With `free`, a diode may read one from any wire. */
export const COMPLEMENTS = ["dual", "free"] as const;
export type Complements = (typeof COMPLEMENTS)[number];

/** The wires on which a pad or a latch gives its value and the complement, where they are needed. */
export interface Rails {
  readonly name: string;
  readonly value?: NanoWire;
  readonly complement?: NanoWire;
}

export interface GridLatch extends Rails {
  readonly data: NanoWire;
  /** As in BLIF. */
  readonly initial: 0 | 1 | 2 | 3;
  readonly edge: "rising" | "falling";
  /** The name of an input, which reaches every latch without wires, or else a wire. */
  readonly clock?: string | NanoWire;
}

/** The diodes onto a column form an AND, and those onto a row an OR. */
export interface Crosspoint {
  readonly from: NanoWire;
  readonly to: NanoWire;
  readonly isInverted: boolean;
}

export interface NanoGrid extends FabricSize {
  readonly model: string;
  readonly complements: Complements;
  readonly inputs: readonly Rails[];
  readonly outputs: readonly { readonly name: string; readonly wire: NanoWire }[];
  readonly latches: readonly GridLatch[];
  /** Wires that are meant to have no diode: such a column is 1, and such a row 0. */
  readonly constants: readonly NanoWire[];
  readonly crosspoints: readonly Crosspoint[];
}

export function isDiode({ from, to }: Crosspoint): boolean {
  return isSameBlock(from, to);
}

export function writeGrid(grid: NanoGrid): string {
  const rails = ({ name, value, complement }: Rails): string[] => [
    name,
    ...[value, complement].map((wire) => (wire === undefined ? "-" : wireName(wire))),
  ];
  const clockOf = ({ clock }: GridLatch): string[] => {
    if (clock === undefined) return [];
    return typeof clock === "string" ? [clock, "input"] : [wireName(clock), "wire"];
  };
  const lines = [
    [GRID_FORMAT, GRID_VERSION],
    // A backslash at the end of a line would continue it.
    ["model", grid.model.replace(/\\$/, "_")],
    ["grid", grid.side],
    ["rows", grid.rows],
    ["columns", grid.columns],
    ["complements", grid.complements],
    ...grid.inputs.map((input) => ["input", ...rails(input)]),
    ...grid.outputs.map(({ name, wire }) => ["output", name, wireName(wire)]),
    ...grid.latches.map((latch) => [
      "latch",
      ...rails(latch),
      wireName(latch.data),
      latch.initial,
      latch.edge,
      ...clockOf(latch),
    ]),
    ...grid.constants.map((wire) => ["constant", wireName(wire)]),
    ...grid.crosspoints.map((point) => [
      isDiode(point) ? "diode" : "switch",
      `${point.isInverted ? "!" : ""}${wireName(point.from)}`,
      wireName(point.to),
    ]),
    ["end"],
  ];
  return lines.map((words) => `${words.join(" ")}\n`).join("");
}
