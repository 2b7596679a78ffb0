/** How slow each tile of one chip is, for a placement and a route that keep off its slow regions. */
import { xOf, yOf } from "../../formats/resource-name";
import type { RoutingGraph } from "../fabric/graph";
import type { Grid } from "../fabric/grid";

/** Factors are by place, rim included and column after column. Over the core their mean is 1. */
export function placeIndex({ height }: Grid, x: number, y: number): number {
  return x * (height + 2) + y;
}

export class SlowTiles {
  /** By corner of a place: the sum of all factors below it and to its left. */
  private readonly sums: Float64Array;
  private readonly stride: number;

  /** `logic` is the delay that a signal spends in a cluster, in seconds. */
  constructor(
    private readonly grid: Grid,
    private readonly factors: Float64Array,
    private readonly logic: number,
  ) {
    const stride = (this.stride = grid.height + 3);
    const sums = (this.sums = new Float64Array((grid.width + 3) * stride));
    for (let x = 0; x < grid.width + 2; x++)
      for (let y = 0, column = 0; y < grid.height + 2; y++) {
        column += factors[placeIndex(grid, x, y)];
        sums[(x + 1) * stride + y + 1] = sums[x * stride + y + 1] + column;
      }
  }

  /** Wires are as slow as the box between their ends, and each end bears half of its logic's excess. */
  stretched(seconds: number, x1: number, y1: number, x2: number, y2: number): number {
    const { sums, stride, factors, grid } = this;
    const left = Math.min(x1, x2) * stride;
    const right = (Math.max(x1, x2) + 1) * stride;
    const bottom = Math.min(y1, y2);
    const top = Math.max(y1, y2) + 1;
    const total = sums[right + top] - sums[right + bottom] - sums[left + top] + sums[left + bottom];
    const box = total / ((Math.abs(x1 - x2) + 1) * (top - bottom));
    const ends = (factors[placeIndex(grid, x1, y1)] + factors[placeIndex(grid, x2, y2)]) / 2;
    return Math.max(0, seconds * box + this.logic * (ends - 1));
  }
}

/** A wire is as slow as its middle, since either end may drive it. */
export function slowedNodeDelays(
  graph: RoutingGraph,
  delays: Float32Array,
  factors: Float64Array,
): Float32Array {
  return delays.map((delay, node) => {
    const x = (xOf(graph.site[node]) + graph.xHigh[node] + 1) >> 1;
    const y = (yOf(graph.site[node]) + graph.yHigh[node] + 1) >> 1;
    return delay * (factors[placeIndex(graph.grid, x, y)] ?? 1);
  });
}
