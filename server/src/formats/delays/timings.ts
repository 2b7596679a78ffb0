/** A tester's plan: a table of paths, which comes back with their timings. docs/measuring.md describes it. */
import { stringify } from "csv-stringify/sync";
import type { Checked } from "../../base/diagnostic";
import { type Source, type Span, startOf } from "../../base/source";
import { count } from "../../base/wording";
import { type CellRow, rowsOf } from "../defects/rows";
import { Findings } from "../findings";
import { parseDecimal } from "../numbers";
import { quoted } from "../suggest";
import { spanOf, type Token } from "../text/lines";
import { DELAY_MAP_LIMITS, DELAYS_RULES, NO_READING } from "./delays";

const PLAN_VERSION = 1;
const EDGE_COLUMNS = ["risePs", "fallPs"] as const;

/** The separator beside the title `path`. A decimal comma then stays in its cell. */
const SEPARATOR =
  /^(?:[^#\r\n]{0,2000}?[,;\t])?[" ]*path[" ]*([,;\t])|^[^#\r\n]{1,2000}?([,;\t])[" ]*path[" ]*$/im;

/** Any further columns say where the path belongs, and are not read back. */
export type PlanRow = { readonly path: string } & Readonly<Record<string, string | number>>;

export function writePlan(rows: readonly PlanRow[], comment: string): string {
  const columns = ["test", ...Object.keys(rows.at(0) ?? { path: "" }), ...EDGE_COLUMNS];
  const numbered = rows.map((row, at) => ({ test: at + 1, ...row }));
  return `# cya-plan ${PLAN_VERSION}\n# ${comment}\n${stringify(numbered, { header: true, columns })}`;
}

/** By planned path, in picoseconds; `NaN` where it gave no reading. It stops at the first mistake. */
export function parseTimings(
  source: Source,
  planned: readonly string[],
): Checked<Record<"rise" | "fall", Float64Array>> {
  const findings = new Findings(source);
  const [rise, fall] = EDGE_COLUMNS.map(() => new Float64Array(planned.length));
  const refuse = (code: keyof typeof DELAYS_RULES, span: Span, message: string): Checked<never> => {
    if (!findings.hasErrors) findings.add(DELAYS_RULES[code], span, message);
    return findings.checked<never>(undefined);
  };
  const version = /^[\s"]*#\s*cya-plan (\d+)/.exec(source.text);
  if (version && Number(version[1]) > PLAN_VERSION) {
    const message = `This release reads version ${PLAN_VERSION} of this format. Update cya.`;
    return refuse("timings-syntax", { start: 0, end: version[0].length }, message);
  }

  let header: TimingsHeader | undefined;
  let [done, last] = [0, startOf(source).span];
  for (const row of rowsOf(findings, { ...DELAY_MAP_LIMITS, separator: SEPARATOR })) {
    if (!header) {
      header = timingsHeaderOf(row);
      if (header) last = spanOf(row);
      continue;
    }
    last = spanOf(row);
    const path = row.at(header.path);
    const difference = differenceOf(path?.text ?? "", planned, done);
    if (difference) return refuse("timings-mismatch", path ?? last, difference);
    const surplus = row.slice(header.width).find(({ text }) => text);
    if (surplus) {
      const message = `The header has only ${count(header.width, "column")}. Write a decimal comma as a point.`;
      return refuse("timings-syntax", surplus, message);
    }
    for (const [edge, readings] of [rise, fall].entries()) {
      const cell = row.at(header.edges[edge]);
      const reading = readingOf(cell);
      if (typeof reading === "string") return refuse("timings-syntax", cell ?? last, reading);
      readings[done] = reading;
    }
    done++;
  }
  if (!header) {
    const message =
      'Timings need a header that names the path and its readings, as in "test,path,risePs,fallPs" or "path,ps".';
    return refuse("timings-syntax", last, message);
  }
  if (done < planned.length) {
    const message = `The timings end after ${count(done, "path")}, and the plan has ${count(planned.length, "path")}. The next starts at ${planned[done].split(" ")[0]}.`;
    return refuse("timings-mismatch", last, message);
  }
  if (rise.every((ps, at) => Number.isNaN(ps + fall[at]))) {
    const message = "No path has a reading for both edges. Fill in risePs and fallPs.";
    return refuse("too-few-readings", startOf(source).span, message);
  }
  return findings.checked({ rise, fall });
}

interface TimingsHeader {
  readonly width: number;
  readonly path: number;
  /** One column alone stands for both edges. */
  readonly edges: readonly number[];
}

function timingsHeaderOf(row: CellRow): TimingsHeader | undefined {
  const titles = row.map(({ text }) => text.toLowerCase().replace(/[\s_()[\]]/g, ""));
  const columnsOf = (...names: string[]): number[] =>
    names.map((name) => titles.indexOf(name)).filter((column) => column >= 0);
  const [path] = columnsOf("path");
  const own = columnsOf("riseps", "fallps");
  const [rise, fall = rise] = own.length > 0 ? own : columnsOf("ps", "delayps").slice(0, 1);
  if (path === undefined || rise === undefined) return undefined;
  return { width: row.length, path, edges: [rise, fall] };
}

function differenceOf(text: string, planned: readonly string[], at: number): string | undefined {
  if (at >= planned.length) return `The plan has only ${count(planned.length, "path")}.`;
  if (text === planned[at]) return undefined;
  const [given, wanted] = [text.toLowerCase().split(/\s+/), planned[at].split(" ")];
  const first = [...wanted, undefined].findIndex((word, nth) => word !== given[nth]);
  if (first < 0) return undefined;
  const [has, needs] = [given, wanted].map((words) =>
    words[first] ? quoted(words[first]) : "nothing",
  );
  return `This is not path ${at + 1} of the plan: its word ${first + 1} is ${has}, where the plan has ${needs}. Keep the rows in order, and give the design and options that made the plan.`;
}

/** Or what is wrong with it. */
function readingOf(cell?: Token): number | string {
  if (!cell || NO_READING.test(cell.text)) return NaN;
  const { text } = cell;
  if (/^[1-9]\d{0,2},\d{3}$/.test(text))
    return `The comma in ${quoted(text)} may mark decimals or thousands. Write it with a decimal point, and without a mark for thousands.`;
  const ps = parseDecimal(text.replace(",", "."));
  return ps !== undefined && ps > 0 && ps < 1e12
    ? ps
    : `Expected picoseconds above 0, not ${quoted(text)}. Leave the cell empty if there is no reading.`;
}
