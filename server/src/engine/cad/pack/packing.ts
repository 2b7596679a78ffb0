import { NONE } from "../../fabric/graph";
import { type NetId, type Netlist, NO_NET } from "../../netlist/netlist";

/** What one LUT site holds: a LUT, a flip-flop, or a LUT and the flip-flop that alone reads it. */
export interface Element {
  /** Indices into the netlist, or `NONE`. */
  readonly lut: number;
  readonly latch: number;
}

/** The elements of each cluster. */
export type Packing = readonly (readonly Element[])[];

/** By LUT, and then by its input: the pin that this takes. */
export type LutPins = readonly (readonly number[])[];

export function inputsOf({ luts, latches }: Netlist, { lut, latch }: Element): readonly NetId[] {
  return lut === NONE ? [latches[latch].input] : luts[lut].inputs;
}

export function outputOf({ luts, latches }: Netlist, { lut, latch }: Element): NetId {
  return latch === NONE ? luts[lut].output : latches[latch].output;
}

/** Its output, and then its inputs. */
export function netsOf(netlist: Netlist, element: Element): NetId[] {
  return [outputOf(netlist, element), ...inputsOf(netlist, element)];
}

/** Pairs each flip-flop with the LUT before it where nothing else needs that LUT's output. */
export function formElements(netlist: Netlist): Element[] {
  const readers = new Int32Array(netlist.netNames.length);
  for (const { inputs } of netlist.luts) for (const net of inputs) readers[net]++;
  for (const { net } of netlist.outputs) readers[net]++;
  for (const { input, clock } of netlist.latches) {
    readers[input]++;
    if (clock !== NO_NET) readers[clock]++;
  }

  const elements = netlist.luts.map((_, lut) => ({ lut, latch: NONE }));
  const lutDriving = new Map(netlist.luts.map(({ output }, lut) => [output, lut]));
  netlist.latches.forEach(({ input }, latch) => {
    const lut = lutDriving.get(input);
    if (lut !== undefined && readers[input] === 1) elements[lut].latch = latch;
    else elements.push({ lut: NONE, latch });
  });
  return elements;
}
