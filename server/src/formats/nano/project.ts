/** A `*.nano.json` file: a kernel to synthesise or a netlist to map, and the options to do it with. */
import * as z from "zod";
import type { Checked } from "../../base/diagnostic";
import type { Source } from "../../base/source";
import { Findings } from "../findings";
import { jsonSchemaOf, versioned } from "../json-shape";
import { inputOption, optionSchema, type OptionTable, parseOption } from "../options";
import {
  checkVersion,
  JSON_RULES,
  parseJsonObject,
  propertiesOf,
  type Property,
} from "../project/json";
import { listProblem, MAPPING_OPTIONS, SYNTHESIS_OPTIONS } from "./options";

const NANO_PROJECT_VERSION = 1;

export const NANO_PROJECT_OPTIONS: OptionTable = {
  kernel: inputOption("What to synthesise", "a data-flow graph in DOT"),
  netlist: inputOption("What to map", "a BLIF file"),
  ...SYNTHESIS_OPTIONS,
  improve: { ...SYNTHESIS_OPTIONS.improve, help: "Whether to improve on the greedy clustering" },
  ...MAPPING_OPTIONS,
};

export const NANO_PROJECT_KEYS = ["$schema", "version", ...Object.keys(NANO_PROJECT_OPTIONS)];

export interface NanoProject {
  /** Paths are as written, relative to the project file. */
  readonly options: Readonly<Record<string, unknown>>;
  readonly properties: ReadonlyMap<string, Property>;
}

export function parseNanoProject(source: Source): Checked<NanoProject> {
  const findings = new Findings(source);
  const root = parseJsonObject(findings);
  if (!root) return findings.checked<NanoProject>(undefined);
  const properties = propertiesOf(findings, root, NANO_PROJECT_KEYS);
  checkVersion(findings, properties.get("version"), NANO_PROJECT_VERSION);
  const options: Record<string, unknown> = {};
  for (const [key, row] of Object.entries(NANO_PROJECT_OPTIONS)) {
    const property = properties.get(key);
    if (!property) continue;
    const parsed = parseOption(row, property.value);
    const problem = "problem" in parsed ? parsed.problem : listProblem(key, parsed.value);
    if (problem) findings.add(JSON_RULES["bad-setting"], property.span, problem);
    else if ("value" in parsed) options[key] = parsed.value;
    if (row.excludes && row.excludes in options)
      findings.add(
        JSON_RULES["bad-setting"],
        property.key,
        `Give either "${row.excludes}" or "${key}".`,
      );
  }
  if (!findings.hasErrors && !properties.has("kernel") && !properties.has("netlist")) {
    const message =
      'A nanofabric project names its design, as in "kernel": "fir.dot" or "netlist": "adder.blif".';
    findings.add(JSON_RULES["bad-setting"], { start: root.offset, end: root.offset + 1 }, message);
  }
  return findings.checked({ options, properties });
}

/** The source of schemas/nano.schema.json. */
export function nanoProjectSchema(): object {
  const options = Object.entries(NANO_PROJECT_OPTIONS).map(([key, row]) => {
    const one = optionSchema(row);
    const whole = row.isList
      ? z.union([z.array(one), z.string()]).describe(one.description ?? "")
      : one;
    return [key, whole.optional()];
  });
  return jsonSchemaOf(
    "CYA nanofabric project",
    versioned(NANO_PROJECT_VERSION, Object.fromEntries(options)),
  );
}
