/** What the connections that can have no alternative cost in yield. */
import { count, levelText, percent } from "../../base/wording";
import { basePath, type RoutedDesign } from "../../engine/cad/design";
import { directLinksOf } from "../../engine/cad/place/chains";
import { type DefectLevel, defectProbability } from "../../engine/chip/chip";
import { Exposure } from "../../engine/chip/exposure";
import { NONE } from "../../engine/fabric/graph";
import type { DefectKind } from "../../formats/resource-name";
import type { YieldReport } from "../../protocol/reports";

/** Nothing for a design without any. Defects are taken to be independent. */
export function directLinkReport(
  design: RoutedDesign,
  kinds: readonly DefectKind[],
  levels: readonly DefectLevel[],
): YieldReport["directLinks"] {
  const links = directLinksOf(design);
  if (links.length === 0) return undefined;
  const exposure = new Exposure(design.graph, kinds);
  const areas: number[] = [];
  for (const link of links)
    basePath(design, link).forEach((node, step, path) =>
      exposure.visitStep(path[step - 1] ?? NONE, node, (_, area) => areas.push(area) < 0),
    );
  const yieldAt = (level: DefectLevel): number =>
    areas.reduce((product, area) => product * (1 - defectProbability(level, area)), 1);
  return { count: links.length, levels, yields: levels.map(yieldAt) };
}

export function directLinkNotes({ directLinks }: YieldReport): string[] {
  if (!directLinks) return [];
  const limits = directLinks.yields.map(
    (share, at) => `${percent(share)} at ${levelText(directLinks.levels[at])}`,
  );
  return [
    `The design has ${count(directLinks.count, "direct link")} between blocks, such as carries, which can have no alternative. They alone limit the yield to ${limits.join(", ")}.`,
  ];
}
