import type { PackedDesign } from "../../server/src/engine/cad/design";
import { NONE } from "../../server/src/engine/fabric/graph";
import type { NetId } from "../../server/src/engine/netlist/netlist";

/**
 * The critical path of a design without loops, found from the netlist by repeating until nothing
 * changes. It is slow and uses no timing graph, so tests can hold the real analysis against it.
 */
export function slowCriticalPath(design: PackedDesign, connectionDelays: Float64Array): number {
  const { netlist, packing, connections } = design;
  const { delays } = design.architecture;
  const routed = new Map(
    [...connections.net].map((net, at) => [`${net} ${connections.sink[at]}`, connectionDelays[at]]),
  );
  const ready = netlist.netNames.map(() => 0);
  for (const net of netlist.inputs) ready[net] = delays.inputPad;
  for (const { output } of netlist.latches) ready[output] = delays.clockToOutput;
  const ports = new Set(netlist.inputs);

  const seenBy = (net: NetId, block: number): number => {
    const wires = routed.get(`${net} ${block}`);
    if (wires === undefined) return ready[net] + delays.feedback;
    const entry = block < packing.length ? delays.clusterInputToLut : delays.outputPad;
    return ready[net] + (ports.has(net) ? 0 : delays.lutToClusterOutput) + wires + entry;
  };

  let longest = 0;
  for (let isChanging = true; isChanging;) {
    isChanging = false;
    packing.forEach((elements, block) => {
      for (const { lut, latch } of elements) {
        const inputs = lut === NONE ? [netlist.latches[latch].input] : netlist.luts[lut].inputs;
        const latest = Math.max(...inputs.map((net) => seenBy(net, block)));
        if (latch !== NONE) longest = Math.max(longest, latest + delays.lutAndSetup);
        else if (latest + delays.lut > ready[netlist.luts[lut].output]) {
          ready[netlist.luts[lut].output] = latest + delays.lut;
          isChanging = true;
        }
      }
    });
  }
  const firstOutput = packing.length + netlist.inputs.length;
  const atOutputs = netlist.outputs.map(({ net }, port) => seenBy(net, firstOutput + port));
  return [...ready, ...atOutputs].reduce((a, b) => Math.max(a, b), longest);
}
