/** What the viewer draws. Pins and wires are packed sites, as in formats/resource-name.ts. */
import type { LutView } from "./lut-reports";
import type { Orientation } from "./orientations";
import type { LoadReport } from "./reports";
import type { StageReport } from "./timing";

export interface SceneTileType {
  readonly name: string;
  readonly width: number;
  readonly height: number;
  /** How many blocks one holds. */
  readonly slots: number;
  /** Which of a palette's colours for blocks it has. */
  readonly hue: number;
}

export interface SceneFabric {
  readonly name: string;
  readonly width: number;
  readonly height: number;
  readonly baseTracks: number;
  readonly reservedTracks: number;
  readonly tileTypes: readonly SceneTileType[];
  /** x, y, type, and so on. Each is at its lowest, leftmost place. */
  readonly tiles: readonly number[];
  /** By wire. */
  readonly wires: readonly number[];
  readonly wireLengths: readonly number[];
  /** 0 if bidirectional, 1 if it runs up or right, and -1 if it runs down or left. */
  readonly wireDirections: readonly number[];
  /** By pin. `pinSides` has a bit for each side that meets a wire, clockwise from the top. */
  readonly pins: readonly number[];
  readonly pinSides: readonly number[];
  readonly sparePins: readonly number[];
  /** The output pins of pads, and those with neither a pad nor a LUT behind them. */
  readonly padPins: readonly number[];
  readonly otherPins: readonly number[];
}

export interface SceneBlock {
  readonly name: string;
  readonly x: number;
  readonly y: number;
  /** Which of the boxes on its tile it is, or -1 for a pad that has none; absent for a cluster. */
  readonly pad?: number;
  /** From 0 to 1. */
  readonly fullness: number;
}

export interface CriticalStage extends StageReport {
  /** The net that it carries or drives, and for routing its connection. */
  readonly net?: string;
  readonly connection?: number;
}

export interface SceneDesign {
  readonly name: string;
  readonly blocks: readonly SceneBlock[];
  /** By net. `netLuts` holds the output pin of its LUT, or 0. */
  readonly nets: readonly string[];
  readonly netDrivers: readonly number[];
  readonly netLuts: readonly number[];
  /** By connection, in the order of their nets. Those after `sinks` are empty until they are known. */
  readonly connectionNets: readonly number[];
  readonly sinks: readonly number[];
  readonly paths: readonly (readonly number[])[];
  readonly slacksNs: readonly number[];
  readonly alternativeCounts: readonly number[];
  /** By net: the share of the simulated chips on which it needed repair. */
  readonly repairShares: readonly number[];
  readonly criticalPathNs: number;
  readonly criticalStages: readonly CriticalStage[];
  /** What several nets still wanted when routing gave up. */
  readonly overused: readonly number[];
}

export interface Scene {
  readonly fabric: SceneFabric;
  readonly design?: SceneDesign;
}

/** A simulated chip, the first one after it that fails, or the chip of a defect map. */
export interface ChipChoice {
  readonly chip?: number;
  readonly failingAfter?: number;
  readonly defectsUri?: string;
  readonly rate?: number;
  readonly density?: number;
  readonly kinds?: readonly string[];
  readonly use?: number;
  readonly vdd?: number;
  readonly orientation?: Orientation | "best";
}

/** Delays over their nominal values: of LUTs by their output pins, and of wires with their switches. */
export interface DelayRatios {
  readonly sites: readonly number[];
  readonly ratios: readonly number[];
}

/** One chip and its load. */
export interface ChipView {
  readonly title: string;
  /** Its number, if it is simulated. */
  readonly chip?: number;
  /** The defect map that describes it, if it is not. */
  readonly defectsUri?: string;
  /** Resource names. */
  readonly defects: readonly string[];
  /** Wires that variation has made much slower than nominal, as sites. */
  readonly slow: readonly number[];
  readonly load: LoadReport;
  /** Of a chip that varies. */
  readonly delays?: DelayRatios;
  /** If one was asked for. Unless that is upright, `design` shows the design as it then lies. */
  readonly orientation?: Orientation;
  readonly design?: SceneDesign;
  /** Those that hold a function and have a bad part. */
  readonly luts?: readonly LutView[];
}

/** Pairs of sites: from, to, from, to… */
export type Switches = readonly number[];

/** A wire, pin or switch that is being inspected. */
export interface ResourceView {
  readonly name: string;
  readonly facts: readonly (readonly [label: string, text: string])[];
  /** The sites that can drive it, and those that it can drive. */
  readonly drivers: readonly number[];
  readonly driven: readonly number[];
}

/** A way that a tester took over the die. */
export interface Trace {
  readonly label: string;
  /** Of the palette `THEMED`. */
  readonly color: string;
  readonly isBold?: boolean;
  /** Along pins and wires, or else straight from each tile to the next. */
  readonly routes?: readonly (readonly number[])[];
  readonly tiles?: readonly { readonly x: number; readonly y: number }[];
}

/** For an architecture by itself: its base tracks, and its grid without the rim. */
export interface PreviewSize {
  readonly tracks?: number;
  readonly columns?: number;
  readonly rows?: number;
}
