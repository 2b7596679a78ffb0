import { IntList, sharedArray, sharedCopy } from "../../base/arrays";
import { groupByKey } from "../../base/rows";
import { Part, partOf, type Site, xOf, yOf } from "../../formats/resource-name";
import type { Switch } from "./architecture";
import type { NodeId, RoutingGraph, Tracks } from "./graph";
import type { Grid } from "./grid";

/** Of the edges inside a tile, which stand for no hardware. */
export const FREE_SWITCH: Switch = {
  buffered: true,
  resistance: 0,
  inputCapacitance: 0,
  outputCapacitance: 0,
  delay: 0,
};

const DIGIT_BITS = 11;
const DIGITS = 1 << DIGIT_BITS;
const SIGN_BIT = 1 << 31;

export interface NodeDetails {
  readonly xHigh?: number;
  readonly yHigh?: number;
  readonly flags?: number;
  readonly resistance?: number;
  readonly capacitance?: number;
}

/** Collects nodes and edges in any order. Nodes keep the order in which they were added. */
export class GraphBuilder {
  private readonly site: number[] = [];
  private readonly xHigh: number[] = [];
  private readonly yHigh: number[] = [];
  private readonly flags: number[] = [];
  private readonly resistance: number[] = [];
  private readonly capacitance: number[] = [];
  private readonly edgeFrom = new IntList();
  /** The target, with the switch type in the low byte. */
  private readonly edgeTo = new IntList();

  /** Starts with every node and edge of a graph, as they are. */
  static copying(graph: RoutingGraph): GraphBuilder {
    const { xHigh, yHigh, flags, resistance, capacitance } = graph;
    const builder = new GraphBuilder();
    graph.site.forEach((site, node) => {
      builder.addNode(site, {
        xHigh: xHigh[node],
        yHigh: yHigh[node],
        flags: flags[node],
        resistance: resistance[node],
        capacitance: capacitance[node],
      });
      for (let edge = graph.firstEdge[node]; edge < graph.firstEdge[node + 1]; edge++)
        builder.addEdge(node, graph.target[edge], graph.switchType[edge]);
    });
    return builder;
  }

  addNode(site: Site, details: NodeDetails = {}): NodeId {
    this.xHigh.push(details.xHigh ?? xOf(site));
    this.yHigh.push(details.yHigh ?? yOf(site));
    this.flags.push(details.flags ?? 0);
    this.resistance.push(details.resistance ?? 0);
    this.capacitance.push(details.capacitance ?? 0);
    return this.site.push(site) - 1;
  }

  addEdge(from: NodeId, to: NodeId, switchType: number): void {
    this.edgeFrom.push(from);
    this.edgeTo.push((to << 8) | switchType);
  }

  addCapacitance(node: NodeId, farads: number): void {
    this.capacitance[node] += farads;
  }

  /** Uses the builder up. */
  finish(grid: Grid, tracks: Tracks, switches: readonly Switch[]): RoutingGraph {
    const site = sharedCopy(Int32Array, this.site);
    return {
      grid,
      tracks,
      switches,
      site,
      xHigh: sharedCopy(Int16Array, this.xHigh),
      yHigh: sharedCopy(Int16Array, this.yHigh),
      flags: sharedCopy(Uint8Array, this.flags),
      resistance: sharedCopy(Float32Array, this.resistance),
      capacitance: sharedCopy(Float32Array, this.capacitance),
      ...this.sortEdges(site),
      bySite: orderBySite(site),
    };
  }

  private sortEdges(
    site: Int32Array,
  ): Pick<RoutingGraph, "firstEdge" | "firstPinEdge" | "target" | "switchType"> {
    const run = this.edgeFrom.view();
    const to = this.edgeTo.view();
    // Each node has two runs of edges: to other nodes, then to input pins.
    const next = new Int32Array(2 * site.length + 1);
    for (let edge = 0; edge < run.length; edge++) {
      run[edge] = 2 * run[edge] + (partOf(site[to[edge] >>> 8]) === Part.input ? 1 : 0);
      next[run[edge] + 1]++;
    }
    for (let at = 1; at < next.length; at++) next[at] += next[at - 1];

    const firstEdge = sharedArray(Int32Array, site.length + 1);
    const firstPinEdge = sharedArray(Int32Array, site.length);
    for (let node = 0; node < site.length; node++) {
      firstPinEdge[node] = next[2 * node + 1];
      firstEdge[node + 1] = next[2 * node + 2];
    }
    const target = sharedArray(Int32Array, run.length);
    const switchType = sharedArray(Uint8Array, run.length);
    for (let edge = 0; edge < run.length; edge++) {
      const place = next[run[edge]]++;
      target[place] = to[edge] >>> 8;
      switchType[place] = to[edge] & 0xff;
    }
    return { firstEdge, firstPinEdge, target, switchType };
  }
}

/** A radix sort, from the lowest digit of each site to the highest. */
function orderBySite(site: Int32Array): Int32Array {
  const order = sharedArray(Int32Array, site.length);
  for (let node = 0; node < order.length; node++) order[node] = node;
  const digits = new Int32Array(site.length);
  for (let shift = 0; shift < 32; shift += DIGIT_BITS) {
    const before = order.slice();
    for (let at = 0; at < digits.length; at++)
      digits[at] = ((site[before[at]] ^ SIGN_BIT) >>> shift) & (DIGITS - 1);
    const { items } = groupByKey(digits, DIGITS);
    for (let at = 0; at < order.length; at++) order[at] = before[items[at]];
  }
  return order;
}
