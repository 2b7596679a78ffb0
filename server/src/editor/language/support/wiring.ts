import { findNodeAtOffset, getNodePath } from "jsonc-parser";
import {
  defectsText,
  labellingText,
  quickCorrection,
  wiringIn,
} from "../../../analyses/plan/wiring/check-wiring";
import type { Source } from "../../../base/source";
import { count } from "../../../base/wording";
import { edgeCount, sparesByNode } from "../../../engine/plan/wiring/wiring";
import { spanOfNode } from "../../../formats/project/json";
import { WIRING_SHAPE } from "../../../formats/wiring/wiring-file";
import { code } from "../markdown";
import { jsonRootOf, shapedJsonSupport } from "./json-shape";
import type { Explanation, LanguageSupport } from "./support";

const KEYS = shapedJsonSupport(WIRING_SHAPE);

function summaryOf(source: Source): string[] {
  const { file, correction } = quickCorrection(source);
  if (!file || !correction) return [];
  const size = `${count(file.k, "node")}, ${count(file.spares.length, "spare")} and ${count(edgeCount(wiringIn(file)), "edge")}`;
  const { counterexample, atMost } = correction;
  const defeat = counterexample
    ? ` Nodes labelled ${code(labellingText(counterexample))} defeat ${atMost + 1}.`
    : "";
  return [
    `With ${count(file.labels, "label")}, these ${size} correct **${defectsText(correction)}**.${defeat}`,
  ];
}

/** One spare's list, or one node in it. */
function explainMember(source: Source, offset: number): Explanation | undefined {
  const [root, { file }] = [jsonRootOf(source), quickCorrection(source)];
  const node = root && findNodeAtOffset(root, offset);
  const [key, spare, at] = node ? getNodePath(node) : [];
  if (!file || !node || key !== "spares" || typeof spare !== "number") return undefined;
  const neighbours = file.spares[spare];
  if (typeof at !== "number")
    return {
      span: spanOfNode(node),
      markdown: `**Spare ${spare}** · reaches ${count(neighbours.length, "node")}.`,
    };
  const spares = sparesByNode(wiringIn(file))[neighbours[at]];
  const markdown = `**Node ${neighbours[at]}** · has ${count(spares.length, "spare")}: ${code(labellingText(spares))}.`;
  return { span: spanOfNode(node), markdown };
}

export const WIRING: LanguageSupport = {
  ...KEYS,
  explain(source, offset) {
    const found = KEYS.explain(source, offset) ?? explainMember(source, offset);
    return found && { ...found, markdown: [found.markdown, ...summaryOf(source)].join("\n\n") };
  },
};
