/** Section III-C of DeHon and Mehta (2013): at a low supply, threshold variation stops some multiplexers. */
import type { Site } from "../../formats/resource-name";
import { type Conditions, DeviceModel, noShifts } from "../device/device-model";
import type { Architecture } from "../fabric/architecture";
import type { Chip } from "./chip";
import { ChipVariation } from "./variation";

/** The thresholds are those that the same chip has when it is timed. */
export function withThresholdFailures(
  chip: Chip,
  architecture: Architecture,
  conditions: Conditions,
  { seed, number }: { readonly seed: number; readonly number: number },
): Chip {
  const { cluster, sigma } = new DeviceModel(architecture, conditions);
  const variation = new ChipVariation({ sigma, seed }, number);
  const shifts = noShifts(cluster.elementTransistors);
  const known = new Map<Site, readonly number[]>();
  const failedAt = (site: Site): readonly number[] => {
    let failed = known.get(site);
    if (!failed) {
      variation.fill({ kind: "lut", site }, cluster.elementTransistors, shifts);
      known.set(site, (failed = cluster.failedMultiplexers(shifts)));
    }
    return failed;
  };
  return {
    kinds: [...new Set([...chip.kinds, "lut-mux" as const])],
    isBad: (resource, area) =>
      (resource.kind === "lut-mux" && failedAt(resource.site).includes(resource.index)) ||
      (chip.kinds.includes(resource.kind) && chip.isBad(resource, area)),
  };
}
