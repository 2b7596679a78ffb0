/** A loaded design as the signals between its physical LUTs, registers and pads. */
import { range } from "../../../base/arrays";
import { pinsBySpeed } from "../../cad/lut-pins";
import { inputsOf, outputOf } from "../../cad/pack/packing";
import type { Bitstream } from "../../cya/bitstream";
import type { LogicMap } from "../../cya/variation/logic-map";
import { lutCopies, type Mapping } from "../../cya/variation/varied-design";
import { type NodeId, NONE } from "../../fabric/graph";
import type { PathTerms, PathTimer } from "../instrument/path-timer";
import type { TestHop, TestPath } from "../instrument/test-path";

/** A node without inputs is a register. Any other is a LUT, or an output pad. */
export interface PathNetwork {
  readonly lutSize: number;
  readonly nodes: number;
  /** By arc, which is one input of a node. An arc comes after all that lead to its start. */
  readonly from: readonly number[];
  readonly to: readonly number[];
}

/** Its arcs, from a register to a register. */
export type SignalPath = readonly number[];

export interface SignalGraph extends PathNetwork {
  /** By node. A flip-flop has one node where it launches, and one where it captures. */
  readonly roles: readonly ("launch" | "lut" | "capture")[];
  /** By arc. */
  readonly hops: readonly TestHop[];
  readonly lutInputs: readonly number[];
}

/** A LUT that the load has copied is a node for each copy. Constants start no path. */
export function signalGraphOf(
  bitstream: Bitstream,
  logic: LogicMap,
  mapping: Mapping,
): SignalGraph {
  const { timingGraph, netlist, architecture, lutPins } = bitstream;
  const copies = lutCopies(bitstream, logic, mapping);
  const elements = new Map(bitstream.packing.flat().map((one) => [outputOf(netlist, one), one]));
  const [fastestPin] = pinsBySpeed(architecture.delays.lutPins ?? [0]);
  const roles: SignalGraph["roles"][number][] = [];
  const [from, to, lutInputs]: number[][] = [[], [], []];
  const hops: TestHop[] = [];
  const numbers = new Map<string, number>();
  const nodeFor = (role: (typeof roles)[number], pin: NodeId): number => {
    const key = `${role} ${pin}`;
    if (!numbers.has(key)) numbers.set(key, roles.push(role) - 1);
    return numbers.get(key) as number;
  };

  timingGraph.from.forEach((net, arc) => {
    const [connection, vertex] = [timingGraph.connection[arc], timingGraph.to[arc]];
    const route =
      connection === NONE ? [mapping.lutPins[net]] : Array.from(mapping.paths[connection]);
    const source =
      logic.home[net] === NONE || logic.capture.has(net)
        ? nodeFor("launch", route[0])
        : numbers.get(`lut ${route[0]}`);
    if (source === undefined) return;
    const add = (target: number, hop: TestHop, input: number): void => {
      from.push(source);
      to.push(target);
      hops.push(hop);
      lutInputs.push(input);
    };
    const reader = logic.reader[vertex];
    const element = elements.get(reader);
    if (!element) return add(nodeFor("capture", route[route.length - 1]), { route, lut: NONE }, 0);
    const nth = inputsOf(netlist, element).indexOf(net);
    const input = lutPins && (element.lut === NONE ? fastestPin : lutPins[element.lut][nth]);
    for (const lut of [mapping.lutPins[reader], ...(copies.get(reader) ?? [])]) {
      const role = vertex === reader ? "lut" : "capture";
      add(nodeFor(role, lut), { route, lut, input }, input ?? nth);
    }
  });
  const { lutSize } = architecture.cluster;
  return { lutSize, nodes: roles.length, from, to, roles, hops, lutInputs };
}

/** An arc holds the LUT that it enters, and the register that it leaves. */
export function arcTermsOf(signals: SignalGraph, timer: PathTimer, arc: number): PathTerms {
  return timer.termsOf([signals.hops[arc]], "rise", {
    isLaunched: signals.roles[signals.from[arc]] === "launch",
    isCaptured: signals.roles[signals.to[arc]] === "capture",
  });
}

export function testPathOf({ hops }: SignalGraph, path: SignalPath): TestPath {
  return path.map((arc) => hops[arc]);
}

/** By node: the arcs that end there, or that start there. */
export function arcsByNode(network: PathNetwork, end: "from" | "to"): number[][] {
  const arcs = range(0, network.nodes).map((): number[] => []);
  network[end].forEach((node, arc) => arcs[node].push(arc));
  return arcs;
}
