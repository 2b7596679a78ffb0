/**
 * The rows of a table as a spreadsheet saves it or a person types it: cells between commas,
 * semicolons or tabs, in quotes or not, and `#` comments. CSV libraries do not tell where a cell is.
 */
import { count } from "../../base/wording";
import type { Findings } from "../findings";
import { LIMITS } from "../limits";
import type { Token } from "../text/lines";

/** At least one of its cells has text. */
export type CellRow = readonly Token[];

const OPENING = 20_000;
/** The separator before the first resource. Where none shows, any of the three divides cells. */
const SEPARATOR = /^[^#\r\n]{1,2000}?([,;\t])[" >!]{0,9}x\d+y\d+\./im;

/** What differs between kinds of table. The last group of `separator` that matches is the separator. */
export interface TableSyntax {
  readonly separator: RegExp;
  readonly rows: number;
  readonly cells: number;
}

const DEFECT_TABLE = { separator: SEPARATOR, rows: LIMITS.defects, cells: LIMITS.words };

/** What a spreadsheet leaves of a formula that failed. Before another cell, it starts no comment. */
export const SPREADSHEET_ERROR = String.raw`#(?:N/A|NAME\?|(?:DIV/0|VALUE|REF|NUM|NULL)!)`;

/** A quoted cell may span lines. One that runs on for longer than a note does lacks its quote. */
function cellPattern(text: string, { separator }: TableSyntax): RegExp {
  const separators = separator.exec(text.slice(0, OPENING))?.findLast(Boolean) ?? ",;\t";
  const inQuotes = `"((?:[^"]|""){0,2000})" *(?=[${separators}\r\n#]|$)`;
  const bare = `(${SPREADSHEET_ERROR}(?=[${separators}])|[^${separators}\r\n#]*)`;
  return new RegExp(` *(?:${inQuotes}|${bare})(?:([${separators}])|#[^\r\n]*)?`, "y");
}

/** The second is how a spreadsheet saves a comment, and the third its note of the separator. */
const NO_ROW = /[\r\n]+|"#[^\r\n]*|sep=[^\r\n](?![^\r\n])/y;

export function* rowsOf(
  findings: Findings,
  syntax: TableSyntax = DEFECT_TABLE,
): Generator<CellRow> {
  const { text } = findings.source;
  const nextCell = cellPattern(text, syntax);
  let row: Token[] = [];
  for (let at = 0, rows = 0, cells = 0; at < text.length;) {
    NO_ROW.lastIndex = nextCell.lastIndex = at;
    const isSkipped = row.length === 0 && NO_ROW.test(text);
    if (isSkipped) at = NO_ROW.lastIndex;
    else {
      const [whole, inQuotes, bare, separator] = nextCell.exec(text) ?? [""];
      const cell = (inQuotes ?? bare).trim();
      const start = at + whole.indexOf(cell);
      row.push({ text: cell, start, end: start + cell.length });
      at += whole.length;
      if (!separator || at === text.length) {
        if (row.some(({ text }) => text)) yield row;
        row = [];
        rows++;
      }
    }
    const passed =
      (rows > syntax.rows && count(syntax.rows, "row")) ||
      (row.length > LIMITS.columns && count(LIMITS.columns, "column")) ||
      (!isSkipped && ++cells > syntax.cells && count(syntax.cells, "cell"));
    if (passed)
      return findings.pastLimit({ start: at, end: at }, `The map is past the limit of ${passed}.`);
  }
}
