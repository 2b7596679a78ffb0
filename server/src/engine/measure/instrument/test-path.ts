/** A path between two registers, as a tester configures it. A pad counts as a register. */
import { lutBehind, siteName } from "../../../formats/resource-name";
import { hasLut, type NodeId, nodeName, NONE, type RoutingGraph } from "../../fabric/graph";

/** From one logic element or pad to the next. A LUT is known by the output pin that it is tied to. */
export interface TestHop {
  /** An output pin, its wires and an input pin. Within a cluster, the output pin alone. */
  readonly route: readonly NodeId[];
  /** `NONE` where it ends at a pad. */
  readonly lut: NodeId;
  /** The pin of that LUT, where that matters. */
  readonly input?: number;
  /** The levels of the LUT's other inputs, as bits. Without them it is timed at its slowest. */
  readonly others?: number;
}

/** It starts at the register behind its first pin, and ends at the one behind its last LUT. */
export type TestPath = readonly TestHop[];

const SIGNAL_EDGES = ["rise", "fall"] as const;
export type SignalEdge = (typeof SIGNAL_EDGES)[number];

export function lutName(graph: RoutingGraph, outputPin: NodeId): string {
  return siteName(lutBehind(graph.site[outputPin]));
}

export function registerName(graph: RoutingGraph, outputPin: NodeId): string {
  return hasLut(graph, outputPin) ? `${lutName(graph, outputPin)}.ff` : nodeName(graph, outputPin);
}

/** As a plan spells it: `x1y1.lut0.ff x1y1.h3 x2y1.in4 x2y1.lut2 x2y1.lut1.in0@5`. */
export function testPathText(graph: RoutingGraph, path: TestPath): string {
  const words = [registerName(graph, path[0].route[0])];
  for (const { route, lut, input, others } of path) {
    for (const node of route.slice(1)) words.push(nodeName(graph, node));
    if (lut !== NONE)
      words.push(lutName(graph, lut) + (others === undefined ? "" : `.in${input}@${others}`));
  }
  return words.join(" ");
}
