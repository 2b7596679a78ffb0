import { getLocation } from "jsonc-parser";
import { Findings } from "../../../formats/findings";
import { choicesOf } from "../../../formats/json-shape";
import { defaultTextOf, describeOption, type OptionTable } from "../../../formats/options";
import { parseJsonObject, propertiesOf, type Property } from "../../../formats/project/json";
import { code } from "../markdown";
import { covers, type LanguageSupport, lineContext, perSource } from "./support";

/** For a JSON file whose keys are options. VS Code gets the same from a JSON Schema, and other editors from here. */
export function optionsFileSupport(keys: readonly string[], table: OptionTable): LanguageSupport {
  const rows = new Map<unknown, OptionTable[string]>(Object.entries(table));
  const propertiesIn = perSource((source): Property[] => {
    const findings = new Findings(source);
    const root = parseJsonObject(findings);
    return root ? [...propertiesOf(findings, root, keys).values()] : [];
  });
  const describe = (key: string): string | undefined => {
    const row = rows.get(key);
    const fallback = row && defaultTextOf(row);
    return (
      row && `**${code(key)}** · ${describeOption(row)}.${fallback ? ` Default: ${fallback}.` : ""}`
    );
  };

  return {
    outline: (source) =>
      propertiesIn(source).map(({ key, span }) => ({
        name: key.text,
        kind: "property",
        nameSpan: key,
        span: { start: key.start - 1, end: span.end },
      })),

    links: (source) =>
      propertiesIn(source).flatMap(({ key, value, span }) => {
        const row = rows.get(key.text);
        const isPath = typeof value === "string" && row?.file && !row.builtIn?.includes(value);
        return isPath ? { path: value, start: span.start + 1, end: span.end - 1 } : [];
      }),

    explain(source, offset) {
      for (const { key, span: value } of propertiesIn(source)) {
        const span = [key, value].find((part) => covers(part, offset));
        const markdown = span && describe(key.text);
        if (markdown) return { span, markdown };
      }
      return undefined;
    },

    complete(source, offset) {
      const { isAtPropertyKey, path } = getLocation(source.text, offset);
      const row = rows.get(path[0]);
      const all = row?.takes.includes('"all"') ? ["all"] : [];
      const choices = row ? [...all, ...(row.builtIn ?? choicesOf(row.type))] : [];
      const suggestions = isAtPropertyKey
        ? keys.map((key) => ({
            label: JSON.stringify(key),
            kind: "property" as const,
            documentation: describe(key),
          }))
        : choices.map((choice) => ({ label: JSON.stringify(choice), kind: "value" as const }));
      return { span: lineContext(source, offset, /[\s:,{}[\]]/).word, suggestions };
    },
  };
}
