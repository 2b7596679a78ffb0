/** A defect map: one resource on each line, or a table with a column of them. */
import { defineRules } from "../../base/diagnostic";
import { type Span, startOf } from "../../base/source";
import type { Findings } from "../findings";
import { LIMITS } from "../limits";
import {
  DEFECT_KINDS,
  KNOWN_DEFECT_KINDS,
  parseResource,
  type Resource,
  resourceName,
} from "../resource-name";
import { quoted } from "../suggest";
import { spanOf, type Token } from "../text/lines";
import { type CellRow, rowsOf } from "./rows";

/** Version 2 adds inversions and the parts of LUTs. A map says so only if it holds one. */
const NEWEST_VERSION = 2;

export const DEFECTS_RULES = defineRules({
  "defects-syntax": ["error", "A line of a defect map does not name one resource."],
  "empty-defect-map": ["warning", "A defect map has nothing in it, not even a header."],
});

export interface DefectEntry<Named = Resource> {
  readonly resource: Named;
  readonly span: Span;
}

const RESOURCE_COLUMN = /^(resource|defect|name|site)s?$/i;
const CHIP_COLUMN = /^(chip|die)([ _]?(id|no|number))?$/;
const PASSED = /^(pass(ed)?|ok|good)$/;
const LONGEST_NAME = 100;

/** How one kind of array names its resources. */
export interface ResourceNaming<Named> {
  readonly kinds: readonly string[];
  readonly examples: string;
  parse(text: string): Named | undefined;
  name(resource: Named): string;
}

const FPGA_NAMING: ResourceNaming<Resource> = {
  kinds: KNOWN_DEFECT_KINDS,
  examples:
    "x3y4.h7 (wire), x3y4.h7>x5y4.v7 (switch), x3y4.in2 (pin), x3y4.lut0 or x3y4.lut0.cell5=1",
  parse: parseResource,
  name: resourceName,
};

export function writeDefects(defects: readonly Resource[], comments: readonly string[]): string {
  const isOld = defects.every(({ kind }) => DEFECT_KINDS.some((old) => old === kind));
  const header = [`cya-defects ${isOld ? 1 : NEWEST_VERSION}`, ...comments].map(
    (comment) => `# ${comment.replace(/\s+/g, " ")}`,
  );
  return `${[...header, ...defects.map(resourceName)].join("\n")}\n`;
}

export function parseDefects(findings: Findings): DefectEntry[] {
  return parseDefectsOf(FPGA_NAMING, findings);
}

export function parseDefectsOf<Named extends { readonly kind: string }>(
  naming: ResourceNaming<Named>,
  findings: Findings,
): DefectEntry<Named>[] {
  const version = /^\s*#\s*cya-defects (\d+)/.exec(findings.source.text);
  if (version && Number(version[1]) > NEWEST_VERSION) {
    findings.add(
      DEFECTS_RULES["defects-syntax"],
      { start: 0, end: version[0].length },
      `This release reads up to version ${NEWEST_VERSION} of this format. Update cya.`,
    );
    return [];
  }

  const entries: DefectEntry<Named>[] = [];
  const table = new Table(findings, naming);
  for (const row of rowsOf(findings)) {
    const entry = table.read(row);
    if (entry) entries.push(entry);
  }
  table.finish();
  // A tester that crashed leaves such a file, and one that found nothing leaves its header.
  if (!findings.hasErrors && !/[^\s,;"]/.test(findings.source.text))
    findings.add(
      DEFECTS_RULES["empty-defect-map"],
      startOf(findings.source).span,
      `The defect map is empty, and is read as a perfect chip. If that is meant, start it with a header such as "# cya-defects 1".`,
    );
  return entries;
}

class Table<Named extends { readonly kind: string }> {
  /** Rows before the first resource. They are a title if a header follows, and mistakes if not. */
  private opening: CellRow[] | undefined = [];
  private titles?: string[];
  private column = 0;
  private chip?: string;

  constructor(
    private readonly findings: Findings,
    private readonly naming: ResourceNaming<Named>,
  ) {}

  private readonly isResource = ({ text }: Token): boolean => this.resourceIn(text) !== undefined;

  private resourceIn(text: string): Named | undefined {
    return text.length < LONGEST_NAME ? this.naming.parse(text) : undefined;
  }

  read(row: CellRow): DefectEntry<Named> | undefined {
    if (this.opening) {
      const first = row.findIndex(this.isResource);
      if (first < 0 && this.opening.length < LIMITS.diagnostics) return void this.opening.push(row);
      this.finish(first);
    }
    return this.entry(row);
  }

  /** Settles what the opening rows are. `resourceColumn` is where the next row has a resource. */
  finish(resourceColumn = -1): void {
    const rows = this.opening ?? [];
    this.opening = undefined;
    const header = rows.findLastIndex((row) => row.some(({ text }) => RESOURCE_COLUMN.test(text)));
    if (header >= 0) {
      const titles = (this.titles = rows[header].map(({ text }) => text.toLowerCase()));
      this.column = RESOURCE_COLUMN.test(titles[resourceColumn] ?? "")
        ? resourceColumn
        : titles.findIndex((title) => RESOURCE_COLUMN.test(title));
    }
    for (const row of rows.slice(header + 1)) this.entry(row);
  }

  private entry(row: CellRow): DefectEntry<Named> | undefined {
    const named = row.filter(this.isResource);
    const cell = this.titles ? row.at(this.column) : (named.at(0) ?? row.find(({ text }) => text));
    // Tables that were appended to each other repeat their header.
    if (this.titles && named.length === 0 && RESOURCE_COLUMN.test(cell?.text ?? ""))
      return undefined;
    const resource = cell && this.resourceIn(cell.text);
    if (!cell || !resource) {
      const message = `Expected a resource such as ${this.naming.examples}, not ${quoted(cell?.text ?? "")}.`;
      return this.refuse(cell?.text ? cell : spanOf(row), message);
    }
    if (named.length > 1) {
      const joints = 'Join the two ends of a switch with ">", and bridged wires with "~".';
      return this.refuse(spanOf(row), `A line names one resource. ${joints}`);
    }
    for (const [at, other] of row.entries()) {
      const conflict = this.conflict(other.text.toLowerCase(), this.titles?.[at], resource);
      if (conflict) return this.refuse(other, conflict);
    }
    return { resource, span: { start: cell.start, end: cell.end } };
  }

  /** Other columns are passed over, unless they say that the row is no such defect of this chip. */
  private conflict(text: string, title: string | undefined, resource: Named): string | undefined {
    const isUnder = (titles: RegExp): boolean => title === undefined || titles.test(title);
    if (text !== resource.kind && this.naming.kinds.includes(text) && isUnder(/^(kind|type)$/))
      return `${this.naming.name(resource)} is a ${resource.kind}, not a ${text}.`;
    if (PASSED.test(text) && isUnder(/status|result|state|outcome|pass/))
      return `A defect map lists only what is bad. Remove the rows that say ${quoted(text)}.`;
    if (text && CHIP_COLUMN.test(title ?? "") && (this.chip ??= text) !== text)
      return `A defect map is of one chip, and the rows above are of ${quoted(this.chip)}.`;
    return undefined;
  }

  private refuse(span: Span, message: string): undefined {
    this.findings.add(DEFECTS_RULES["defects-syntax"], span, message);
    return undefined;
  }
}
