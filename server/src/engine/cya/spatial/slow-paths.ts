/** The slowest paths of a design on one chip, through its whole timing graph. */
import { largest, range } from "../../../base/arrays";
import { Memo } from "../../../base/memo";
import { groupByKey, rowOf, type Rows } from "../../../base/rows";
import type { TimingGraph } from "../../cad/timing/timing-graph";
import type { Mapping, VariedDesign } from "../variation/varied-design";

export interface SlowPath {
  /** From its start. */
  readonly arcs: readonly number[];
  readonly delay: number;
}

const ARCS_INTO = new Memo<Rows>();

/** A path that is being followed backwards from its end. */
interface Tail {
  readonly vertex: number;
  readonly delay: number;
  readonly arc?: number;
  readonly rest?: Tail;
}

export class SlowPaths {
  private readonly graph: TimingGraph;
  private readonly delays: Float64Array;
  private readonly arrival: Float64Array;

  constructor(design: VariedDesign, mapping: Mapping) {
    const { from, to, launch } = (this.graph = design.bitstream.timingGraph);
    const delays = (this.delays = design.arcDelays(mapping));
    const arrival = (this.arrival = launch.map((time) => time * design.slowdown));
    for (let arc = 0; arc < from.length; arc++)
      arrival[to[arc]] = Math.max(arrival[to[arc]], arrival[from[arc]] + delays[arc]);
  }

  /** The slowest first. */
  slowest(count: number): SlowPath[] {
    const found: SlowPath[] = [];
    this.walk(-Infinity, (start, delay) => {
      const arcs: number[] = [];
      for (let tail: Tail | undefined = start; tail?.arc !== undefined; tail = tail.rest)
        arcs.push(tail.arc);
      found.push({ arcs, delay });
      found.sort((a, b) => b.delay - a.delay).splice(count);
      // Rounding must not let the many paths of equal delay displace each other.
      return found.length < count ? -Infinity : found[count - 1].delay * (1 + 1e-12);
    });
    return found;
  }

  /** How many take more than a share of the longest delay, up to `most`. */
  countAbove(share: number, most: number): number {
    const least = share * largest(this.arrival);
    let count = 0;
    this.walk(least, () => (++count < most ? least : Infinity));
    return count;
  }

  /** Visits the paths that are slower than `least`. The visitor returns a new such bound. */
  private walk(least: number, visit: (start: Tail, delay: number) => number): void {
    const { graph, delays, arrival } = this;
    const into = ARCS_INTO.get(graph, "", () => groupByKey(graph.to, arrival.length));
    const leadsOn = new Uint8Array(arrival.length);
    for (const vertex of graph.from) leadsOn[vertex] = 1;
    const longest = ({ vertex, delay }: Tail): number => arrival[vertex] + delay;
    const slowestLast = (tails: Tail[]): Tail[] => tails.sort((a, b) => longest(a) - longest(b));
    const stack = slowestLast(
      range(0, arrival.length)
        .filter((vertex) => !leadsOn[vertex] && into.starts[vertex] < into.starts[vertex + 1])
        .map((vertex) => ({ vertex, delay: 0 })),
    );
    for (let rest = stack.pop(); rest; rest = stack.pop()) {
      if (!(longest(rest) > least)) continue;
      const { vertex, delay } = rest;
      const longer = Array.from(rowOf(into, vertex), (arc) => ({
        vertex: graph.from[arc],
        delay: delay + delays[arc],
        arc,
        rest,
      }));
      if (longer.length === 0) least = visit(rest, longest(rest));
      for (const tail of slowestLast(longer)) stack.push(tail);
    }
  }
}
