/** The chips that a process or a delay map describes. */
import { range } from "../../base/arrays";
import type { Batch } from "../../base/batches";
import { valueOrThrow } from "../../base/diagnostic";
import type { Source } from "../../base/source";
import type { RoutedDesign } from "../../engine/cad/design";
import type { ScaledChips } from "../../engine/chip/delay-scale";
import { type MeasuredChip, measuredChips } from "../../engine/chip/measured-chips";
import { ProcessModel } from "../../engine/chip/process-model";
import { parseDelays } from "../../formats/delays/delays";
import { Findings } from "../../formats/findings";
import { processNamed } from "../../formats/process/process";
import type { Settings } from "../../formats/project/settings";
import type { FileAccess } from "../analysis";

export type SpatialSettings = Pick<Settings, "process" | "delays" | "chipSeed">;
type Fabric = Pick<RoutedDesign, "architecture" | "graph">;

/** Nothing if the process says nothing of variation, or a delay map takes its place. */
export function processModelOf(
  { process, delays }: SpatialSettings,
  { graph }: Fabric,
  files: Pick<FileAccess, "read">,
): ProcessModel | undefined {
  if (process === undefined || delays !== undefined) return undefined;
  const { variation } = processNamed(process, (path) => files.read(path));
  return variation && new ProcessModel(variation, graph.grid);
}

export function readDelayMap(source: Source, fabric: Fabric): MeasuredChip[] {
  const findings = new Findings(source);
  const chips = measuredChips(findings, fabric, parseDelays(findings).readings);
  return valueOrThrow(findings.checked(chips));
}

/** Those of a delay map are numbered in the order of their first rows. */
export function scaledChipsOf(
  settings: SpatialSettings,
  fabric: Fabric,
  files: Pick<FileAccess, "read">,
): ScaledChips | undefined {
  if (settings.delays !== undefined) {
    const chips = readDelayMap(files.read(settings.delays), fabric);
    return { count: chips.length, scaleOf: (chip) => chips[chip].scale };
  }
  const model = processModelOf(settings, fabric, files);
  return model && { scaleOf: (chip) => model.chip(settings.chipSeed, chip) };
}

/** A delay map has only so many. */
export function chipsAmong({ start, end }: Batch, scaled?: ScaledChips): number[] {
  return range(start, Math.min(end, scaled?.count ?? end));
}
