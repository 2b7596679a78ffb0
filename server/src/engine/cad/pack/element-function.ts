import { NONE } from "../../fabric/graph";
import { fillLut } from "../../netlist/mux-tree";
import type { Netlist } from "../../netlist/netlist";
import type { Element } from "./packing";

const BUFFER = 0b10n;

/** What an element's LUT holds. That of a lone flip-flop passes its first input on. */
export function tableOfElement({ luts }: Netlist, { lut }: Element, lutSize: number): bigint {
  if (lut === NONE) return fillLut(BUFFER, 1, lutSize);
  return fillLut(luts[lut].table, luts[lut].inputs.length, lutSize);
}
