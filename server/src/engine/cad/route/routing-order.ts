import { range } from "../../../base/arrays";
import type { NetId } from "../../netlist/netlist";
import { fanoutOf } from "../connections";
import type { PlacedDesign } from "../design";
import { sweepKeys } from "../sweep-order";

/** The nets that have connections, the largest first. */
export function routingOrder({ connections, placement }: PlacedDesign): NetId[] {
  const { driver } = connections;
  const { keys } = sweepKeys(placement);
  return range(0, driver.length)
    .filter((net) => fanoutOf(connections, net) > 0)
    .sort(
      (a, b) =>
        fanoutOf(connections, b) - fanoutOf(connections, a) || keys[driver[a]] - keys[driver[b]],
    );
}
