/**
 * Recovers the circuit that a configured chip computes. It follows switches and LUT contents, not
 * the design's connections, and a signal that crosses a bad resource arrives as constant 0.
 */
import { type BlockId, connectionTo, outputPad } from "../cad/connections";
import type { RoutedDesign } from "../cad/design";
import type { Chip } from "../chip/chip";
import { Exposure } from "../chip/exposure";
import { type NodeId, NONE } from "../fabric/graph";
import { type Latch, type Lut, type NetId, type Netlist } from "../netlist/netlist";
import type { Configuration } from "./configuration";

export function readBack(design: RoutedDesign, configuration: Configuration, chip: Chip): Netlist {
  const { netlist, packing, connections, graph } = design;
  const exposure = new Exposure(graph, chip.kinds);
  const isBad = chip.isBad.bind(chip);
  const names = new Names(netlist);
  const zero = names.add("broken");

  const fromLut = (pin: NodeId): NetId =>
    pin === NONE || exposure.visitLut(pin, isBad) ? zero : configuration.net[pin];
  const arriving = (net: NetId, block: BlockId): NetId => {
    const connection = connectionTo(connections, net, block);
    if (connection === NONE) return fromLut(configuration.localLut[net]);
    const path = configuration.pathOf(connection);
    const isBroken = path.some((node, step) =>
      exposure.visitStep(path[step - 1] ?? NONE, node, isBad),
    );
    return isBroken ? zero : fromLut(path[0] ?? NONE);
  };

  const luts: Lut[] = [];
  const latches: Latch[] = [];
  /** A LUT may read constant 0 on several inputs, but a netlist's LUT reads each net once. */
  const distinct = (net: NetId): NetId => {
    if (net !== zero) return net;
    const output = names.add("broken");
    luts.push({ inputs: [], output, table: 0n });
    return output;
  };
  packing.forEach((elements, block) => {
    for (const element of elements) {
      if (element.lut !== NONE) {
        const lut = netlist.luts[element.lut];
        luts.push({ ...lut, inputs: lut.inputs.map((net) => distinct(arriving(net, block))) });
      }
      if (element.latch === NONE) continue;
      const latch = netlist.latches[element.latch];
      latches.push({
        ...latch,
        input: element.lut === NONE ? arriving(latch.input, block) : latch.input,
      });
    }
  });
  const outputs = netlist.outputs.map(({ name, net }, port) => ({
    name,
    net: arriving(net, outputPad(netlist, packing, port)),
  }));
  luts.push({ inputs: [], output: zero, table: 0n });
  return keepNames({ ...netlist, netNames: names.list, luts, latches, outputs }, zero, names);
}

/**
 * BLIF has one name for an output and the net that drives it, so a broken way to the pad needs the
 * net renamed. A latch must keep its name for ABC to match it, and is tied to 0 instead.
 */
function keepNames(netlist: Netlist, zero: NetId, names: Names): Netlist {
  const broken = new Set(netlist.outputs.filter(({ net }) => net === zero).map(({ name }) => name));
  const latches = netlist.latches.map((latch) =>
    broken.has(names.list[latch.output]) ? { ...latch, input: zero, initial: 0 as const } : latch,
  );
  const latchNamed = new Map(latches.map(({ output }) => [names.list[output], output]));
  for (const net of [...netlist.inputs, ...netlist.luts.map(({ output }) => output)]) {
    if (broken.has(names.list[net])) names.rename(net);
  }
  const outputs = netlist.outputs.map(({ name, net }) => ({
    name,
    net: net === zero ? (latchNamed.get(name) ?? zero) : net,
  }));
  return { ...netlist, latches, outputs };
}

class Names {
  readonly list: string[];
  private readonly taken: Set<string>;
  private serial = 0;

  constructor({ netNames, outputs }: Netlist) {
    this.list = [...netNames];
    this.taken = new Set([...netNames, ...outputs.map(({ name }) => name)]);
  }

  add(stem: string): NetId {
    return this.list.push(this.fresh(stem)) - 1;
  }

  rename(net: NetId): void {
    this.list[net] = this.fresh(this.list[net]);
  }

  private fresh(stem: string): string {
    let name;
    do name = `${stem}$${this.serial++}`;
    while (this.taken.has(name));
    return name;
  }
}
