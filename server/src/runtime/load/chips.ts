/** The chips that a design's settings describe. */
import type { YieldConditions } from "../../analyses/yield/simulator";
import type { Checked } from "../../base/diagnostic";
import type { Source } from "../../base/source";
import { levelText } from "../../base/wording";
import { type DefectLevel, type DefectModel, simulatedChip } from "../../engine/chip/chip";
import { listDefects, resolveDefects } from "../../engine/chip/defect-map";
import type { RoutingGraph } from "../../engine/fabric/graph";
import { parseDefects, writeDefects } from "../../formats/defects/defects";
import { Findings } from "../../formats/findings";
import { DEFAULT_RATE, type Settings } from "../../formats/project/settings";
import { DEFECT_KINDS, type Resource } from "../../formats/resource-name";

export function defectLevel({ rate, density }: Settings): DefectLevel {
  return density === undefined ? { rate: rate ?? DEFAULT_RATE } : { density };
}

export function defectModel(settings: Settings): DefectModel {
  const kinds = DEFECT_KINDS.filter((kind) => settings.kinds.includes(kind));
  return { level: defectLevel(settings), kinds, seed: settings.chipSeed };
}

/** None, then 1, 2, 4 and so on, up to all that are stored. */
export function defaultUses(limit: number): number[] {
  const uses = [0];
  for (let use = 1; use < 2 * limit; use *= 2) uses.push(Math.min(use, limit));
  return uses;
}

export function yieldStudy(
  settings: Settings,
  uses: readonly number[],
  levels = [defectLevel(settings)],
): YieldConditions {
  const { kinds, seed } = defectModel(settings);
  return { levels, uses, kinds, seed };
}

export function readDefectMap(source: Source, graph: RoutingGraph): Checked<Resource[]> {
  const findings = new Findings(source);
  return findings.checked(
    resolveDefects(findings, graph, parseDefects(findings)).map(({ resource }) => resource),
  );
}

/** A simulated chip as the text of a defect map. */
export function defectMapOf(
  graph: RoutingGraph,
  model: DefectModel,
  chip: number,
): { defects: Resource[]; text: string } {
  const { grid, tracks } = graph;
  const defects = listDefects(graph, simulatedChip(model, chip));
  const text = writeDefects(defects, [
    `Chip ${chip} of seed ${model.seed}, at ${levelText(model.level)} for ${model.kinds.join(", ")}`,
    `${grid.width} by ${grid.height} tiles with ${tracks.base + tracks.reserved} tracks`,
  ]);
  return { defects, text };
}
