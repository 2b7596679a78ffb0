import { getLocation } from "jsonc-parser";
import { BUILTIN_FABRICS } from "../../../engine/fabric/builtin";
import { Findings } from "../../../formats/findings";
import { describeOption } from "../../../formats/options";
import { PROCESS_PRESETS } from "../../../formats/process/process";
import { parseJsonObject, propertiesOf, type Property } from "../../../formats/project/json";
import { PROJECT_KEYS } from "../../../formats/project/project";
import { ALGORITHMS, PATH_KEYS, SETTING_KEYS, SETTINGS } from "../../../formats/project/settings";
import { DEFECT_KINDS } from "../../../formats/resource-name";
import { code } from "../markdown";
import { covers, type LanguageSupport, lineContext, perSource, type Suggestion } from "./support";

const CHOICES = new Map<unknown, readonly string[]>([
  ["arch", [...BUILTIN_FABRICS.keys()]],
  ["process", [...PROCESS_PRESETS.keys()]],
  ["width", ["auto", "min"]],
  ["algorithm", ALGORITHMS],
  ["kinds", ["all", ...DEFECT_KINDS]],
]);

const propertiesIn = perSource((source): Property[] => {
  const findings = new Findings(source);
  const root = parseJsonObject(findings);
  return root ? [...propertiesOf(findings, root, PROJECT_KEYS).values()] : [];
});

function describe(name: string): string | undefined {
  const key = SETTING_KEYS.find((known) => known === name);
  const meaning = key
    ? describeOption(SETTINGS[key])
    : name === "netlist"
      ? "The design: a BLIF or EBLIF file"
      : undefined;
  return meaning && `**${code(name)}** · ${meaning}.`;
}

/** VS Code gets the same from the JSON Schema; other editors get it from here. */
export const PROJECT: LanguageSupport = {
  outline: (source) =>
    propertiesIn(source).map(({ key, span }) => ({
      name: key.text,
      kind: "property",
      nameSpan: key,
      span: { start: key.start - 1, end: span.end },
    })),

  links: (source) =>
    propertiesIn(source).flatMap(({ key, value, span }) => {
      const isPath =
        typeof value === "string" &&
        ["netlist", ...PATH_KEYS].includes(key.text) &&
        !CHOICES.get(key.text)?.includes(value);
      return isPath ? { path: value, start: span.start + 1, end: span.end - 1 } : [];
    }),

  explain(source, offset) {
    for (const { key, span: value } of propertiesIn(source)) {
      const [span, markdown] = [
        [key, value].find((part) => covers(part, offset)),
        describe(key.text),
      ];
      if (span && markdown) return { span, markdown };
    }
    return undefined;
  },

  complete(source, offset) {
    const { isAtPropertyKey, path } = getLocation(source.text, offset);
    const { word } = lineContext(source, offset, /[\s:,{}[\]]/);
    const suggest = (label: string, kind: Suggestion["kind"]): Suggestion => ({
      label: JSON.stringify(label),
      kind,
      documentation: describe(label),
    });
    const suggestions = isAtPropertyKey
      ? PROJECT_KEYS.map((key) => suggest(key, "property"))
      : (CHOICES.get(path[0]) ?? []).map((choice) => suggest(choice, "value"));
    return { span: word, suggestions };
  },
};
