/**
 * Yu, Xu and Leong (2011), Section IV-B: a multiplexer lets elements 2i and 2i + 1 of a cluster
 * change places behind their output pins, so no route changes.
 */
import { sum } from "../../../base/arrays";
import { indexOf, Part, siteAt, xOf, yOf } from "../../../formats/resource-name";
import {
  hasLut,
  isReserved,
  nodeAt,
  type NodeId,
  NONE,
  type RoutingGraph,
} from "../../fabric/graph";
import { type NetId, NO_NET } from "../../netlist/netlist";
import { type Mapping, VariedDesign } from "../variation/varied-design";
import { SlowPaths } from "./slow-paths";

/** An element on a path, and the part of it that the path runs through. */
export interface PathElement {
  readonly pin: NodeId;
  readonly part: "lut" | "lutAndSetup" | "clockToOutput";
}

export interface Swapped {
  /** By output pin: the pin of the LUT that now drives it. */
  readonly lutOf: ReadonlyMap<NodeId, NodeId>;
  readonly period: number;
  readonly trials: number;
}

function partnerOf(graph: RoutingGraph, pin: NodeId): NodeId {
  const site = graph.site[pin];
  const partner = nodeAt(graph, siteAt(Part.output, xOf(site), yOf(site), indexOf(site) ^ 1));
  return partner !== NONE && hasLut(graph, partner) && !isReserved(graph, partner) ? partner : NONE;
}

/** Along a path, given as arcs of the timing graph. */
export function elementsOn(
  { bitstream, logic }: VariedDesign,
  arcs: readonly number[],
): PathElement[] {
  const { from, to } = bitstream.timingGraph;
  const element = (net: NetId, ifClocked: PathElement["part"]): PathElement[] =>
    net === NO_NET || (logic.home[net] ?? NONE) === NONE
      ? []
      : [{ pin: logic.home[net], part: logic.capture.has(net) ? ifClocked : "lut" }];
  return [
    ...arcs.slice(0, 1).flatMap((arc) => element(from[arc], "clockToOutput")),
    ...arcs.flatMap((arc) => element(logic.reader[to[arc]], "lutAndSetup")),
  ];
}

/** Those whose partner is not on the path too. */
function swappable(graph: RoutingGraph, elements: readonly PathElement[]): PathElement[] {
  const pins = new Set(elements.map(({ pin }) => pin));
  return elements.filter(({ pin }) => {
    const partner = partnerOf(graph, pin);
    return partner !== NONE && !pins.has(partner);
  });
}

/** Of the slowest path: logic's share of its delay, times the share of that logic which can swap. */
export function swapCoverage(design: VariedDesign, base: Mapping): number {
  const [path] = new SlowPaths(design, base).slowest(1);
  if (!path?.delay) return 0;
  const elements = swappable(design.bitstream.graph, elementsOn(design, path.arcs));
  return (design.slowdown * sum(elements.map(({ part }) => design.logic.parts[part]))) / path.delay;
}

/**
 * Times each element of the chip's slowest path against its partner, and keeps a swap to a faster
 * one unless the whole design is then slower. When another path becomes the slowest, it goes on there.
 */
export function swapNeighbours(design: VariedDesign, base: Mapping): Swapped {
  const { bitstream, logic, chip, slowdown } = design;
  const { graph } = bitstream;
  const withLuts = (lutOf: ReadonlyMap<NodeId, NodeId>): VariedDesign =>
    new VariedDesign(bitstream, logic, chip.withLutsMoved(lutOf), slowdown);
  const tried = new Set<NodeId>();
  let best = { lutOf: new Map<NodeId, NodeId>(), period: design.period(base) };
  for (let before = -1; tried.size > before;) {
    before = tried.size;
    const [path] = new SlowPaths(withLuts(best.lutOf), base).slowest(1);
    for (const { pin, part } of swappable(graph, elementsOn(design, path?.arcs ?? []))) {
      if (tried.has(pin)) continue;
      const partner = partnerOf(graph, pin);
      tried.add(pin).add(partner);
      if (!(chip.element(partner)[part] < chip.element(pin)[part])) continue;
      const lutOf = new Map(best.lutOf).set(pin, partner).set(partner, pin);
      const period = withLuts(lutOf).period(base);
      if (period <= best.period) best = { lutOf, period };
    }
  }
  return { ...best, trials: tried.size };
}
