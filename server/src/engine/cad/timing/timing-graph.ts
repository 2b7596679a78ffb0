import { groupByKey } from "../../../base/rows";
import type { LogicDelays } from "../../fabric/architecture";
import { NONE } from "../../fabric/graph";
import type { Latch, NetId, Netlist } from "../../netlist/netlist";
import { type BlockId, type Connections, connectionTo, kindOf, outputPad } from "../connections";
import { inputsOf, type Packing } from "../pack/packing";

/** Takes its fixed delay, plus that of its routed connection unless that is `NONE`. */
export interface Arc {
  readonly from: number;
  readonly to: number;
  readonly delay: number;
  readonly connection: number;
}

/** Where a clock starts or ends paths: at a flip-flop, or at a register inside a hard block. */
export interface RegisterPin {
  readonly vertex: number;
  /** `NO_NET` stands for the one implicit clock. */
  readonly clock: NetId;
  /** What brings the clock to the block, or `NONE` if the clock is not routed. */
  readonly clockConnection: number;
  /** As in VPR, a pin is named after the first net that its primitive drives: `cell.pin`. */
  readonly cell: NetId;
  /** Such as `D[0]`, `Q[0]` or `addr[3]`. */
  readonly pin: string;
}

/** Paths also start at the nets of the input ports. */
export interface PathEnds {
  readonly launches: readonly RegisterPin[];
  readonly captures: readonly RegisterPin[];
  /** By output port: its vertex, or `NONE`. */
  readonly outputs: readonly number[];
}

/**
 * Vertex n is net n at its driver. Further vertices are where paths end, at flip-flops and pads.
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
  /** Absent from imports that release 0.1 stored. */
  readonly ends?: PathEnds;
  /** Without them, every path counts, and all share one ideal clock. */
  readonly constraints?: Constraints;
}

export interface TimedNetlist {
  readonly netlist: Netlist;
  readonly timingGraph: TimingGraph;
}

export interface Clock {
  readonly name: string;
  /** Zero asks for as fast as possible. */
  readonly period: number;
  /** The nets at the clock pins of its registers. A virtual clock has none. */
  readonly nets: readonly NetId[];
}

/** One end of the paths of a group. */
export interface GroupEnd {
  /** An index into the group's `vertices`. */
  readonly at: number;
  /** Of a port: outside the chip. */
  readonly delay: number;
  readonly clockConnection: number;
}

/** The paths from one clock to another that have the same time to settle, as a part of the graph. */
export interface PathGroup {
  /** Indices into the clocks. */
  readonly launchClock: number;
  readonly captureClock: number;
  /** Zero asks for as fast as possible. */
  readonly limit: number;
  /** What latency and uncertainty add to every path, at its start and at its end. */
  readonly launchOffset: number;
  readonly captureOffset: number;
  readonly starts: readonly GroupEnd[];
  readonly ends: readonly GroupEnd[];
  /** Those of the whole graph, the arcs in its order. */
  readonly vertices: Int32Array;
  readonly arcs: Int32Array;
  /** By arc of the group: indices into `vertices`. */
  readonly from: Int32Array;
  readonly to: Int32Array;
}

/** Timing constraints as they apply to one graph. A path that is in no group is not timed. */
export interface Constraints {
  /** The text that they come from. Without it they are the defaults. */
  readonly sdc?: string;
  readonly clocks: readonly Clock[];
  readonly groups: readonly PathGroup[];
}

/** A flip-flop's pin, under an ideal clock. */
function latchPin({ clock, output }: Latch, pin: "D[0]" | "Q[0]", vertex: number): RegisterPin {
  return { vertex, clock, clockConnection: NONE, cell: output, pin };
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
  const captures: RegisterPin[] = [];
  packing.forEach((elements, block) => {
    for (const element of elements) {
      const isClocked = element.latch !== NONE;
      const to = isClocked ? launch.push(0) - 1 : netlist.luts[element.lut].output;
      if (isClocked) captures.push(latchPin(netlist.latches[element.latch], "D[0]", to));
      const logic = isClocked ? delays.lutAndSetup : delays.lut;
      for (const net of inputsOf(netlist, element)) addArc(net, block, to, logic);
    }
  });
  const outputs = netlist.outputs.map(({ net }, port) => {
    const vertex = launch.push(0) - 1;
    addArc(net, outputPad(netlist, packing, port), vertex, delays.outputPad);
    return vertex;
  });
  const launches = netlist.latches.map((latch) => latchPin(latch, "Q[0]", latch.output));
  return orderArcs(launch, arcs, { launches, captures, outputs });
}

const [UNSEEN, OPEN, DONE] = [0, 1, 2];

/** Sorts arcs by a depth-first walk against their direction, which also finds the loops. */
export function orderArcs(
  launch: readonly number[],
  arcs: readonly Arc[],
  ends?: PathEnds,
): TimingGraph {
  const into = groupByKey(
    arcs.map(({ to }) => to),
    launch.length,
  );
  const next = into.starts.slice();
  const state = new Uint8Array(launch.length);
  const stack = new Int32Array(launch.length);
  const ordered: Arc[] = [];
  const cuts: Arc[] = [];
  for (let root = 0; root < launch.length; root++) {
    stack[0] = root;
    for (let top = state[root] === UNSEEN ? 0 : -1; top >= 0;) {
      const vertex = stack[top];
      state[vertex] = OPEN;
      if (next[vertex] < into.starts[vertex + 1]) {
        const { from } = arcs[into.items[next[vertex]++]];
        if (state[from] === UNSEEN) stack[++top] = from;
        continue;
      }
      for (let at = into.starts[vertex]; at < next[vertex]; at++) {
        const arc = arcs[into.items[at]];
        (state[arc.from] === DONE ? ordered : cuts).push(arc);
      }
      state[vertex] = DONE;
      top--;
    }
  }
  const [from, to, connection] = [0, 1, 2].map(() => new Int32Array(ordered.length));
  const delay = new Float64Array(ordered.length);
  ordered.forEach((arc, at) => {
    from[at] = arc.from;
    to[at] = arc.to;
    delay[at] = arc.delay;
    connection[at] = arc.connection;
  });
  return { launch: new Float64Array(launch), from, to, delay, connection, cuts, ends };
}
