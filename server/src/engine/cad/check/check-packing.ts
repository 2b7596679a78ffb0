import { NONE } from "../../fabric/graph";
import type { PackedDesign } from "../design";
import { checkBlocks } from "./check-blocks";

/** Recounts every cluster from the netlist, sharing no code with the packer. */
export function checkPacking({ architecture, netlist, packing, inside }: PackedDesign): string[] {
  if (inside && architecture.tiling)
    return checkBlocks(architecture.tiling, netlist, inside.blocks);
  const { cluster } = architecture;
  const { luts, latches } = netlist;
  const problems: string[] = [];

  for (const [kind, cells] of [
    ["lut", luts],
    ["latch", latches],
  ] as const) {
    const uses = cells.map(() => 0);
    for (const element of packing.flat()) if (element[kind] !== NONE) uses[element[kind]]++;
    uses.forEach((count, at) => {
      if (count !== 1)
        problems.push(
          `The ${kind} "${netlist.netNames[cells[at].output]}" is packed ${count} times.`,
        );
    });
  }

  const readers = netlist.netNames.map(() => 0);
  for (const net of luts.flatMap(({ inputs }) => inputs)) readers[net]++;
  for (const net of latches.flatMap(({ input, clock }) => [input, clock]))
    if (net >= 0) readers[net]++;
  for (const { net } of netlist.outputs) readers[net]++;

  packing.forEach((elements, index) => {
    const itsLuts = elements.filter(({ lut }) => lut !== NONE).map(({ lut }) => luts[lut]);
    const itsLatches = elements
      .filter(({ latch }) => latch !== NONE)
      .map(({ latch }) => latches[latch]);
    const made = new Set([...itsLuts, ...itsLatches].map(({ output }) => output));
    const read = [
      ...itsLuts.flatMap(({ inputs }) => inputs),
      ...itsLatches.map(({ input }) => input),
    ];
    const limits: [string, number, number][] = [
      ["LUTs", elements.length, cluster.outputs.filter(({ spare }) => !spare).length],
      [
        "inputs",
        new Set(read.filter((net) => !made.has(net))).size,
        cluster.inputs.filter(({ spare }) => !spare).length,
      ],
      ["clocks", new Set(itsLatches.map(({ clock }) => clock)).size, cluster.clocks],
      [
        "inputs on one LUT",
        Math.max(0, ...itsLuts.map(({ inputs }) => inputs.length)),
        cluster.lutSize,
      ],
    ];
    for (const [what, used, limit] of limits) {
      if (used > limit)
        problems.push(`Cluster ${index} needs ${used} ${what}, and the fabric allows ${limit}.`);
    }
    for (const { lut, latch } of elements) {
      if (lut === NONE || latch === NONE) continue;
      const { output } = luts[lut];
      if (latches[latch].input === output && readers[output] === 1) continue;
      problems.push(
        `The LUT "${netlist.netNames[output]}" shares a site with a latch that is not its only reader.`,
      );
    }
  });
  return problems;
}
