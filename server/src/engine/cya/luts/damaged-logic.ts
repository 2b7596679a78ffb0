/** The part of read-back that looks inside LUTs: each computes what its cells and defects make of it. */
import { range } from "../../../base/arrays";
import { isLutPartKind, lutBehind, Part, partOf } from "../../../formats/resource-name";
import type { RoutedDesign } from "../../cad/design";
import type { Chip } from "../../chip/chip";
import { damagedTable, LutParts } from "../../chip/lut-damage";
import { NONE } from "../../fabric/graph";
import type { LutForm } from "../../netlist/lut-forms";
import type { Lut, NetId, Netlist } from "../../netlist/netlist";
import { outputAt, tableOf } from "../../netlist/truth-table";
import type { Configuration } from "../configuration";
import { lutContentsOf } from "./lut-contents";

/**
 * `read` is the circuit as its wires connect it, with the design's own nets. Of several copies of a
 * function, a wrong one stands for all. An idle pin is held low, and a dead flip-flop gives 0.
 */
export function withDamagedLuts(
  read: Netlist,
  design: RoutedDesign,
  configuration: Configuration,
  chip: Chip,
): Netlist {
  if (configuration.forms.size === 0 && !chip.kinds.some(isLutPartKind)) return read;
  const { netlist, graph } = design;
  const parts = new LutParts(design.architecture.cluster.lutSize, chip.kinds);
  const contents = lutContentsOf(design);
  /** By the net that a LUT drives, and by that which a flip-flop does. */
  const lutTables = new Map<NetId, bigint>();
  const beforeLatch = new Map<NetId, bigint>();
  for (const pin of range(0, graph.site.length)) {
    const net = configuration.net[pin];
    const held = partOf(graph.site[pin]) === Part.output ? contents[net] : undefined;
    if (!held) continue;
    const { element, lutSize, usesFlipFlop } = held;
    const damage = parts.badAt(lutBehind(graph.site[pin]), chip);
    const form = configuration.forms.get(pin);
    const cells = damagedTable(form?.table ?? held.table, lutSize, damage);
    const lut = element.lut === NONE ? undefined : netlist.luts[element.lut];
    const table = tableOf(lut?.inputs.length ?? 1, (minterm) =>
      outputAt(cells, form ? addressOf(form, minterm) : minterm),
    );
    if (usesFlipFlop && damage.some(({ kind }) => kind === "lut-ff")) beforeLatch.set(net, 0n);
    else if (lut && table !== lut.table) lutTables.set(lut.output, table);
    else if (!lut && table !== 0b10n) beforeLatch.set(net, table);
  }

  const netNames = [...read.netNames];
  const taken = new Set([...netNames, ...read.outputs.map(({ name }) => name)]);
  const luts: Lut[] = read.luts.map((lut) => ({
    ...lut,
    table: lutTables.get(lut.output) ?? lut.table,
  }));
  const latches = read.latches.map((latch) => {
    const table = beforeLatch.get(latch.output);
    if (table === undefined) return latch;
    let name = `${netNames[latch.output]}$damaged`;
    while (taken.has(name)) name += "_";
    const input = netNames.push(name) - 1;
    luts.push({ inputs: table === 0n ? [] : [latch.input], output: input, table });
    return { ...latch, input };
  });
  return { ...read, netNames, luts, latches };
}

function addressOf({ inputs, inverted }: LutForm, minterm: number): number {
  return inputs.reduce((cell, input, pin) => cell ^ (((minterm >> input) & 1) << pin), inverted);
}
