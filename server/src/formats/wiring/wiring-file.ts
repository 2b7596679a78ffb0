/** A `*.wiring.json` file: which spares reach which working nodes, and what is asked of them. */
import { findNodeAtLocation, type Node } from "jsonc-parser";
import * as z from "zod";
import { type Checked, defineRules } from "../../base/diagnostic";
import type { Source, Span } from "../../base/source";
import { count } from "../../base/wording";
import { Findings } from "../findings";
import { readShaped, versioned } from "../json-shape";
import { spanOfNode } from "../project/json";

const WIRING_VERSION = 1;

export const WIRING_LIMITS = {
  nodes: 1000,
  spares: 2000,
  edges: 24_000,
  labels: 16,
  defects: 1000,
};

export const WIRING_RULES = defineRules({
  "bad-wiring": ["error", "A wiring names a node or label that it lacks, or names a node twice."],
  "unused-spare": ["warning", "A spare of a wiring reaches no node."],
  "wiring-falls-short": ["warning", "A wiring corrects fewer defects than its `t`."],
  "wiring-undecided": ["info", "A quick search could not tell whether a wiring reaches its `t`."],
});

export const LABEL_SCENARIOS = ["A", "B", "C"] as const;

const whole = (least: number, most: number): z.ZodNumber => z.int().min(least).max(most);

export const WIRING_SHAPE = versioned(WIRING_VERSION, {
  k: whole(1, WIRING_LIMITS.nodes).describe(
    "How many working nodes there are. They are numbered from 0.",
  ),
  spares: z
    .array(z.array(whole(0, WIRING_LIMITS.nodes - 1)))
    .describe("For each spare, the working nodes that it can stand in for."),
  labels: whole(1, WIRING_LIMITS.labels)
    .default(2)
    .describe(
      "The kinds of function, fixed before defects appear. It is 1 if spares are programmed afterwards.",
    ),
  t: whole(0, WIRING_LIMITS.defects)
    .optional()
    .describe("How many defects the wiring should correct."),
  scenario: z
    .enum(LABEL_SCENARIOS)
    .optional()
    .describe(
      "A: the nodes have the given labelling. B: they may have any, and the spares' labels follow it. C: the spares' labels are fixed first.",
    ),
  labelling: z
    .array(whole(0, WIRING_LIMITS.labels - 1))
    .optional()
    .describe("For scenario A: the label of each working node, counted from 0."),
});

export interface WiringFile extends z.output<typeof WIRING_SHAPE> {
  readonly source: Source;
  readonly root: Node;
}

export function spanIn({ root }: Pick<WiringFile, "root">, ...path: (string | number)[]): Span {
  return spanOfNode(findNodeAtLocation(root, path) ?? root);
}

export function parseWiring(source: Source): Checked<WiringFile> {
  const findings = new Findings(source);
  const read = readShaped(findings, WIRING_SHAPE);
  const file = read && { ...read.value, root: read.root, source };
  if (file) checkNumbers(findings, file);
  return findings.checked(file);
}

function checkNumbers(findings: Findings, file: WiringFile): void {
  const { k, spares, labels, scenario, labelling } = file;
  const refuse = (message: string, ...path: (string | number)[]): void =>
    void findings.add(WIRING_RULES["bad-wiring"], spanIn(file, ...path), message);
  const tooLarge = sizeProblem(k, spares.length, spares.flat().length);
  if (tooLarge) {
    const { start } = spanIn(file, "spares");
    return findings.pastLimit({ start, end: start + 1 }, tooLarge);
  }
  spares.forEach((neighbours, spare) => {
    if (neighbours.length === 0)
      findings.add(
        WIRING_RULES["unused-spare"],
        spanIn(file, "spares", spare),
        "This spare reaches no node.",
      );
    const seen = new Set<number>();
    neighbours.forEach((node, at) => {
      if (node >= k) refuse(`The nodes are numbered from 0 to ${k - 1}.`, "spares", spare, at);
      else if (seen.has(node))
        refuse(`This spare reaches node ${node} already.`, "spares", spare, at);
      seen.add(node);
    });
  });
  const problem = labellingProblem(k, labels, scenario, labelling);
  if (problem) refuse(problem, labelling ? "labelling" : "scenario");
}

export function sizeProblem(nodes: number, spares: number, edges: number): string | undefined {
  const { nodes: mostNodes, spares: mostSpares, edges: mostEdges } = WIRING_LIMITS;
  if (nodes <= mostNodes && spares <= mostSpares && edges <= mostEdges) return undefined;
  return `A wiring has at most ${count(mostNodes, "node")}, ${count(mostSpares, "spare")} and ${count(mostEdges, "edge")}.`;
}

/** A labelling alone implies scenario A. */
export function labellingProblem(
  nodes: number,
  labels: number,
  scenario: string | undefined,
  labelling: readonly number[] | undefined,
): string | undefined {
  if (!labelling)
    return scenario === "A" ? "Scenario A needs a labelling of the nodes." : undefined;
  if ((scenario ?? "A") !== "A") return "Only scenario A takes a labelling.";
  if (labelling.length !== nodes)
    return `The labelling has ${count(labelling.length, "label")} for ${count(nodes, "node")}.`;
  const isKnown = labelling.every((label) => label < labels);
  return isKnown ? undefined : `The labels are numbered from 0 to ${labels - 1}.`;
}

/** The value of `spares`, one spare to a line. */
export function spareListText(spares: readonly (readonly number[])[], newline = "\n"): string {
  const lines = spares.map((neighbours) => `    [${neighbours.join(", ")}]`);
  return ["[", lines.join(`,${newline}`), "  ]"].join(newline);
}

export function writeWiring(
  settings: Pick<WiringFile, "k" | "labels" | "t" | "scenario"> & {
    readonly labelling?: readonly number[];
  },
  spares: readonly (readonly number[])[],
): string {
  const lines = Object.entries({ version: WIRING_VERSION, ...settings }).flatMap(([key, value]) =>
    value === undefined ? [] : `  "${key}": ${JSON.stringify(value)},\n`,
  );
  return `{\n${lines.join("")}  "spares": ${spareListText(spares)}\n}\n`;
}
