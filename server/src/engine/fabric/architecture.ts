import type { BitstreamFormat } from "../../formats/bitstream/document";
import type { Technology } from "../device/technology";
import type { Flexibility, Side } from "./pin-terms";
import type { Tiling } from "./tiled/tiling";

export type { Flexibility, Side };

/**
 * One model of an island-style fabric, whichever dialect described it. It is plain data in SI
 * units, and fixes neither the size of the grid nor the width of the channels.
 */
export type Architecture = RingArchitecture | TiledArchitecture;

interface CommonParts {
  readonly cluster: Cluster;
  readonly layout: Layout;
  readonly routing: Routing;
  readonly delays: LogicDelays;
  /** Present where the file describes transistors, from which the delays were then derived. */
  readonly technology?: Technology;
}

/** A ring of equal pads around columns of clusters. */
export interface RingArchitecture extends CommonParts {
  readonly pads: Pads;
  readonly layout: RingLayout;
  readonly tiling?: undefined;
}

/** Tiles of several types, placed by rules. VTR's dialect describes it. */
export interface TiledArchitecture extends CommonParts {
  readonly tiling: Tiling;
  /** The same file as release 0.1 built it. Defect maps from then name the resources of that graph. */
  readonly inFormat1?: Architecture;
}

/** The format of the bitstreams that are built on it. */
export function formatOf({ tiling }: Architecture): BitstreamFormat {
  return tiling ? 2 : 1;
}

export interface Pin {
  /** Pins of one direction and group are interchangeable. */
  readonly group: number;
  readonly sides: readonly Side[];
  readonly flexibility: Flexibility;
  /** A spare pin serves alternatives only. Spare pins come after the others. */
  readonly spare: boolean;
}

/** LUTs, each with a flip-flop, behind a full input crossbar. Of any other block it is only an outline. */
export interface Cluster {
  readonly lutSize: number;
  readonly inputs: readonly Pin[];
  /** LUT i is tied to output i, so a spare output stands for a spare LUT. */
  readonly outputs: readonly Pin[];
  /** How many different clocks one cluster can use. Clocks have a network of their own. */
  readonly clocks: number;
}

export interface Pads {
  readonly perTile: number;
  /** Of the pin by which a signal leaves the fabric. */
  readonly inputFlexibility: Flexibility;
  /** Of the pin by which a signal enters the fabric. */
  readonly outputFlexibility: Flexibility;
}

/** Columns of hard blocks, counted with the pad ring as 0. They hold no clusters. */
export interface HardColumns {
  readonly name: string;
  readonly first: number;
  /** The distance to the next such column, or 0 for a single one. */
  readonly repeat: number;
}

export interface Layout {
  /** Width over height of a grid that is sized to the design. */
  readonly aspectRatio: number;
  /** A size that the file prescribes, without the pad ring. */
  readonly fixed?: { readonly width: number; readonly height: number };
  /** The name of the fixed layout that gives that size, where the file names its layouts. */
  readonly device?: string;
}

export interface RingLayout extends Layout {
  readonly hardColumns: readonly HardColumns[];
}

export interface Switch {
  readonly buffered: boolean;
  readonly resistance: number;
  readonly inputCapacitance: number;
  readonly outputCapacitance: number;
  readonly delay: number;
  /** A short or a plain buffer: no configuration can turn it off. */
  readonly alwaysOn?: boolean;
  /** It loads the node before the switch, but only while the switch is on. */
  readonly internalCapacitance?: number;
}

export interface Segment {
  /** Its share of the tracks. The shares add up to 1. */
  readonly share: number;
  /** In tiles, or "long" for a wire that spans the die. */
  readonly length: number | "long";
  /** Indices into `Routing.switches`: from another wire onto this one, and from an output pin. */
  readonly wireSwitch: number;
  readonly pinSwitch: number;
  /** Takes the place of both on a single-driver wire that runs down or left. */
  readonly decreasingSwitch?: number;
  /** Keeps it to the channels of one direction. */
  readonly axis?: "horizontal" | "vertical";
  /** Where it has a switch box (`length + 1` flags) and where pins reach it (`length` flags). */
  readonly switchBoxes: readonly boolean[];
  readonly connectionBoxes: readonly boolean[];
  readonly resistancePerTile: number;
  readonly capacitancePerTile: number;
}

/** The patterns of a long segment repeat along it. */
export interface Routing {
  readonly wires: "bidirectional" | "singleDriver";
  readonly switchBox: "subset" | "wilton" | "universal";
  readonly segments: readonly Segment[];
  readonly switches: readonly Switch[];
  /** Index into `switches`: from a wire to an input pin. */
  readonly inputSwitch: number;
}

export interface LogicDelays {
  readonly inputPad: number;
  readonly outputPad: number;
  readonly clusterInputToLut: number;
  /** From a LUT or flip-flop to a LUT of the same cluster. */
  readonly feedback: number;
  readonly lutToClusterOutput: number;
  readonly lut: number;
  /** By input of a LUT, where they differ. `lut` is then their mean. */
  readonly lutPins?: readonly number[];
  /** From the inputs of a LUT through its flip-flop's setup time. */
  readonly lutAndSetup: number;
  readonly clockToOutput: number;
}
