/** A chip to and from the text of its defect map. */
import type { Checked } from "../../base/diagnostic";
import type { Source } from "../../base/source";
import { levelText } from "../../base/wording";
import type { RoutedDesign } from "../../engine/cad/design";
import { type DefectModel, simulatedChip } from "../../engine/chip/chip";
import { listDefects, resolveDefects } from "../../engine/chip/defect-map";
import type { RoutingGraph } from "../../engine/fabric/graph";
import { parseDefects, writeDefects } from "../../formats/defects/defects";
import { Findings } from "../../formats/findings";
import type { Resource } from "../../formats/resource-name";

export function readDefectMap(source: Source, design: RoutedDesign): Checked<Resource[]> {
  const findings = new Findings(source);
  return findings.checked(
    resolveDefects(findings, design, parseDefects(findings)).map(({ resource }) => resource),
  );
}

/** A simulated chip as the text of a defect map. */
export function defectMapOf(
  graph: RoutingGraph,
  model: DefectModel,
  chip: number,
  lutSize?: number,
): { defects: Resource[]; text: string } {
  const { grid, tracks } = graph;
  const defects = listDefects(graph, simulatedChip(model, chip), lutSize);
  const text = writeDefects(defects, [
    `Chip ${chip} of seed ${model.seed}, at ${levelText(model.level)} for ${model.kinds.join(", ")}`,
    `${grid.width} by ${grid.height} tiles with ${tracks.base + tracks.reserved} tracks`,
  ]);
  return { defects, text };
}
