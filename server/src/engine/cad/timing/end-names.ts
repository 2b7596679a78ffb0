/** The names of the places where paths start and end, as VPR writes them. */
import { type Netlist, NO_NET } from "../../netlist/netlist";
import type { RegisterPin } from "./timing-graph";

export function pinName(
  { netNames }: Netlist,
  { cell, pin }: Pick<RegisterPin, "cell" | "pin">,
): string {
  return `${netNames[cell] ?? "unnamed"}.${pin}`;
}

/** Of flip-flops, and of hard blocks, whose inputs may have registers. */
export function capturePinNames(netlist: Netlist): string[] {
  return [
    ...netlist.latches.map(({ output }) => pinName(netlist, { cell: output, pin: "D[0]" })),
    ...netlist.hardBlocks.flatMap(({ pins }) => {
      const cell = pins.find(({ isOutput }) => isOutput)?.net ?? NO_NET;
      return pins
        .filter(({ isOutput }) => !isOutput)
        .map(({ port }) =>
          pinName(netlist, { cell, pin: port.endsWith("]") ? port : `${port}[0]` }),
        );
    }),
  ];
}
