/** JSON with comments, as project and study files are written. */
import {
  createScanner,
  getNodeValue,
  type Node,
  type ParseError,
  parseTree,
  printParseErrorCode,
} from "jsonc-parser";
import { defineRules } from "../../base/diagnostic";
import { type Span, startOf } from "../../base/source";
import { count } from "../../base/wording";
import type { Findings } from "../findings";
import { LIMITS } from "../limits";
import { quoted } from "../suggest";
import type { Token } from "../text/lines";

export const JSON_RULES = defineRules({
  "json-syntax": ["error", "A project or study file is not valid JSON with comments."],
  "bad-setting": [
    "error",
    "A project or study file has an unknown, repeated, missing or invalid setting.",
  ],
});

export interface Property {
  readonly key: Token;
  readonly value: unknown;
  readonly node: Node;
  readonly span: Span;
}

export function spanOfNode({ offset, length }: Node): Span {
  return { start: offset, end: offset + length };
}

/** The top-level object, unless the text is not one. */
export function parseJsonObject(findings: Findings): Node | undefined {
  const { text } = findings.source;
  if (!isWithinLimits(findings)) return undefined;
  const errors: ParseError[] = [];
  const root = parseTree(text, errors, { allowTrailingComma: true });
  for (const found of errors.slice(0, 1)) {
    const { offset, length } = found;
    const start = Math.min(offset, text.length);
    findings.add(
      JSON_RULES["json-syntax"],
      { start, end: Math.min(start + length, text.length) },
      describeError(text, found),
    );
  }
  if (errors.length > 0) return undefined;
  if (root?.type === "object") return root;
  findings.add(
    JSON_RULES["json-syntax"],
    startOf(findings.source).span,
    "Expected an object, in { and }.",
  );
  return undefined;
}

function describeError(text: string, { error, offset, length }: ParseError): string {
  if (text.trim() === "") return "The file is empty. Expected an object, in { and }.";
  const written = text.slice(offset, offset + length);
  const code = printParseErrorCode(error);
  const what =
    code === "InvalidSymbol"
      ? `${quoted(written)} is not JSON. Text goes in double quotes, and a comment after //.`
      : `${code.replace(/(?<=.)[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`)}.`;
  if (/^\d,\d/.test(text.slice(Math.max(0, offset - 2), offset + 1)))
    return `${what} Write a decimal comma as a point.`;
  return written.includes("\\") ? `${what} In a path, write \\\\ or /.` : what;
}

/** The parser recurses, and keeps a node for each value, so depth and size are checked first. */
function isWithinLimits(findings: Findings): boolean {
  const { text } = findings.source;
  const scanner = createScanner(text);
  for (let depth = 0, tokens = 0; scanner.getPosition() < text.length;) {
    scanner.scan();
    const start = scanner.getTokenOffset();
    if (++tokens > LIMITS.jsonTokens) {
      const limit = count(LIMITS.jsonTokens, "token");
      findings.pastLimit({ start, end: start }, `The file has more than the limit of ${limit}.`);
      return false;
    }
    if (text[start] === "]" || text[start] === "}") depth = Math.max(0, depth - 1);
    if ((text[start] !== "[" && text[start] !== "{") || ++depth <= LIMITS.nesting) continue;
    findings.pastLimit(
      { start, end: start + 1 },
      `This is nested deeper than the limit of ${LIMITS.nesting} levels.`,
    );
    return false;
  }
  return true;
}

/** The properties of an object, with a report on each that is unknown or repeated. */
export function propertiesOf(
  findings: Findings,
  object: Node,
  known: readonly string[],
): Map<string, Property> {
  const properties = new Map<string, Property>();
  for (const { children: [name, node] = [] } of object.children ?? []) {
    const key = {
      text: String(name.value),
      start: name.offset + 1,
      end: name.offset + name.length - 1,
    };
    if (!known.includes(key.text))
      findings.unknown(
        JSON_RULES["bad-setting"],
        key,
        `Unknown setting ${quoted(key.text)}.`,
        known,
      );
    else if (properties.has(key.text))
      findings.add(JSON_RULES["bad-setting"], key, `${quoted(key.text)} is given twice.`);
    else if (node.type === "string" && /[\b\f\n\r\t]/.test(String(node.value))) {
      const message = "A backslash here makes a control character. In a path, write \\\\ or /.";
      findings.add(JSON_RULES["bad-setting"], spanOfNode(node), message);
    } else
      properties.set(key.text, { key, node, value: getNodeValue(node), span: spanOfNode(node) });
  }
  return properties;
}

export function checkVersion(
  findings: Findings,
  version: Property | undefined,
  latest: number,
): void {
  if (!version || version.value === latest || version.value === String(latest)) return;
  const isNewer = typeof version.value === "number" && version.value > latest;
  findings.add(
    JSON_RULES["bad-setting"],
    version.span,
    `This release reads version ${latest} of this format.${isNewer ? " Update cya." : ""}`,
  );
}
