import { range } from "../../../base/arrays";
import type { ConnectionId } from "../../cad/connections";
import { Maze } from "../../cad/route/maze";
import { isWire, type NodeId } from "../../fabric/graph";
import type { NetId } from "../../netlist/netlist";
import type { Path } from "./alternatives";
import type { BaseUsage } from "./base-usage";
import { RepairPrices } from "./repair-prices";

/** A later tree is seldom needed, so it goes less far out of its way than a first one. */
const CROWDING_PRICE = 2;
const OWN_PRICE = { wire: 12, pin: 4 };
export const PATIENCE = 10;
const CALM_SEARCH = 100;
/** A repair programs its whole path, so sharing a trunk with other sinks is not quite free. */
const UPSTREAM_SHARE = 0.5;
/** What an earlier tree has used may be the very thing that is broken. */
const REUSE_PRICE = { wire: 3, pin: 0.5 };

/** Grows the later trees of one net, away from the wires that the first trees crowd. */
export class TreeGrower {
  private readonly maze: Maze;
  private readonly prices: RepairPrices;

  constructor(
    private readonly usage: BaseUsage,
    crowding: Float32Array,
  ) {
    this.maze = new Maze(usage.design.graph);
    this.prices = new RepairPrices(usage, this.maze.price, crowding, CROWDING_PRICE);
  }

  open(net: NetId): void {
    this.prices.open(net, OWN_PRICE);
  }

  shut(nodes: Iterable<NodeId>): void {
    for (const node of nodes) this.prices.set(node, Infinity);
  }

  close(): void {
    this.prices.close();
  }

  /** A path for each of the connections, in their order; empty where there is none. */
  grow(net: NetId, connections: readonly ConnectionId[], greed: number): Path[] {
    const { usage, maze } = this;
    const { urgency } = usage;
    const pins = usage.startPins(net);
    const tree: Path[] = connections.map(() => []);
    maze.clearTree();
    const order = range(0, connections.length).sort(
      (a, b) => urgency[connections[b]] - urgency[connections[a]],
    );
    for (const at of order) {
      const search = (from: readonly NodeId[]): NodeId[] | undefined =>
        maze.findPath({
          sink: usage.sinkOf(connections[at]),
          pins: from,
          criticality: urgency[connections[at]],
          greed,
          patience: PATIENCE,
          hurriesAfter: CALM_SEARCH,
        });
      // Each further pin would take another vacant LUT, so the tree keeps to its first if it can.
      tree[at] = (maze.tree.length > 0 && search([])) || search(pins) || [];
      maze.addToTree(tree[at]);
      let upstream = 0;
      for (const node of tree[at])
        maze.treePrice[node] = upstream += UPSTREAM_SHARE * maze.price[node];
    }
    return tree;
  }

  discourage(tree: readonly Path[]): void {
    const { maze, prices } = this;
    const { graph } = this.usage.design;
    const seen = new Set<NodeId>();
    for (const path of tree) for (const node of path) seen.add(node);
    for (const node of seen)
      prices.set(node, maze.price[node] + REUSE_PRICE[isWire(graph, node) ? "wire" : "pin"]);
  }
}
