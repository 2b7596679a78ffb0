import { IntList } from "../../../base/arrays";
import { Part, partOf } from "../../../formats/resource-name";
import { isWire, type NodeId } from "../../fabric/graph";
import type { NetId } from "../../netlist/netlist";
import type { BaseUsage } from "./base-usage";

/** A wire may itself be bad. */
const LENGTH_PRICE = 0.5;

/** Keeps the prices of a search at the risk that a repair finds a node bad or taken. */
export class RepairPrices {
  /** What the crowding of a spare wire would be if all repairs were as long as base paths, and spread evenly. */
  readonly meanCrowding: number;
  readonly perCrowding: number;
  private readonly changed = new IntList();

  /** `crowdingPrice` is that of a wire of mean crowding. */
  constructor(
    private readonly usage: BaseUsage,
    private readonly price: Float32Array,
    private readonly crowding: Float32Array,
    crowdingPrice: number,
  ) {
    const { graph, connections, paths } = usage.design;
    let openWires = 0;
    for (let node = 0; node < price.length; node++)
      if (usage.openPrice[node] < Infinity && isWire(graph, node)) openWires++;
    const meanPath = paths.items.length / connections.net.length || 0;
    this.meanCrowding = (paths.items.length * meanPath) / Math.max(1, openWires);
    this.perCrowding = crowdingPrice / (1 + this.meanCrowding);
    for (let node = 0; node < price.length; node++) this.reset(node);
  }

  /** Of a wire that no other net can take. */
  uncontested(wire: NodeId): number {
    return LENGTH_PRICE * this.usage.costs.base[wire];
  }

  /** Lets a net use its own base nodes. Its input pins are free where there are no spare ones. */
  open(net: NetId, own: { readonly wire?: number; readonly pin: number }): void {
    const { graph, architecture } = this.usage.design;
    const inputPrice = architecture.cluster.inputs.some(({ spare }) => spare) ? own.pin : 0;
    for (const node of this.usage.baseNodes(net)) {
      if (isWire(graph, node)) this.set(node, own.wire ?? this.uncontested(node));
      else this.set(node, partOf(graph.site[node]) === Part.input ? inputPrice : own.pin);
    }
  }

  /** Until `close`. */
  set(node: NodeId, price: number): void {
    this.price[node] = price;
    this.changed.push(node);
  }

  close(): void {
    for (const node of this.changed.view()) this.reset(node);
    this.changed.length = 0;
  }

  reset(node: NodeId): void {
    this.price[node] =
      LENGTH_PRICE * this.usage.openPrice[node] + this.perCrowding * this.crowding[node];
  }
}
