/**
 * Recovers the circuit that a configured chip computes. It follows switches and LUT contents, not
 * the design's connections, and a signal that crosses a bad resource arrives as constant 0.
 */
import { range } from "../../base/arrays";
import { type BlockId, outputPad } from "../cad/connections";
import type { RoutedDesign } from "../cad/design";
import type { Element } from "../cad/pack/packing";
import type { Chip } from "../chip/chip";
import { Exposure } from "../chip/exposure";
import { type NodeId, NONE } from "../fabric/graph";
import type { Latch, Lut, NetId, Netlist } from "../netlist/netlist";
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
    const ways = range(connections.first[net], connections.first[net + 1]).filter(
      (connection) => connections.sink[connection] === block,
    );
    // An imported design has global nets, and cells that VPR swept away, which no switch carries.
    if (ways.length === 0) return design.imported ? net : fromLut(configuration.localLut[net]);
    const paths = ways.map((connection) => configuration.pathOf(connection));
    const isBroken = paths.some((path) =>
      path.some((node, step) => exposure.visitStep(path[step - 1] ?? NONE, node, isBad)),
    );
    return isBroken ? zero : fromLut(paths[0][0] ?? NONE);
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
  const packedInto = new Map(
    packing.flatMap((elements, block) => elements.map((element) => [element, block] as const)),
  );
  for (const [element, block] of design.imported
    ? withSweptCells(netlist, packedInto)
    : packedInto) {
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
  const hardBlocks = netlist.hardBlocks.map(({ pins, ...cell }) => {
    const block = connections.driver[pins.find(({ isOutput }) => isOutput)?.net ?? NONE];
    return {
      ...cell,
      pins: pins.map((pin) => (pin.isOutput ? pin : { ...pin, net: arriving(pin.net, block) })),
    };
  });
  const outputs = netlist.outputs.map(({ name, net }, port) => ({
    name,
    net: arriving(net, outputPad(netlist, packing, port)),
  }));
  luts.push({ inputs: [], output: zero, table: 0n });
  return keepNames(
    { ...netlist, netNames: names.list, luts, latches, hardBlocks, outputs },
    zero,
    names,
  );
}

function withSweptCells(
  { luts, latches }: Netlist,
  packed: ReadonlyMap<Element, BlockId>,
): [Element, BlockId][] {
  const [hasLut, hasLatch] = (["lut", "latch"] as const).map(
    (kind) => new Set(Array.from(packed.keys(), (element) => element[kind])),
  );
  const swept = [
    ...range(0, luts.length).flatMap((lut) => (hasLut.has(lut) ? [] : { lut, latch: NONE })),
    ...range(0, latches.length).flatMap((latch) =>
      hasLatch.has(latch) ? [] : { lut: NONE, latch },
    ),
  ];
  return [...packed, ...swept.map((element): [Element, BlockId] => [element, NONE])];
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
