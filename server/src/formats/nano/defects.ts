/** The defect map of a diode fabric: dead blocks, broken wires and open crosspoints. */
import { type Checked, defineRules } from "../../base/diagnostic";
import type { Source } from "../../base/source";
import { type DefectEntry, parseDefectsOf, type ResourceNaming } from "../defects/defects";
import { Findings } from "../findings";
import {
  blockName,
  blockProblem,
  crossingOf,
  type FabricSize,
  type NanoWire,
  parseWire,
  wireName,
  wireProblem,
} from "./wires";

export const NANO_DEFECT_KINDS = ["block", "wire", "crosspoint"] as const;
export type NanoDefectKind = (typeof NANO_DEFECT_KINDS)[number];

export const NANO_DEFECTS_RULES = defineRules({
  "nano-no-such-resource": ["error", "A defect map names something that the diode fabric lacks."],
});

export type NanoDefect =
  | { readonly kind: "block"; readonly x: number; readonly y: number }
  | { readonly kind: "wire"; readonly wire: NanoWire }
  | { readonly kind: "crosspoint"; readonly from: NanoWire; readonly to: NanoWire };

const NAMING: ResourceNaming<NanoDefect> = {
  kinds: NANO_DEFECT_KINDS,
  examples: "x3y4 (block), x2y4.r7 (wire) or x2y4.r7>x2y4.c1 (crosspoint)",
  parse: parseNanoDefect,
  name(defect) {
    if (defect.kind === "block") return blockName(defect);
    return (defect.kind === "wire" ? [defect.wire] : [defect.from, defect.to])
      .map(wireName)
      .join(">");
  },
};

const ANY_SIZE: FabricSize = { side: Infinity, rows: Infinity, columns: Infinity };

/** Without a size, it checks only what holds for every fabric. */
export function parseNanoDefects(
  source: Source,
  size = ANY_SIZE,
): Checked<DefectEntry<NanoDefect>[]> {
  const findings = new Findings(source);
  const entries = parseDefectsOf(NAMING, findings);
  for (const { resource, span } of entries) {
    const problem = defectProblem(resource, size);
    if (problem) findings.add(NANO_DEFECTS_RULES["nano-no-such-resource"], span, problem);
  }
  return findings.checked(entries);
}

export function parseNanoDefect(text: string): NanoDefect | undefined {
  const [, x, y] = /^x(\d{1,3})y(\d{1,3})$/i.exec(text) ?? [];
  if (x) return { kind: "block", x: +x, y: +y };
  const ends = text.split(">").map((end) => parseWire(end.trim()));
  const [from, to] = ends;
  if (from === undefined || ends.length > 2) return undefined;
  if (ends.length === 1) return { kind: "wire", wire: from };
  return to === undefined ? undefined : { kind: "crosspoint", from, to };
}

function defectProblem(defect: NanoDefect, size: FabricSize): string | undefined {
  if (defect.kind === "block") return blockProblem(defect, size);
  if (defect.kind === "wire") return wireProblem(defect.wire, size);
  const { from, to } = defect;
  const crossing = crossingOf(from, to) ?? crossingOf(to, from);
  return (
    wireProblem(from, size) ??
    wireProblem(to, size) ??
    (crossing ? undefined : "These two wires do not cross.")
  );
}
