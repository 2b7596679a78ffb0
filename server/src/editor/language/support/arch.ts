import {
  ARCH_KEYWORDS,
  describeType,
  keywordNamed,
  type KeywordValueType,
} from "../../../formats/arch/keywords";
import { describeMark } from "../../../formats/arch/mark";
import { parseArch } from "../../../formats/arch/parse";
import { Findings } from "../../../formats/findings";
import type { Token } from "../../../formats/text/lines";
import { code } from "../markdown";
import {
  covers,
  type Explanation,
  type LanguageSupport,
  lineContext,
  type Occurrence,
  perSource,
  type Suggestion,
} from "./support";

const statementsOf = perSource((source) => parseArch(new Findings(source)));

function describe(name: string, meaning: string, type?: KeywordValueType): string {
  return `**${code(name)}** · ${meaning}${type ? `\n\nTakes ${describeType(type)}.` : ""}`;
}

export const ARCH: LanguageSupport = {
  occurrences: (source) =>
    statementsOf(source).flatMap(({ keyword, value, fields }): Occurrence[] => {
      const mention = (
        what: string,
        token: Token | undefined,
        isDefinition: boolean,
      ): Occurrence[] =>
        token
          ? [
              {
                ...token,
                name: token.text,
                key: `${what} ${Number(token.text)}`,
                kind: "enumMember",
                isDefinition,
              },
            ]
          : [];
      return [
        ...mention("switch", keyword.text === "switch" ? value : undefined, true),
        ...["wire_switch:", "opin_switch:"].flatMap((label) =>
          mention("switch", fields.get(label)?.value, false),
        ),
        ...mention("class", fields.get("class:")?.value, false),
      ];
    }),

  outline: (source) =>
    statementsOf(source).map(({ keyword, span }) => ({
      name: keyword.text,
      detail: source.text
        .slice(keyword.end, Math.min(span.end, keyword.end + 60))
        .replace(/[\s\\]+/g, " ")
        .trim(),
      kind: keywordNamed(keyword.text)?.fields ? "object" : "property",
      span,
      nameSpan: keyword,
    })),

  explain(source, offset): Explanation | undefined {
    const statement = statementsOf(source).find(({ span }) => covers(span, offset));
    const syntax = statement && keywordNamed(statement.keyword.text);
    if (!syntax) return undefined;
    for (const [name, { label, value }] of statement.fields) {
      const [span, field] = [{ start: label.start, end: value.end }, syntax.fields?.[name]];
      if (field && covers(span, offset))
        return { span, markdown: describe(name, field.meaning, field.type) };
    }
    return {
      span: lineContext(source, offset).word,
      markdown: `${describe(statement.keyword.text, syntax.meaning, syntax.value)}\n\n${describeMark(syntax.mark)}`,
    };
  },

  complete(source, offset) {
    const { before, word, start } = lineContext(source, offset);
    const statement = statementsOf(source).findLast(({ span }) => span.start <= offset);
    const isContinued = /\\\s*$/.test(source.text.slice(Math.max(0, start - 8), start));
    if (before.length === 0 && !isContinued) {
      const suggestions = Object.entries(ARCH_KEYWORDS).map(
        ([label, { meaning, value }]): Suggestion => ({
          label,
          kind: "keyword",
          documentation: describe(label, meaning, value),
        }),
      );
      return { span: word, suggestions };
    }
    const syntax = keywordNamed(isContinued ? (statement?.keyword.text ?? "") : before[0]);
    if (!syntax) return undefined;
    const last = before.at(-1) ?? "";
    const type = last.endsWith(":")
      ? syntax.fields?.[last]?.type
      : before.length === 1 && !isContinued
        ? syntax.value
        : undefined;
    const words = (choices: readonly string[]): Suggestion[] =>
      choices.map((label) => ({ label, kind: "value" }));
    if (type) return { span: word, suggestions: words(type.kind === "word" ? type.choices : []) };
    const labels = Object.entries(syntax.fields ?? {})
      .filter(([label]) => !statement?.fields.has(label))
      .map(([label, { meaning, type }]): Suggestion => ({
        label,
        kind: "property",
        documentation: describe(label, meaning, type),
      }));
    return {
      span: word,
      suggestions:
        labels.length > 0 || typeof syntax.rest !== "object" ? labels : words(syntax.rest),
    };
  },

  nameProblem: (name) =>
    /^\d+$/.test(name) ? undefined : "Switches and classes have whole numbers for names.",
};
