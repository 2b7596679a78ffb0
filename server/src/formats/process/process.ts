/** A `*.process.json` file: what is known of a manufacturing process, in sections that are all optional. */
import { findNodeAtLocation, type JSONPath, type Node } from "jsonc-parser";
import type * as z from "zod";
import { choleskyFactor } from "../../base/cholesky";
import { type Checked, UsageError, valueOrThrow } from "../../base/diagnostic";
import type { Source, Span } from "../../base/source";
import { count } from "../../base/wording";
import { Findings } from "../findings";
import { readShaped, versioned } from "../json-shape";
import { JSON_RULES, spanOfNode } from "../project/json";
import { closestTo, quoted } from "../suggest";
import { CLUSTERING_SECTION } from "./clustering-section";
import { EFFORT_SECTION, TSMC_180, TSMC_180_DOUBLE } from "./effort-section";
import { parseTemplate, PHYSICAL_TEMPLATES, templateName } from "./template-names";
import {
  BOWL,
  ifroc,
  MOST_TEMPLATES,
  ptm16,
  SLOW_SPOT,
  type SpatialVariation,
  VARIATION_SECTION,
} from "./variation-section";

const VERSION = 1;

export const PROCESS_SHAPE = versioned(VERSION, {
  logicalEffort: EFFORT_SECTION.optional(),
  variation: VARIATION_SECTION.optional(),
  clustering: CLUSTERING_SECTION.optional(),
});

export type ProcessSections = Omit<z.output<typeof PROCESS_SHAPE>, "$schema" | "version">;

/** By the name that `--process` takes. */
export const PROCESS_PRESETS: ReadonlyMap<string, ProcessSections> = new Map([
  ["tsmc180", { logicalEffort: TSMC_180 }],
  ["tsmc180-2x", { logicalEffort: TSMC_180_DOUBLE }],
  ["bowl", { variation: BOWL }],
  ["ptm16", { variation: ptm16(0) }],
  ["ptm16-field10", { variation: ptm16(0.1) }],
  ["ptm16-field20", { variation: ptm16(0.2) }],
  ["ifroc", { variation: ifroc() }],
  ["slow-spot", { variation: SLOW_SPOT }],
]);

export function parseProcess(source: Source): Checked<ProcessSections> {
  const findings = new Findings(source);
  const read = readShaped(findings, PROCESS_SHAPE);
  if (read?.value.variation) checkTemplates(findings, read.value.variation, read.root);
  return findings.checked(read?.value);
}

/** A preset, or the file that `read` finds. */
export function processNamed(name: string, read: (path: string) => Source): ProcessSections {
  const preset = PROCESS_PRESETS.get(name);
  if (preset) return preset;
  if (/[./\\]/.test(name)) return valueOrThrow(parseProcess(read(name)));
  const meant = closestTo(name, PROCESS_PRESETS.keys());
  const hint = meant
    ? `Did you mean "${meant}"?`
    : `Give a file, or one of ${[...PROCESS_PRESETS.keys()].join(", ")}.`;
  throw new UsageError(`Unknown process ${quoted(name)}. ${hint}`);
}

/** Each template, and each row of the covariance, takes one line. */
export function writeProcess(sections: ProcessSections): string {
  const text = JSON.stringify({ version: VERSION, ...sections }, null, 2);
  const inOneLine = (item: string): string => item.replace(/\s+/g, " ");
  return `${text.replace(/\[[^[\]{}]*\]|\{\s*"name"[^{}]*\}/g, inOneLine)}\n`;
}

function checkTemplates(
  findings: Findings,
  { templates = [], covariance }: SpatialVariation,
  root: Node,
): void {
  const rule = JSON_RULES["bad-setting"];
  const at = (...path: JSONPath): Span =>
    spanOfNode(findNodeAtLocation(root, ["variation", ...path]) ?? root);
  if (templates.length > MOST_TEMPLATES)
    return findings.pastLimit(
      at("templates", MOST_TEMPLATES),
      `A process has at most ${MOST_TEMPLATES} templates.`,
    );
  templates.forEach(({ name }, nth) => {
    if (parseTemplate(name)) return;
    const { start, end } = at("templates", nth, "name");
    findings.unknown(
      rule,
      { text: name, start: start + 1, end: end - 1 },
      `Expected a template such as xx, edge1.top, centre2 or cos(3,0), not ${quoted(name)}.`,
      PHYSICAL_TEMPLATES.map(templateName),
    );
  });
  if (!covariance) return;
  const size = templates.length;
  const ragged = covariance.findIndex((row) => row.length !== size);
  if (covariance.length !== size || ragged >= 0) {
    const message = `With ${count(size, "template")}, the covariance has ${count(size, "row")} of ${count(size, "number")}.`;
    findings.add(rule, ragged < 0 ? at("covariance") : at("covariance", ragged), message);
    return;
  }
  for (const [row, values] of covariance.entries()) {
    const column = values.findIndex((value, other) => value !== covariance[other][row]);
    if (column < 0) continue;
    const message = `A covariance is symmetric, but row ${column + 1} has ${covariance[column][row]} for this pair.`;
    findings.add(rule, at("covariance", row, column), message);
    return;
  }
  if (!choleskyFactor(covariance))
    findings.add(
      rule,
      at("covariance"),
      "No weights can have this covariance: some mixture of them would have a negative variance.",
    );
}
