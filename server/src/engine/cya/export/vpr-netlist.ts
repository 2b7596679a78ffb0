/** The netlist of a configured chip, in a form that VPR's clean-up leaves as it is. */
import { cellsOf, elementOf, hardBlockOf } from "../../cad/blocks/cells";
import { connectionTo, outputPad } from "../../cad/connections";
import { NONE } from "../../fabric/graph";
import { UNCONNECTED } from "../../netlist/check-model";
import {
  type HardBlock,
  type Latch,
  type Lut,
  type NetId,
  type Netlist,
  NO_NET,
} from "../../netlist/netlist";
import type { LoadedCell, LoadedCells, Signal, TiledDesign } from "./loaded-cells";

/** VPR reads these as the lack of a net. */
const RESERVED = ["open", UNCONNECTED];

export interface VprNetlist {
  readonly netlist: Netlist;
  /** By cell of that netlist. */
  readonly cells: readonly LoadedCell[];
  /** By its net. A clock that was implicit is that of `NO_NET`. */
  readonly signals: readonly Signal[];
  netOf(signal: Signal): NetId;
}

const keyOf = ({ net, copy }: Signal): string => `${net} ${copy}`;

/** VPR sweeps away what reaches no output, and needs a name for every clock. */
export function vprNetlistOf(design: TiledDesign, loaded: LoadedCells): VprNetlist {
  const { netlist: source, packing, connections } = design;
  const list = cellsOf(source);
  const atPorts = source.outputs.map(({ net }, port) =>
    loaded.signalAt(net, connectionTo(connections, net, outputPad(source, packing, port))),
  );
  const outputsOf = ({ cell, copy }: LoadedCell): Signal[] =>
    list.cells[cell].outputs.map(({ net }) => ({ net, copy }));
  const { kept, isRead } = swept(loaded.cells, atPorts, outputsOf);
  const rank = ({ cell }: LoadedCell): number =>
    Number(cell >= source.luts.length) + Number(!elementOf(source, cell));
  const cells = kept.sort((a, b) => rank(a) - rank(b));

  const inputs = [...source.inputs, NO_NET].map((net) => ({ net, copy: 0 })).filter(isRead);
  const signals = [...inputs, ...cells.flatMap(outputsOf).filter(isRead)];
  const ids = new Map(signals.map((signal, id) => [keyOf(signal), id]));
  const netOf = (signal: Signal): NetId => ids.get(keyOf(signal)) ?? NO_NET;
  const outputs = source.outputs.map(({ name }, port) => ({ name, net: netOf(atPorts[port]) }));

  const [luts, latches, hardBlocks]: [Lut[], Latch[], HardBlock[]] = [[], [], []];
  for (const { cell, copy, reads } of cells) {
    const nets = reads.map(netOf);
    const output = netOf({ net: list.cells[cell].mainNet, copy });
    const element = elementOf(source, cell);
    if (!element) {
      const { pins, ...block } = hardBlockOf(source, cell);
      const wired = pins.map((pin) => ({
        ...pin,
        net: (pin.isOutput ? netOf({ net: pin.net, copy }) : nets.shift()) ?? NO_NET,
      }));
      hardBlocks.push({ ...block, pins: wired.filter(({ net }) => net !== NO_NET) });
    } else if (element.lut !== NONE)
      luts.push({ ...source.luts[element.lut], inputs: nets, output });
    else latches.push({ ...source.latches[element.latch], input: nets[0], clock: nets[1], output });
  }
  const netNames = namesOf(source, signals, inputs.length, outputs);
  const netlist = {
    name: source.name,
    netNames,
    inputs: inputs.map(netOf),
    outputs,
    luts,
    latches,
    hardBlocks,
  };
  return { netlist, cells, signals, netOf };
}

/** As in VPR, a cell goes once nothing reads it. One that reads only itself stays. */
function swept(
  cells: readonly LoadedCell[],
  atPorts: readonly Signal[],
  outputsOf: (cell: LoadedCell) => Signal[],
): { kept: LoadedCell[]; isRead: (signal: Signal) => boolean } {
  const readers = new Map<string, number>();
  const count = (signal: Signal, change: number): unknown =>
    readers.set(keyOf(signal), (readers.get(keyOf(signal)) ?? 0) + change);
  const isRead = (signal: Signal): boolean => Boolean(readers.get(keyOf(signal)));
  for (const signal of [...atPorts, ...cells.flatMap(({ reads }) => reads)]) count(signal, +1);
  const driverOf = new Map(
    cells.flatMap((cell) => outputsOf(cell).map((signal) => [keyOf(signal), cell] as const)),
  );
  const gone = new Set(cells.filter((cell) => !outputsOf(cell).some(isRead)));
  for (const { reads } of gone) {
    for (const signal of reads) {
      count(signal, -1);
      const driver = driverOf.get(keyOf(signal));
      if (driver && !outputsOf(driver).some(isRead)) gone.add(driver);
    }
  }
  return { kept: cells.filter((cell) => !gone.has(cell)), isRead };
}

/** VPR would give a net the name of its output port, so it has that from the start. */
function namesOf(
  { netNames }: Netlist,
  signals: readonly Signal[],
  inputs: number,
  outputs: Netlist["outputs"],
): string[] {
  const own = signals.map(({ net }) => netNames[net] ?? "clock");
  const names: string[] = own.slice(0, inputs).filter((_, net) => signals[net].net !== NO_NET);
  for (const { name, net } of outputs)
    if (net >= inputs && (names[net] === undefined || name === own[net])) names[net] = name;
  const taken = new Set([...RESERVED, ...names, ...outputs.map(({ name }) => name)]);
  const wanted = new Set(
    own.filter((_, net) => signals[net].copy === 0 && signals[net].net !== NO_NET),
  );
  return own.map((stem, net) => {
    if (names[net] !== undefined) return names[net];
    const isOriginal = signals[net].copy === 0 && signals[net].net !== NO_NET;
    let name = stem;
    for (
      let serial = 1;
      taken.has(name) || (wanted.has(name) && !(isOriginal && name === stem));
      serial++
    )
      name = `${stem}$${serial}`;
    taken.add(name);
    return name;
  });
}
