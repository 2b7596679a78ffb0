/** The cells of a bitstream as a netlist, and back. */
import { diagnose, InputError } from "../../../base/diagnostic";
import { type Source, startOf } from "../../../base/source";
import {
  BITSTREAM_RULES,
  type BitstreamDocument,
  type Name,
  type StoredCell,
  type StoredLatch,
  type StoredLut,
} from "../../../formats/bitstream/document";
import type { CellId } from "../../cad/blocks/cells";
import type { Element, LutPins } from "../../cad/pack/packing";
import { NONE } from "../../fabric/graph";
import {
  type HardBlock,
  type Latch,
  type Lut,
  type NetId,
  type Netlist,
  NO_NET,
} from "../../netlist/netlist";

export function inconsistency(source: Source, name: Name | undefined, message: string): InputError {
  const location = name?.span ? { source, span: name.span } : startOf(source);
  return new InputError([diagnose(BITSTREAM_RULES["bitstream-inconsistent"], location, message)]);
}

export function storedCellsOf(
  netlist: Netlist,
  { lut, latch }: Element,
  site: number,
  lutPins?: LutPins,
): (StoredLut | StoredLatch)[] {
  const nameOf = (net: NetId): Name => ({ text: netlist.netNames[net] });
  const cells: (StoredLut | StoredLatch)[] = [];
  if (lut !== NONE) {
    const { output, table, inputs } = netlist.luts[lut];
    cells.push({
      site,
      output: nameOf(output),
      table,
      inputs: inputs.map(nameOf),
      pins: lutPins?.[lut],
    });
  }
  if (latch !== NONE) {
    const { output, input, edge, initial, clock } = netlist.latches[latch];
    const control = { edge, initial, clock: clock === NO_NET ? undefined : nameOf(clock) };
    cells.push({ site, output: nameOf(output), input: nameOf(input), ...control });
  }
  return cells;
}

/** The `net` lines number the nets, and the cells keep the order of their lines. */
export class StoredNetlist {
  readonly netlist: Netlist;
  private readonly ids = new Map<string, NetId>();
  private readonly driven = new Set<NetId>();
  private readonly cellIds: ReadonlyMap<StoredCell, CellId>;

  constructor(
    private readonly source: Source,
    document: BitstreamDocument,
    private readonly lutSize: number,
  ) {
    const netNames = document.nets.map(({ name }, net) => {
      if (this.ids.has(name.text))
        throw inconsistency(source, name, `The net "${name.text}" is listed twice.`);
      this.ids.set(name.text, net);
      return name.text;
    });
    const inputs = document.inputs.map(({ name }) => this.drive(name));
    const cells = [...document.cells, ...document.blocks.flatMap((block) => block.cells)];
    const luts = cells.filter((cell) => "table" in cell);
    const latches = cells.filter((cell) => "initial" in cell);
    const hardBlocks = cells.filter((cell) => "model" in cell);
    this.cellIds = new Map([...luts, ...latches, ...hardBlocks].map((cell, id) => [cell, id]));
    const parts = {
      luts: luts.map((cell) => this.lutOf(cell)),
      latches: latches.map((cell) => this.latchOf(cell)),
      hardBlocks: hardBlocks.map(({ model, name, pins }): HardBlock => ({
        model,
        name: name.text,
        pins: pins.map((pin) => ({
          ...pin,
          net: pin.isOutput ? this.drive(pin.net) : this.netNamed(pin.net),
        })),
      })),
    };
    const undriven = document.nets.find((_, net) => !this.driven.has(net));
    if (undriven)
      throw inconsistency(source, undriven.name, `Nothing drives the net "${undriven.name.text}".`);
    const outputs = document.outputs.map(({ name, net }) => ({
      name: name.text,
      net: this.netNamed(net),
    }));
    this.netlist = { name: document.design.text, netNames, inputs, outputs, ...parts };
  }

  idOf(cell: StoredCell): CellId {
    return this.cellIds.get(cell) ?? NONE;
  }

  netNamed(name: Name): NetId {
    const net = this.ids.get(name.text);
    if (net === undefined)
      throw inconsistency(this.source, name, `No "net" line lists "${name.text}".`);
    return net;
  }

  private lutOf({ output, table, inputs }: StoredLut): Lut {
    if (inputs.length > this.lutSize || table >> BigInt(2 ** inputs.length) > 0n) {
      const message = `This truth table does not suit a LUT of this fabric with ${inputs.length} inputs.`;
      throw inconsistency(this.source, output, message);
    }
    return { output: this.drive(output), table, inputs: inputs.map((name) => this.netNamed(name)) };
  }

  private latchOf({ output, input, clock, edge, initial }: StoredLatch): Latch {
    const control = { clock: clock ? this.netNamed(clock) : NO_NET, edge, initial };
    return { output: this.drive(output), input: this.netNamed(input), ...control };
  }

  private drive(name: Name): NetId {
    const net = this.netNamed(name);
    if (this.driven.has(net))
      throw inconsistency(this.source, name, `The net "${name.text}" has two drivers.`);
    this.driven.add(net);
    return net;
  }
}
