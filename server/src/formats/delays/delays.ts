/** A delay map: a table of readings, each of one place on one chip. docs/spatial.md describes it. */
import { stringify } from "csv-stringify/sync";
import { defineRules } from "../../base/diagnostic";
import { type Source, type Span, startOf } from "../../base/source";
import { count } from "../../base/wording";
import { type CellRow, rowsOf, SPREADSHEET_ERROR } from "../defects/rows";
import { certainKind } from "../file-kinds";
import { Findings } from "../findings";
import { parseDecimal } from "../numbers";
import { ELEMENT_CLASSES } from "../process/variation-section";
import { parseResource, type Resource } from "../resource-name";
import { quoted } from "../suggest";
import { spanOf, type Token } from "../text/lines";
import {
  columnTitled,
  type DelayColumn,
  type DelayHeader,
  hasPlace,
  headerOf,
  type ReadingColumn,
  readingColumnOf,
} from "./columns";
import { classOfElement, tileOfElement } from "./elements";

const DELAYS_VERSION = 1;

export const DELAYS_RULES = defineRules({
  "delays-syntax": ["error", "A row of a delay map does not give one reading of one place."],
  "too-few-readings": ["error", "A delay map has fewer readings than are needed."],
  "timings-syntax": ["error", "A tester's timings lack their header, or a reading is no time."],
  "timings-mismatch": ["error", "A tester's timings are not of the paths of the plan, in order."],
});

export const DELAY_MAP_LIMITS = { rows: 2_000_000, cells: 12_000_000 } as const;

/** The separator after a title of the header. A decimal comma then stays in its cell. */
const SEPARATOR =
  /^(?:[^#\r\n]{0,2000}?[,;\t])?[" ]*(?:resource|tile|(?:die[ _]?)?x)(?: ?[([][^,;\t\r\n]{0,20})?[" ]*([,;\t])|^[^#\r\n]{1,2000}?([,;\t])[" ]*(?:resource|tile)[" ]*$/im;

export const NO_READING = new RegExp(
  String.raw`^(|-+|–|—|\?|n/?a|n\.a\.|nan|null|none|${SPREADSHEET_ERROR})$`,
  "i",
);
const UNIT_KINDS = ["mother", "child", "sibling"];
const TITLE_ROWS = 500;

/** Which chip a reading is of. Its rows share one such object until a cell changes. */
export interface ChipLabel {
  readonly lot?: string;
  readonly wafer?: string;
  readonly chip?: string;
  readonly dieX?: number;
  readonly dieY?: number;
}

/** It spans its place in the file. */
export interface Reading extends Span {
  readonly label: ChipLabel;
  /** A tile, or a position in the user's own units. Both are `NaN` if only the die has a place. */
  readonly x: number;
  readonly y: number;
  /** A LUT or switch. Without it, the reading is of all that is at the place. */
  readonly resource?: Resource;
  readonly class?: string;
  readonly column: ReadingColumn;
  readonly value: number;
  readonly nominalPs?: number;
}

export interface DelayTable {
  /** Without the rows whose reading is missing. */
  readonly readings: readonly Reading[];
  readonly missing: number;
}

function delayRowsOf(findings: Findings): Generator<CellRow> {
  return rowsOf(findings, { ...DELAY_MAP_LIMITS, separator: SEPARATOR });
}

/** For a table that may also be a defect map, whose resources come without a column of readings. */
export function isDelayMap(source: Source): boolean {
  const kind = certainKind(source.path) ?? /^[\s"]*#\s*cya-(delays|defects)/.exec(source.text)?.[1];
  if (kind === "delays" || kind === "defects") return kind === "delays";
  for (const row of delayRowsOf(new Findings({ ...source, text: source.text.slice(0, 100_000) }))) {
    if (readingColumnOf(headerOf(row))) return true;
    if (row.some(({ text }) => text.length < 100 && parseResource(text))) return false;
  }
  return true;
}

export function parseDelays(findings: Findings): DelayTable {
  const version = /^[\s"]*#\s*cya-delays (\d+)/.exec(findings.source.text);
  const reader = new ReadingReader(findings);
  if (version && Number(version[1]) > DELAYS_VERSION) {
    const message = `This release reads version ${DELAYS_VERSION} of this format. Update cya.`;
    reader.refuse({ start: 0, end: version[0].length }, message);
  } else {
    for (const row of delayRowsOf(findings)) if (!reader.read(row)) break;
    reader.finish();
  }
  return { readings: reader.readings, missing: reader.missing };
}

/** Rows are objects with some of the columns. A comment must not need more than one line. */
export function writeDelays(
  columns: readonly DelayColumn[],
  rows: readonly Partial<Record<DelayColumn, string | number>>[],
  comments: readonly string[] = [],
): string {
  const head = [`cya-delays ${DELAYS_VERSION}`, ...comments].map((line) => `# ${line}\n`);
  return head.join("") + stringify([...rows], { header: true, columns });
}

class ReadingReader {
  readonly readings: Reading[] = [];
  missing = 0;
  private header: DelayHeader = {};
  private width = 0;
  private column?: ReadingColumn;
  private label: ChipLabel = {};
  /** Of the rows before the header: how many, and the one that is most like a header. */
  private titleRows = 0;
  private likeliest?: CellRow;
  private isRowBad = false;
  /** The first number with each kind of mark. "1,234" alone could be either of two numbers. */
  private readonly marks: Partial<Record<"point" | "comma" | "unclear", Token>> = {};

  constructor(private readonly findings: Findings) {}

  /** Returns whether it is worth going on. */
  read(row: CellRow): boolean {
    const { column } = this;
    const cell = column && this.cell(row, column);
    // Tables that were appended to each other repeat their header.
    if (!(cell && /^[-+\d.]/.test(cell.text)) && this.takeHeader(row)) return true;
    if (!column) return ++this.titleRows < TITLE_ROWS;
    this.isRowBad = false;
    const surplus = row.length > this.width && row.slice(this.width).find(({ text }) => text);
    if (surplus) {
      const hint = /^\d+$/.test(surplus.text) ? " Write a decimal comma as a point." : "";
      this.refuse(surplus, `The header has only ${count(this.width, "column")}.${hint}`);
    } else {
      this.relabel(row);
      // A row of units, or any other without a figure, is of no place.
      if (!cell || NO_READING.test(cell.text))
        this.missing += Number(row.some(({ text }) => /\d/.test(text)));
      else if (!this.isOfUnit(row, column)) this.addReading(row, column, cell);
    }
    return !this.findings.isFull(DELAYS_RULES["delays-syntax"]);
  }

  finish(): void {
    const { point, comma, unclear } = this.marks;
    const doubtful = point ? (comma ?? unclear) : comma ? undefined : unclear;
    if (doubtful)
      this.refuse(
        doubtful,
        `The comma in ${quoted(doubtful.text)} may mark decimals or thousands. Write all numbers with a decimal point, and without a mark for thousands.`,
      );
    if (this.column || this.findings.hasErrors) return;
    const header = headerOf(this.likeliest ?? []);
    const lacking = [
      hasPlace(header) ? [] : "a place (resource, or x and y)",
      readingColumnOf(header) ? [] : "a reading (ps, ratio, mhz or value)",
    ].flat();
    this.refuse(
      this.likeliest ? spanOf(this.likeliest) : startOf(this.findings.source).span,
      `A delay map needs a header that names ${lacking.join(" and ")}, as in "chip,resource,ps,nominalPs".`,
    );
  }

  refuse(span: Span, message: string): undefined {
    this.isRowBad = true;
    this.findings.add(DELAYS_RULES["delays-syntax"], span, message);
    return undefined;
  }

  private takeHeader(row: CellRow): boolean {
    const header = headerOf(row);
    const column = readingColumnOf(header);
    if (!column || !hasPlace(header)) {
      const known = (titles: DelayHeader): number => Object.keys(titles).length;
      if (!this.column && known(header) > known(headerOf(this.likeliest ?? [])))
        this.likeliest = row;
      return false;
    }
    row.forEach((title, at) => {
      const named = columnTitled(title.text);
      if (named && header[named] !== at) this.refuse(title, `An earlier column is ${named} too.`);
    });
    [this.header, this.column, this.width, this.label] = [header, column, row.length, {}];
    return true;
  }

  private cell(row: CellRow, column: DelayColumn): Token | undefined {
    const at = this.header[column];
    return at === undefined || !row[at]?.text ? undefined : row[at];
  }

  /** A spreadsheet saves merged cells as one value above empty ones. */
  private relabel(row: CellRow): void {
    for (const column of ["lot", "wafer", "chip", "dieX", "dieY"] as const) {
      const cell = this.cell(row, column);
      const value = cell && (column.startsWith("die") ? this.number(cell) : cell.text);
      if (value !== undefined && value !== this.label[column])
        this.label = { ...this.label, [column]: value };
    }
  }

  private isOfUnit(row: CellRow, column: ReadingColumn): boolean {
    const cell = this.cell(row, "unit");
    if (!cell) return false;
    const unit = cell.text.toLowerCase();
    if (UNIT_KINDS.includes(unit)) return true;
    if (column !== "value" && unit !== column)
      this.refuse(
        cell,
        `The readings are in ${column}, so a unit is one of ${UNIT_KINDS.join(", ")}.`,
      );
    return false;
  }

  private addReading(row: CellRow, column: ReadingColumn, cell: Token): void {
    const value = column === "value" ? this.number(cell) : this.positive(cell);
    const nominalPs = column === "ps" || column === "mhz" ? this.nominalPs(row) : undefined;
    const place = this.placeOf(row);
    if (value === undefined || !place || this.isRowBad) return;
    const { start, end, x, y, resource } = place;
    const named = this.cell(row, "class")?.text;
    const kind = resource ? classOfElement(resource) : named && (knownClass(named) ?? named);
    const { label } = this;
    this.readings.push({
      start,
      end,
      label,
      x,
      y,
      resource,
      class: kind,
      column,
      value,
      nominalPs,
    });
  }

  private nominalPs(row: CellRow): number | undefined {
    const [ps, mhz] = [this.cell(row, "nominalPs"), this.cell(row, "nominalMhz")];
    if (ps && !NO_READING.test(ps.text)) return this.positive(ps);
    const frequency = mhz && !NO_READING.test(mhz.text) ? this.positive(mhz) : undefined;
    return frequency && 1e6 / frequency;
  }

  private placeOf(
    row: CellRow,
  ): Pick<Reading, "start" | "end" | "x" | "y" | "resource"> | undefined {
    const named = this.cell(row, "resource");
    if (named) {
      const { text, start, end } = named;
      const tile = /^x(\d{1,3})y(\d{1,3})$/i.exec(text);
      if (tile) return { start, end, x: Number(tile[1]), y: Number(tile[2]) };
      const resource = text.length < 100 ? parseResource(text) : undefined;
      if (resource && classOfElement(resource)) {
        const [x, y] = tileOfElement(resource);
        return { start, end, x, y, resource };
      }
      return this.refuse(
        named,
        `Expected a tile such as x3y4, a LUT such as x3y4.lut0 or a switch such as x3y4.h7>x5y4.v7, not ${quoted(text)}.`,
      );
    }
    const [atX, atY] = [this.cell(row, "x"), this.cell(row, "y")];
    if (atX && atY) {
      const [start, end] = [Math.min(atX.start, atY.start), Math.max(atX.end, atY.end)];
      return { start, end, x: this.number(atX) ?? NaN, y: this.number(atY) ?? NaN };
    }
    const { header, label } = this;
    const isOfWholeDie = !("resource" in header) && !("x" in header && "y" in header);
    if (isOfWholeDie && label.dieX !== undefined && label.dieY !== undefined)
      return { ...spanOf(row), x: NaN, y: NaN };
    return this.refuse(spanOf(row), "This reading has no place.");
  }

  private positive(cell: Token): number | undefined {
    const value = this.number(cell);
    if (value === undefined || value > 1e-9) return value;
    const message = `Expected a number above 0, not ${quoted(cell.text)}. Leave the cell empty if there is no reading.`;
    return this.refuse(cell, message);
  }

  private number(cell: Token): number | undefined {
    const { text } = cell;
    const hasComma = text.includes(",");
    const value = parseDecimal(hasComma ? text.replace(",", ".") : text);
    if (value === undefined || Math.abs(value) > 1e30)
      return this.refuse(cell, `Expected a number, not ${quoted(text)}.`);
    if (hasComma) this.marks[/^[-+]?[1-9]\d{0,2},\d{3}$/.test(text) ? "unclear" : "comma"] ??= cell;
    else if (text.includes(".")) this.marks.point ??= cell;
    return value;
  }
}

function knownClass(name: string): string | undefined {
  const bare = name.toLowerCase().replace(/[ _-]/g, "");
  return ELEMENT_CLASSES.find((known) => known.toLowerCase() === bare);
}
