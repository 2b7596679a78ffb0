import { valueOrThrow } from "../../../server/src/base/diagnostic";
import type { Netlist } from "../../../server/src/engine/netlist/netlist";
import { type NetlistOptions, readNetlist } from "../../../server/src/engine/netlist/read-netlist";

export const netlistOf = (text: string, options?: NetlistOptions): Netlist =>
  valueOrThrow(readNetlist({ path: "a.blif", text }, options)).netlist;

/** A model with the given ports and lines. */
export const model = (inputs: string, outputs: string, ...lines: string[]): string =>
  [".model m", `.inputs ${inputs}`, `.outputs ${outputs}`, ...lines, ".end", ""].join("\n");

/**
 * The values of a net while the named inputs and flip-flops count up in binary, the first of them
 * being the lowest bit: "0001" is an AND.
 */
export function behaviour({ netNames, luts }: Netlist, net: number, given: string[]): string {
  const level = (at: number, minterm: number): number => {
    const lut = luts.find(({ output }) => output === at);
    if (!lut) return (minterm >> given.indexOf(netNames[at])) & 1;
    const row = lut.inputs.reduceRight((index, input) => 2 * index + level(input, minterm), 0);
    return Number((lut.table >> BigInt(row)) & 1n);
  };
  return Array.from({ length: 2 ** given.length }, (_, minterm) => level(net, minterm)).join("");
}

/** The behaviour of each output of a circuit without flip-flops. */
export function outputsOf(text: string): string[] {
  const netlist = netlistOf(text);
  const inputs = netlist.inputs.map((net) => netlist.netNames[net]);
  return netlist.outputs.map(({ net }) => behaviour(netlist, net, inputs));
}
