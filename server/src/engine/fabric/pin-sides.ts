import { Part, partOf, xOf, yOf } from "../../formats/resource-name";
import type { Side } from "./architecture";
import { isWire, nodeCount, type NodeId, type RoutingGraph } from "./graph";
import type { Grid } from "./grid";

/** Clockwise from the top. */
export const SIDES: readonly Side[] = ["top", "right", "bottom", "left"];

/** Those of the place (x, y). No channel runs outside the rim, or between two places of it. */
export function sidesWithChannels({ width, height }: Grid, x: number, y: number): Side[] {
  const [isInColumn, isInRow] = [x >= 1 && x <= width, y >= 1 && y <= height];
  const hasChannel = [
    isInColumn && y <= height,
    isInRow && x <= width,
    isInColumn && y >= 1,
    isInRow && x >= 1,
  ];
  return SIDES.filter((_, side) => hasChannel[side]);
}

export interface PinReach {
  /** By pin: one bit for each of `SIDES` on which it meets a wire, and how many wires it meets. */
  readonly sides: Uint8Array;
  readonly wires: Int32Array;
}

/** Works out from its switches where each pin is. */
export function pinReach(graph: RoutingGraph): PinReach {
  const { site, firstEdge, target } = graph;
  const reach = {
    sides: new Uint8Array(nodeCount(graph)),
    wires: new Int32Array(nodeCount(graph)),
  };
  const meet = (pin: NodeId, wire: NodeId): void => {
    const isHorizontal = partOf(site[wire]) === Part.horizontal;
    const isBeyond = isHorizontal
      ? yOf(site[wire]) >= yOf(site[pin])
      : xOf(site[wire]) >= xOf(site[pin]);
    reach.sides[pin] |= 1 << ((isHorizontal ? 0 : 1) + (isBeyond ? 0 : 2));
    reach.wires[pin]++;
  };
  for (let from = 0; from < nodeCount(graph); from++) {
    const fromWire = isWire(graph, from);
    for (
      let edge = fromWire ? graph.firstPinEdge[from] : firstEdge[from];
      edge < firstEdge[from + 1];
      edge++
    ) {
      if (fromWire) meet(target[edge], from);
      else if (isWire(graph, target[edge])) meet(from, target[edge]);
    }
  }
  return reach;
}

export function sidesIn(bits: number): Side[] {
  return SIDES.filter((_, at) => bits & (1 << at));
}
