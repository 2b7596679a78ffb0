/** A defect map: one resource on each line, or a table with a column of them. */
import { CsvError, parse } from "csv-parse/sync";
import { defineRules } from "../../base/diagnostic";
import type { Span } from "../../base/source";
import type { Findings } from "../findings";
import { DEFECT_KINDS, parseResource, type Resource, resourceName } from "../resource-name";
import { quoted } from "../suggest";
import type { Token } from "../text/lines";

export const DEFECTS_VERSION = 1;

export const DEFECTS_RULES = defineRules({
  "defects-syntax": ["error", "A line of a defect map does not name one resource."],
});

export interface DefectEntry {
  readonly resource: Resource;
  readonly span: Span;
}

const RESOURCE_COLUMN = /^(resource|defect|name|site)s?$/i;
const EXAMPLES = "x3y4.h7 (wire), x3y4.h7>x5y4.v7 (switch), x3y4.in2 (pin) or x3y4.lut0";

export function writeDefects(defects: readonly Resource[], comments: readonly string[]): string {
  const header = [`cya-defects ${DEFECTS_VERSION}`, ...comments].map(
    (comment) => `# ${comment.replace(/\s+/g, " ")}`,
  );
  return `${[...header, ...defects.map(resourceName)].join("\n")}\n`;
}

export function parseDefects(findings: Findings): DefectEntry[] {
  const rule = DEFECTS_RULES["defects-syntax"];
  const version = /^\s*#\s*cya-defects (\d+)/.exec(findings.source.text);
  if (version && Number(version[1]) > DEFECTS_VERSION) {
    findings.add(
      rule,
      { start: 0, end: version[0].length },
      `This release reads version ${DEFECTS_VERSION} of this format. Update cya.`,
    );
    return [];
  }

  const rows = [...findings.source.text.matchAll(/[^\r\n]+/g)]
    .map(({ 0: line, index }) => cellsOf(line, index))
    .filter((cells) => cells.some(({ text }) => text));
  const isResource = ({ text }: Token): boolean => parseResource(text) !== undefined;
  const firstData = rows.findIndex((cells) => cells.some(isResource));
  // Whatever stands above the header is a title.
  const header = rows
    .slice(0, firstData < 0 ? undefined : firstData)
    .findLastIndex((cells) => cells.some(({ text }) => RESOURCE_COLUMN.test(text)));
  const titles = header < 0 ? [] : rows[header].map(({ text }) => text.toLowerCase());
  const column = titles.includes("resource")
    ? titles.indexOf("resource")
    : titles.findIndex((title) => RESOURCE_COLUMN.test(title));

  return rows.slice(header + 1).flatMap((cells) => {
    const span = { start: cells[0].start, end: cells[cells.length - 1].end };
    const named = cells.filter(isResource);
    const cell = header < 0 ? (named.at(0) ?? cells.find(({ text }) => text)) : cells.at(column);
    const resource = cell && parseResource(cell.text);
    const stated = cells.find(
      ({ text }, at) =>
        (header < 0 || /^(kind|type)$/.test(titles[at])) &&
        DEFECT_KINDS.some((kind) => kind === text.toLowerCase()),
    );
    if (header >= 0 && RESOURCE_COLUMN.test(cell?.text ?? "")) return [];
    if (!cell || !resource)
      findings.add(
        rule,
        cell?.text ? cell : span,
        `Expected a resource such as ${EXAMPLES}, not ${quoted(cell?.text ?? "")}.`,
      );
    else if (named.length > 1)
      findings.add(
        rule,
        span,
        'A line names one resource. Join the two ends of a switch with ">", and bridged wires with "~".',
      );
    else if (stated && stated.text.toLowerCase() !== resource.kind)
      findings.add(rule, stated, `${cell.text} is a ${resource.kind}, not a ${stated.text}.`);
    else return { resource, span: { start: cell.start, end: cell.end } };
    return [];
  });
}

function cellsOf(line: string, offset: number): Token[] {
  let from = 0;
  return splitRow(line).map((text) => {
    const start = Math.max(from, line.indexOf(text, from));
    from = Math.min(line.length, start + text.length);
    return { text, start: offset + start, end: offset + from };
  });
}

function splitRow(line: string): string[] {
  if (/^[\s"]*#|^sep=.$/.test(line)) return [];
  if (!/[,;\t"#]/.test(line)) return [line.trim()];
  try {
    const [row = []] = parse(line, {
      delimiter: [",", ";", "\t"],
      comment: "#",
      relax_quotes: true,
    });
    return row.map((cell) => cell.trim().replace(/^"(.*)"$/, "$1"));
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    return [line.trim()];
  }
}
