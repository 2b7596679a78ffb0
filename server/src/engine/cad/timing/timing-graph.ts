import { groupByKey, rowOf } from "../../../base/rows";
import type { LogicDelays } from "../../fabric/architecture";
import { NONE } from "../../fabric/graph";
import type { NetId, Netlist } from "../../netlist/netlist";
import { type BlockId, type Connections, connectionTo, kindOf, outputPad } from "../connections";
import { inputsOf, type Packing } from "../pack/packing";

/** Takes its fixed delay, plus that of its routed connection unless that is `NONE`. */
export interface Arc {
  readonly from: number;
  readonly to: number;
  readonly delay: number;
  readonly connection: number;
}

/**
 * Vertex n is net n at its driver. Further vertices are where paths end, at flip-flops and pads.
 * All flip-flops share one ideal clock.
 *
 * Invariant: an arc comes after every arc that leads to its start.
 */
export interface TimingGraph {
  /** By vertex: when it changes after the clock, unless an arc makes that later. */
  readonly launch: Float64Array;
  /** By arc. */
  readonly from: Int32Array;
  readonly to: Int32Array;
  readonly delay: Float64Array;
  readonly connection: Int32Array;
  /** The arcs that were left out to break combinational loops. */
  readonly cuts: readonly Arc[];
}

export function timingGraphOf(
  netlist: Netlist,
  packing: Packing,
  connections: Connections,
  delays: LogicDelays,
): TimingGraph {
  const launch = netlist.netNames.map(() => 0);
  for (const net of netlist.inputs) launch[net] = delays.inputPad;
  for (const { output } of netlist.latches) launch[output] = delays.clockToOutput;

  const isCluster = (block: BlockId): boolean => kindOf({ netlist, packing }, block) === "cluster";
  const arcs: Arc[] = [];
  const addArc = (net: NetId, reader: BlockId, to: number, logic: number): void => {
    const connection = connectionTo(connections, net, reader);
    const leaving = isCluster(connections.driver[net]) ? delays.lutToClusterOutput : 0;
    const entering = isCluster(reader) ? delays.clusterInputToLut : 0;
    const approach = connection === NONE ? delays.feedback : leaving + entering;
    arcs.push({ from: net, to, delay: approach + logic, connection });
  };
  packing.forEach((elements, block) => {
    for (const element of elements) {
      const isClocked = element.latch !== NONE;
      const to = isClocked ? launch.push(0) - 1 : netlist.luts[element.lut].output;
      const logic = isClocked ? delays.lutAndSetup : delays.lut;
      for (const net of inputsOf(netlist, element)) addArc(net, block, to, logic);
    }
  });
  netlist.outputs.forEach(({ net }, port) => {
    addArc(net, outputPad(netlist, packing, port), launch.push(0) - 1, delays.outputPad);
  });
  return orderArcs(launch, arcs);
}

const [UNSEEN, OPEN, DONE] = [0, 1, 2];

/** Sorts arcs by a depth-first walk against their direction, which also finds the loops. */
export function orderArcs(launch: readonly number[], arcs: readonly Arc[]): TimingGraph {
  const into = groupByKey(
    arcs.map(({ to }) => to),
    launch.length,
  );
  const next = Int32Array.from(into.starts);
  const state = new Uint8Array(launch.length);
  const ordered: Arc[] = [];
  const cuts: Arc[] = [];
  for (let root = 0; root < launch.length; root++) {
    const stack = state[root] === UNSEEN ? [root] : [];
    while (stack.length > 0) {
      const vertex = stack[stack.length - 1];
      state[vertex] = OPEN;
      if (next[vertex] < into.starts[vertex + 1]) {
        const { from } = arcs[into.items[next[vertex]++]];
        if (state[from] === UNSEEN) stack.push(from);
        continue;
      }
      for (const arc of rowOf(into, vertex)) {
        (state[arcs[arc].from] === DONE ? ordered : cuts).push(arcs[arc]);
      }
      state[vertex] = DONE;
      stack.pop();
    }
  }
  return {
    launch: Float64Array.from(launch),
    from: new Int32Array(ordered.map(({ from }) => from)),
    to: new Int32Array(ordered.map(({ to }) => to)),
    delay: new Float64Array(ordered.map(({ delay }) => delay)),
    connection: new Int32Array(ordered.map(({ connection }) => connection)),
    cuts,
  };
}
