/** A `pb_type` of VTR's dialect with all that it holds, as plain data of the size of its text. */
import { sum } from "../../../base/arrays";

export const LUT_MODEL = ".names";
export const LATCH_MODEL = ".latch";

export interface BlockPort {
  readonly name: string;
  readonly kind: "input" | "output" | "clock";
  readonly size: number;
  /** Of a memory: each one-bit slice has a pin of it to itself. The slices share all other ports. */
  readonly isData: boolean;
}

/** From the first number to the second, both included. It may run downwards. */
export type IndexRun = readonly [first: number, last: number];

/** The pins that one name such as `fle[9:0].in[3:0]` stands for. */
export interface PinRun {
  /** Index into the children of its mode, or `NONE` for the block that has the mode. */
  readonly child: number;
  readonly copies: IndexRun;
  readonly port: number;
  readonly bits: IndexRun;
}

/** Says something of each way from one of the first pins to one of the second. */
export interface PinPairs {
  readonly from: readonly PinRun[];
  readonly to: readonly PinRun[];
}

export interface PairDelays extends PinPairs {
  /** One for all, or else a row for each of the first pins. */
  readonly seconds: readonly number[];
}

export interface RegisterDelay {
  readonly pins: readonly PinRun[];
  readonly seconds: number;
  /** The port of its clock. */
  readonly clock: number;
}

export interface Interconnect {
  readonly name: string;
  readonly kind: "complete" | "direct" | "mux";
  /** Sets of pins. A multiplexer chooses among its input sets. */
  readonly inputs: readonly (readonly PinRun[])[];
  readonly outputs: readonly (readonly PinRun[])[];
  readonly delays: readonly PairDelays[];
  readonly packPatterns: readonly PinPairs[];
}

export interface BlockMode {
  readonly name: string;
  readonly children: readonly BlockType[];
  readonly interconnect: readonly Interconnect[];
}

export interface PrimitiveModel {
  /** `.names`, `.latch`, `.input`, `.output`, or the name of a `.subckt`. */
  readonly name: string;
  readonly class?: "lut" | "memory";
  readonly delays: readonly PairDelays[];
  readonly setups: readonly RegisterDelay[];
  readonly clockToOutputs: readonly RegisterDelay[];
}

export interface BlockType {
  readonly name: string;
  /** How many of it its mode has. */
  readonly copies: number;
  /** Inputs, then outputs, then clocks. Its pins are numbered through them in this order. */
  readonly ports: readonly BlockPort[];
  /** Those that a packer may use. A primitive has none. */
  readonly modes: readonly BlockMode[];
  readonly model?: PrimitiveModel;
}

export function firstPinOfPort({ ports }: BlockType, port: number): number {
  let pins = 0;
  for (let earlier = 0; earlier < port; earlier++) pins += ports[earlier].size;
  return pins;
}

export const pinCountOf = (type: BlockType): number => firstPinOfPort(type, type.ports.length);

/** How many one-bit slices a memory takes. Any other primitive takes one cell. */
export function laneCount({ ports }: BlockType): number {
  return ports.find(({ isData }) => isData)?.size ?? 1;
}

export function modelsIn(type: BlockType): string[] {
  return type.model
    ? [type.model.name]
    : type.modes.flatMap(({ children }) => children.flatMap(modelsIn));
}

export function widthOf(runs: readonly PinRun[]): number {
  const length = ([first, last]: IndexRun): number => Math.abs(last - first) + 1;
  return sum(runs.map(({ copies, bits }) => length(copies) * length(bits)));
}

/** The pins, switches and delays of its `BlockGraph`, counted without making that. */
export function unfoldedSize(type: BlockType): number {
  const pairsIn = (notes: readonly PinPairs[]): number =>
    sum(notes.map(({ from, to }) => widthOf(from) * widthOf(to)));
  const ofInterconnect = ({ kind, inputs, outputs, delays, packPatterns }: Interconnect): number =>
    Math.max(
      (kind === "complete" ? widthOf(inputs.flat()) : inputs.length) * widthOf(outputs.flat()),
      widthOf(inputs.flat()),
      pairsIn(delays),
      pairsIn(packPatterns),
    );
  const ofMode = ({ children, interconnect }: BlockMode): number =>
    sum(children.map((child) => child.copies * unfoldedSize(child))) +
    sum(interconnect.map(ofInterconnect));
  return 1 + pinCountOf(type) + pairsIn(type.model?.delays ?? []) + sum(type.modes.map(ofMode));
}
