/** A project's spares: the estimate as a hover, and a confirmed plan as changes to its files. */
import { findNodeAtOffset, getNodePath, modify } from "jsonc-parser";
import { defectModel } from "../../../analyses/chips";
import { estimateText, sparesText } from "../../../analyses/plan/spares/figures";
import type { Source } from "../../../base/source";
import { levelText, percent } from "../../../base/wording";
import type { Rewrite } from "../../../engine/plan/rewrite";
import { SpareEstimator } from "../../../engine/plan/spares/estimate";
import { clusterCounts } from "../../../engine/plan/spares/spare-counts";
import type { LiveResults } from "../../../runtime/live/results";
import { jsonRootOf } from "../support/json-shape";

export function isAtSpareSetting(project: Source, offset: number): boolean {
  const root = jsonRootOf(project);
  const node = root && findNodeAtOffset(root, offset, true);
  return node !== undefined && ["reserved", "targetYield"].includes(String(getNodePath(node)[0]));
}

export function describeSpares({ design, settings, estimate }: LiveResults): string[] {
  const defects = defectModel(settings);
  const estimator = new SpareEstimator(design, defects);
  const present = {
    tracks: design.graph.tracks.reserved,
    ...clusterCounts(design.architecture, true),
  };
  const simulated = estimate
    ? ` Of the simulated chips, ${percent(estimate.point.yield)} load.`
    : "";
  const now = `With ${sparesText(present)}, the closed form gives a yield of **${estimateText(estimator.yieldWith(present))}** at ${levelText(defects.level)}.${simulated}`;
  const { targetYield } = settings;
  if (targetYield === undefined) return [now];
  const cheapest = estimator.cheapest(targetYield, { tracks: 0, pins: 0, luts: 0 }, estimator.most);
  const needs = cheapest
    ? `takes **${sparesText(cheapest)}**`
    : `is out of reach with ${sparesText(estimator.most)}`;
  return [
    now,
    `By the same form, ${percent(targetYield)} ${needs}. Real bitstreams may need more or fewer.`,
  ];
}

export function reservedTracksEdit({ text }: Source, tracks: number): Rewrite[] {
  const indent = /^[ \t]+(?=")/m.exec(text)?.[0] ?? "  ";
  const formattingOptions = { insertSpaces: indent[0] === " ", tabSize: indent.length };
  return modify(text, ["reserved"], tracks, { formattingOptions }).map(
    ({ offset, length, content }) => ({
      span: { start: offset, end: offset + length },
      newText: content,
    }),
  );
}
