/** Parses a VPR 4.3 architecture file, and checks each value by itself. */
import { type Span, startOf } from "../../base/source";
import { count } from "../../base/wording";
import type { Findings } from "../findings";
import { LIMITS } from "../limits";
import { numberHint, parseDecimal } from "../numbers";
import { closestTo, quoted } from "../suggest";
import { type Line, linesOf, spanOf, type Token } from "../text/lines";
import {
  ARCH_KEYWORDS,
  describeType,
  type Keyword,
  keywordNamed,
  type KeywordValueType,
} from "./keywords";
import { ARCH_RULES } from "./rules";

export interface Statement {
  /** Its text is that of the keyword that was meant. */
  readonly keyword: Token;
  readonly value?: Token;
  /** By label. */
  readonly fields: ReadonlyMap<string, { readonly label: Token; readonly value: Token }>;
  readonly rest: readonly Token[];
  readonly span: Span;
}

export function parseArch(findings: Findings): Statement[] {
  const statements: Statement[] = [];
  const firsts = new Map<string, Token>();
  let lines = 0;
  for (const line of linesOf(findings)) {
    let [keyword] = line;
    if (++lines > LIMITS.statements) {
      const limit = count(LIMITS.statements, "statement");
      findings.pastLimit(keyword, `The file has more than the limit of ${limit}.`);
      break;
    }
    if (!keywordNamed(keyword.text)) {
      findings.unknown(
        ARCH_RULES["arch-unknown"],
        keyword,
        `Unknown keyword ${quoted(keyword.text)}.`,
        Object.keys(ARCH_KEYWORDS),
      );
      keyword = { ...keyword, text: closestTo(keyword.text, Object.keys(ARCH_KEYWORDS)) ?? "" };
    }
    const syntax = keywordNamed(keyword.text);
    if (!syntax) continue;
    const first = firsts.get(keyword.text);
    if (first && syntax.occurs !== "repeated") {
      const related = [
        { source: findings.source, span: first, message: "It is first given here." },
      ];
      findings.add(
        ARCH_RULES["arch-repeated"],
        keyword,
        `${quoted(keyword.text)} is given twice.`,
        { related },
      );
    }
    if (!first) firsts.set(keyword.text, keyword);
    statements.push(parseStatement(findings, [keyword, ...line.slice(1)], syntax));
  }
  if (!findings.isPastLimit) reportMissing(findings, firsts);
  return statements;
}

function reportMissing(findings: Findings, given: ReadonlyMap<string, Token>): void {
  const { span } = startOf(findings.source);
  if (given.size === 0) {
    findings.add(ARCH_RULES["arch-missing"], span, "The file holds no architecture.");
    return;
  }
  for (const [name, { occurs, meaning }] of Object.entries(ARCH_KEYWORDS)) {
    if (occurs !== "optional" && !given.has(name))
      findings.add(
        ARCH_RULES["arch-missing"],
        span,
        `The architecture lacks "${name}". ${meaning}`,
      );
  }
}

function parseStatement(findings: Findings, line: Line, syntax: Keyword): Statement {
  const [keyword, ...words] = line;
  const takeValue = (after: Token, type: KeywordValueType): Token | undefined => {
    const value = words.at(0)?.text.endsWith(":") ? undefined : words.shift();
    if (value) checkValue(findings, after.text, value, type);
    else
      findings.add(
        ARCH_RULES["arch-missing"],
        after,
        `Expected ${describeType(type)} after ${quoted(after.text)}.`,
      );
    return value;
  };
  const value = syntax.value && takeValue(keyword, syntax.value);

  const fields = new Map<string, { label: Token; value: Token }>();
  const labels = Object.keys(syntax.fields ?? {});
  const unseen = new Set(labels);
  while (syntax.fields && words.length > 0 && (!syntax.rest || unseen.size > 0)) {
    const [label] = words.splice(0, 1);
    const meant = labels.includes(label.text) ? label.text : closestTo(label.text, labels);
    if (meant !== label.text)
      findings.unknown(
        ARCH_RULES["arch-unknown"],
        label,
        `Expected one of ${labels.join(" ")} here, not ${quoted(label.text)}.`,
        labels,
      );
    if (meant === undefined) return { keyword, value, fields, rest: [], span: spanOf(line) };
    if (!unseen.delete(meant)) {
      findings.add(ARCH_RULES["arch-repeated"], label, `${quoted(meant)} is given twice.`);
      return { keyword, value, fields, rest: [], span: spanOf(line) };
    }
    const given = takeValue(label, syntax.fields[meant].type);
    if (given) fields.set(meant, { label, value: given });
  }
  if (unseen.size > 0)
    findings.add(
      ARCH_RULES["arch-missing"],
      keyword,
      `This ${quoted(keyword.text)} lacks ${[...unseen].join(" ")}`,
    );

  const { rest } = syntax;
  if (rest)
    for (const word of words)
      checkValue(
        findings,
        keyword.text,
        word,
        rest === "numbers" ? { kind: "number" } : { kind: "word", choices: rest },
      );
  else if (words.length > 0)
    findings.add(ARCH_RULES["arch-unknown"], spanOf(words), "Expected the end of the line.");
  return { keyword, value, fields, rest: words, span: spanOf(line) };
}

function checkValue(findings: Findings, owner: string, token: Token, type: KeywordValueType): void {
  if (isOfType(token.text, type)) return;
  const message = `${quoted(owner)} takes ${describeType(type)}, not ${quoted(token.text)}.${numberHint(token.text)}`;
  findings.unknown(
    ARCH_RULES["arch-bad-value"],
    token,
    message,
    type.kind === "word" ? type.choices : [],
  );
}

function isOfType(text: string, type: KeywordValueType): boolean {
  if (type.kind === "word") return type.choices.includes(text);
  const value = parseDecimal(text) ?? NaN;
  if (type.kind === "number") return value >= 0 && value <= (type.most ?? Infinity);
  return text === type.or || (Number.isInteger(value) && value >= type.least && value <= type.most);
}
