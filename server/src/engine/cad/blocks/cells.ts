/** LUTs, latches and hard blocks as one list of cells, each of which takes a primitive of some block. */
import { Memo } from "../../../base/memo";
import type { BlockGraph, InnerPin, InstanceId } from "../../fabric/blocks/block-graph";
import {
  type BlockPort,
  firstPinOfPort,
  LATCH_MODEL,
  LUT_MODEL,
} from "../../fabric/blocks/block-type";
import { NONE } from "../../fabric/graph";
import { type HardBlock, type NetId, type Netlist, NO_NET } from "../../netlist/netlist";
import { type Element, inputsOf, outputOf } from "../pack/packing";

/** The LUTs of a netlist come first, then its latches, then its hard blocks. */
export type CellId = number;

export interface CellPin {
  /** For a LUT or a latch, which fit primitives of any port names, it is the kind of port. */
  readonly port: string;
  readonly bit: number;
  /** `NO_NET` is the implicit clock. */
  readonly net: NetId;
}

export interface Cell {
  readonly model: string;
  /** In the order of `readerPins`. */
  readonly inputs: readonly CellPin[];
  /** Of a hard block, only those that something reads. */
  readonly outputs: readonly CellPin[];
  /** The first net that it drives, read or not. */
  readonly mainNet: NetId;
}

export interface Seat {
  readonly cell: CellId;
  readonly primitive: InstanceId;
  /** Which bit of a memory's words a slice is. Otherwise 0. */
  readonly lane: number;
}

export interface CellList {
  readonly cells: readonly Cell[];
  /** By net: its cell or `NONE`, and how many pins and output ports read it. */
  readonly driver: Int32Array;
  readonly readerCount: Int32Array;
}

const LISTS = new Memo<CellList>();

export function cellsOf(netlist: Netlist): CellList {
  return LISTS.get(netlist, "", () => listCells(netlist));
}

export function isConstant({ cells, driver }: CellList, net: NetId): boolean {
  const cell = cells[driver[net]] as Cell | undefined;
  return cell?.model === LUT_MODEL && cell.inputs.length === 0;
}

/** Nothing for a hard block. */
export function elementOf({ luts, latches }: Netlist, cell: CellId): Element | undefined {
  if (cell < luts.length) return { lut: cell, latch: NONE };
  return cell < luts.length + latches.length ? { lut: NONE, latch: cell - luts.length } : undefined;
}

export function hardBlockOf({ luts, latches, hardBlocks }: Netlist, cell: CellId): HardBlock {
  return hardBlocks[cell - luts.length - latches.length];
}

/** As in VPR, the name of the first net that it drives. */
export function cellName(netlist: Netlist, cell: CellId): string {
  const element = elementOf(netlist, cell);
  if (element) return netlist.netNames[outputOf(netlist, element)];
  const { pins, name } = hardBlockOf(netlist, cell);
  return netlist.netNames[mainNetOf(pins)] ?? name;
}

function mainNetOf(pins: HardBlock["pins"]): NetId {
  return pins.find(({ isOutput }) => isOutput)?.net ?? NO_NET;
}

/** Unlike `cellsOf`, this and `cellName` look at no other cell, which a first hover would wait for. */
export function readsNet(netlist: Netlist, cell: CellId, net: NetId): boolean {
  const element = elementOf(netlist, cell);
  if (!element)
    return hardBlockOf(netlist, cell).pins.some((pin) => !pin.isOutput && pin.net === net);
  return inputsOf(netlist, element).includes(net) || netlist.latches[element.latch]?.clock === net;
}

/** The pins of a primitive that can serve a pin of its cell. There are none if it does not fit. */
export function pinsFor(
  graph: BlockGraph,
  { primitive, lane }: Omit<Seat, "cell">,
  { port: name, bit }: CellPin,
): readonly InnerPin[] {
  const { type, firstPin } = graph.instances[primitive];
  const model = type.model?.name;
  if (model === LUT_MODEL || model === LATCH_MODEL)
    return graph.pinsOf(primitive, name as BlockPort["kind"]);
  const at = type.ports.findIndex((port) => port.name === name);
  const port = type.ports.at(at >>> 0);
  if (!port || bit >= (port.isData ? 1 : port.size)) return [];
  return [firstPin + firstPinOfPort(type, at) + (port.isData ? lane : bit)];
}

function listCells({ netNames, luts, latches, hardBlocks, outputs }: Netlist): CellList {
  const pin = (port: string, net: NetId, bit = 0): CellPin => ({ port, bit, net });
  const named = ({ port, net }: HardBlock["pins"][number]): CellPin => {
    const [, name = port, bit = 0] = /^(.*)\[(\d+)\]$/.exec(port) ?? [];
    return pin(name, net, Number(bit));
  };
  const all: Cell[] = [
    ...luts.map(({ inputs, output }) => ({
      model: LUT_MODEL,
      inputs: inputs.map((net, bit) => pin("input", net, bit)),
      outputs: [pin("output", output)],
      mainNet: output,
    })),
    ...latches.map(({ input, clock, output }) => ({
      model: LATCH_MODEL,
      inputs: [pin("input", input), pin("clock", clock)],
      outputs: [pin("output", output)],
      mainNet: output,
    })),
    ...hardBlocks.map(({ model, pins }) => ({
      model,
      inputs: pins.filter(({ isOutput }) => !isOutput).map(named),
      outputs: pins.filter(({ isOutput }) => isOutput).map(named),
      mainNet: mainNetOf(pins),
    })),
  ];
  const driver = new Int32Array(netNames.length).fill(NONE);
  const readerCount = new Int32Array(netNames.length);
  all.forEach((cell, id) => {
    for (const { net } of cell.outputs) driver[net] = id;
    for (const { net } of cell.inputs) if (net !== NO_NET) readerCount[net]++;
  });
  for (const { net } of outputs) readerCount[net]++;
  const cells = all.map((cell, id) =>
    id < luts.length + latches.length
      ? cell
      : { ...cell, outputs: cell.outputs.filter(({ net }) => readerCount[net] > 0) },
  );
  return { cells, driver, readerCount };
}
