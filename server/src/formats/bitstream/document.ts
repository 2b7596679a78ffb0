/**
 * A bitstream as it is stored, in names and sites. docs/bitstream.md describes each line.
 * Spans are present in a document that was read from text.
 */
import { defineRules } from "../../base/diagnostic";
import type { Rows } from "../../base/rows";
import type { Span } from "../../base/source";
import type { Site } from "../resource-name";
import type { StoredForm } from "./forms";

/** A format fixes how an architecture becomes a graph, as stored paths name that graph's switches. */
export type BitstreamFormat = 1 | 2;
export const NEWEST_FORMAT = 2;

export const BITSTREAM_RULES = defineRules({
  "bitstream-syntax": ["error", "A line of a bitstream is not what the format allows there."],
  "bitstream-version": ["error", "The bitstream was written in a format newer than this release."],
  "bitstream-damaged": ["error", "The bitstream was cut short, or changed after it was written."],
  "bitstream-inconsistent": ["error", "The logic, placement and nets of a bitstream do not agree."],
  "different-fabric": ["error", "The bitstream was built for another fabric."],
});

export interface Name {
  readonly text: string;
  readonly span?: Span;
}

export interface StoredPad {
  readonly pin: Site;
  readonly name: Name;
  readonly net: Name;
}

export interface StoredLut {
  /** In a block, this and the other cells have the number of a primitive here. */
  readonly site: Site;
  readonly output: Name;
  readonly table: bigint;
  readonly inputs: readonly Name[];
  /** By input: its pin, in a plain cluster whose pins differ in delay. */
  pins?: readonly number[];
}

export interface StoredLatch {
  readonly site: Site;
  readonly output: Name;
  readonly input: Name;
  readonly edge: "rising" | "falling";
  readonly initial: 0 | 1 | 2 | 3;
  readonly clock?: Name;
}

export interface StoredHardCell {
  readonly site: number;
  readonly lane: number;
  readonly model: string;
  readonly name: Name;
  readonly pins: readonly {
    readonly port: string;
    readonly net: Name;
    readonly isOutput: boolean;
  }[];
}

export type StoredCell = StoredLut | StoredLatch | StoredHardCell;

/** A net from one pin of a block on, by the numbers of its graph. The implicit clock has no name. */
export interface StoredWire {
  readonly net?: Name;
  readonly start: number;
  readonly edges: number[];
}

export interface StoredBlock {
  readonly type: Name;
  readonly place: { readonly x: number; readonly y: number; readonly slot: number };
  readonly cells: StoredCell[];
  readonly wires: StoredWire[];
}

export interface StoredSink {
  readonly name: Name;
  readonly budgetFemtoseconds: number;
  /** Its rows of `BitstreamDocument.paths`: the base path, then the alternatives. */
  readonly firstPath: number;
  pathCount: number;
}

export interface StoredNet {
  readonly name: Name;
  readonly sinks: StoredSink[];
  /** The other sites that its LUT may take, if only its own cluster reads it. */
  moves: readonly Site[];
}

export interface BitstreamHeader {
  readonly format: BitstreamFormat;
  readonly design: Name;
  /** The name and the whole text of the architecture file. */
  readonly fabric: Name;
  readonly fabricText: string;
  /** The text is then not an architecture but the whole imported design, encoded. */
  readonly isImported: boolean;
  /** The wires and switches, encoded, where they are those of a graph that the user gave. */
  readonly channels?: string;
  /** The text of its timing constraints. */
  readonly sdc?: string;
  readonly grid: { readonly width: number; readonly height: number };
  readonly tracks: { readonly base: number; readonly reserved: number; readonly min?: number };
  /** Of the routing graph. */
  readonly fingerprint: Name;
  readonly limit: number;
}

export interface BitstreamDocument extends BitstreamHeader {
  readonly inputs: readonly StoredPad[];
  readonly outputs: readonly StoredPad[];
  /** In the order of their clusters, and within those of their elements. */
  readonly cells: readonly (StoredLut | StoredLatch)[];
  readonly forms: readonly StoredForm[];
  /** In place of those, unless the design is in plain clusters. */
  readonly blocks: readonly StoredBlock[];
  /** In the order in which they are loaded. */
  readonly nets: readonly StoredNet[];
  readonly paths: Rows;
  /** By path: where its line starts in the text. */
  readonly pathOffsets?: Int32Array;
}
