/**
 * Each element of a filled block is tied to its own output pins, and a net that leaves on the far
 * side takes one wire more. So once the blocks are placed, the elements trade places.
 */
import type { InnerPin, InstanceId } from "../../fabric/blocks/block-graph";
import { NONE } from "../../fabric/graph";
import type { NetId } from "../../netlist/netlist";
import type { BlockDesign } from "../blocks/block-design";
import type { InsideBlocks } from "../blocks/filled-block";
import { exitAt, type Household, householdOf, withPlaces } from "../blocks/household";
import { fanoutOf } from "../connections";
import type { Placement } from "../design";
import { analyseTiming, criticalities } from "../timing/static-timing";
import type { ConnectionHops } from "./connection-hops";

const ROUNDS = 3;
/** In wires: what one wire of delay costs a connection on the critical path. */
const CRITICAL_WEIGHT = 8;
const CRITICALITY_EXPONENT = 16;
const LEAST_GAIN = 1e-6;

export class Facing {
  /** By block. */
  private readonly households: readonly Household[];
  /** By net: the pin by which it now leaves. */
  private readonly exitPin: Int32Array;
  /** By connection: the step between its blocks, and what a second of its delay costs in wires. */
  private readonly step: Int32Array;
  private readonly weight: Float64Array;

  constructor(
    private readonly design: BlockDesign,
    private readonly hops: ConnectionHops,
  ) {
    this.households = design.inside.blocks.map((_, block) => householdOf(design, block));
    this.exitPin = design.inside.exitPin.slice();
    this.step = new Int32Array(design.connections.net.length);
    this.weight = new Float64Array(this.step.length);
  }

  /** By net: its pin, or `NONE` if its element can still move. */
  settledExits(): Int32Array {
    const pins = this.exitPin.slice();
    for (const { tenants } of this.households)
      for (const { places, leaving } of tenants)
        if (places.length > 1) for (const { net } of leaving) pins[net] = NONE;
    return pins;
  }

  /** `x` and `y` are the middles of the blocks. */
  turnTowardsSinks({ x, y }: Pick<Placement, "x" | "y">): InsideBlocks {
    const { connections, inside } = this.design;
    connections.sink.forEach((sink, at) => {
      const driver = connections.driver[connections.net[at]];
      this.step[at] = this.hops.tables.step(x[sink] - x[driver], y[sink] - y[driver]);
    });
    for (let round = 0; round < ROUNDS; round++) {
      this.reweigh();
      for (const household of this.households) this.trade(household);
    }
    return withPlaces(inside, this.households);
  }

  private reweigh(): void {
    const { design, weight, step, hops } = this;
    const { seconds, unit } = hops.tables;
    const delays = weight.map((_, at) =>
      hops.isLink[at]
        ? 0
        : seconds[hops.baseOf(at, this.exitPin[design.connections.net[at]]) + step[at]],
    );
    // What was critical must not lose its pin in the next round.
    criticalities(analyseTiming(design.timingGraph, delays)).forEach((value, at) => {
      weight[at] = Math.max(weight[at], (CRITICAL_WEIGHT * value ** CRITICALITY_EXPONENT) / unit);
    });
  }

  /** Swaps two tenants, or moves one to a vacant place, for as long as that gains. */
  private trade(household: Household): void {
    const { tenants, places } = household;
    const costs = tenants.map((tenant) => {
      const byPlace = new Map<InstanceId, number>();
      for (const place of tenant.places) {
        let cost = 0;
        for (const { net, output } of tenant.leaving)
          cost += this.costOf(net, exitAt(household, tenant, output, place));
        byPlace.set(place, cost);
      }
      return byPlace;
    });
    const rise = (tenant: number, place: InstanceId): number =>
      tenant === NONE
        ? 0
        : (costs[tenant].get(place) ?? Infinity) - (costs[tenant].get(places[tenant]) ?? 0);
    for (let hasGained = true; hasGained;) {
      hasGained = false;
      tenants.forEach((tenant, one) => {
        for (const place of tenant.places) {
          const other = places.indexOf(place);
          if (!(rise(one, place) + rise(other, places[one]) < -LEAST_GAIN)) continue;
          if (other !== NONE) places[other] = places[one];
          places[one] = place;
          hasGained = true;
        }
      });
    }
    tenants.forEach((tenant, at) => {
      for (const { net, output } of tenant.leaving)
        this.exitPin[net] = exitAt(household, tenant, output, places[at]);
    });
  }

  /** The sinks of a net share their first wires, so each counts for less the more there are. */
  private costOf(net: NetId, exit: InnerPin): number {
    const { connections } = this.design;
    const { wires, seconds } = this.hops.tables;
    const share = 1 / Math.sqrt(fanoutOf(connections, net));
    let cost = 0;
    for (let at = connections.first[net]; at < connections.first[net + 1]; at++) {
      const hop = this.hops.baseOf(at, exit) + this.step[at];
      cost += share * wires[hop] + this.weight[at] * seconds[hop];
    }
    return cost;
  }
}
