import type { Progress } from "../../base/progress";
import type { Bitstream } from "../../engine/cya/bitstream";
import type { Settings } from "../../formats/project/settings";
import { defectModel } from "../chips";
import { BaseTargets, brokenNets } from "./base-targets";

/** By net: the share of the first chips on which it needs repair. */
export function repairShares(
  bitstream: Bitstream,
  settings: Settings,
  chips: number,
  progress: Progress,
): number[] {
  const model = defectModel(settings);
  const targets = new BaseTargets(bitstream, model.kinds, model.level, model.clustering);
  const counts = new Int32Array(bitstream.connections.driver.length);
  for (let chip = 0; chip < chips; chip++) {
    progress(chip / chips);
    for (const net of brokenNets(targets.hitsOn(model.seed, chip), model.level)) counts[net]++;
  }
  return Array.from(counts, (count) => count / chips);
}
