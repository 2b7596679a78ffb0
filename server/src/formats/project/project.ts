/** A `*.cya.json` file: a netlist, and the settings to analyse it with. */
import * as z from "zod";
import type { Checked } from "../../base/diagnostic";
import type { Source } from "../../base/source";
import { fileKind } from "../file-kinds";
import { Findings } from "../findings";
import { jsonSchemaOf, versioned } from "../json-shape";
import { optionSchema } from "../options";
import { checkVersion, JSON_RULES, parseJsonObject, propertiesOf, type Property } from "./json";
import { type GivenSettings, parseSetting, SETTING_KEYS, SETTINGS } from "./settings";

const PROJECT_VERSION = 1;
export const PROJECT_KEYS = ["$schema", "version", "netlist", ...SETTING_KEYS];

export interface Project {
  readonly source: Source;
  /** One netlist, or any number of Verilog files. Paths are as written, relative to the project file. */
  readonly netlist: readonly string[];
  readonly settings: GivenSettings;
  readonly properties: ReadonlyMap<string, Property>;
}

export function parseProject(source: Source): Checked<Project> {
  const findings = new Findings(source);
  const root = parseJsonObject(findings);
  if (!root) return findings.checked<Project>(undefined);
  const properties = propertiesOf(findings, root, PROJECT_KEYS);
  checkVersion(findings, properties.get("version"), PROJECT_VERSION);
  const netlist = properties.get("netlist");
  const paths = [netlist?.value].flat();
  const isSound = (path: unknown): boolean =>
    typeof path === "string" && path !== "" && (paths.length === 1 || fileKind(path) === "verilog");
  if ((paths.length === 0 || !paths.every(isSound)) && (netlist || !findings.hasErrors)) {
    findings.add(
      JSON_RULES["bad-setting"],
      netlist?.span ?? { start: root.offset, end: root.offset + 1 },
      'A project names its BLIF file, as in "netlist": "design.blif", or its Verilog, as in "netlist": ["top.v", "alu.v"].',
    );
  }
  return findings.checked({
    source,
    netlist: paths.map(String),
    settings: settingsIn(findings, properties),
    properties,
  });
}

function settingsIn(findings: Findings, properties: ReadonlyMap<string, Property>): GivenSettings {
  const settings: Record<string, unknown> = {};
  for (const key of SETTING_KEYS) {
    const property = properties.get(key);
    const parsed = property && parseSetting(key, property.value);
    if (parsed && "value" in parsed) settings[key] = parsed.value;
    else if (parsed) findings.add(JSON_RULES["bad-setting"], property.span, parsed.problem);
  }
  const density = properties.get("density");
  if (density && properties.has("rate"))
    findings.add(JSON_RULES["bad-setting"], density.key, 'Give either "rate" or "density".');
  return settings;
}

export function projectSchema(): object {
  const project = versioned(PROJECT_VERSION, {
    netlist: z
      .union([z.string(), z.array(z.string()).min(1)])
      .describe(
        "The design: a BLIF or EBLIF file, or one or more Verilog files. Paths are relative to this file.",
      ),
    ...Object.fromEntries(SETTING_KEYS.map((key) => [key, optionSchema(SETTINGS[key]).optional()])),
  });
  return jsonSchemaOf("CYA project", project);
}
