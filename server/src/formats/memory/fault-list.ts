/** A `.faults` file: the faulty cells, blocks and spares of one chip, one to a line. */
import { defineRules } from "../../base/diagnostic";
import type { Span } from "../../base/source";
import { rowsOf } from "../defects/rows";
import type { Findings } from "../findings";
import { quoted } from "../suggest";
import { spanOf } from "../text/lines";
import type { CacheDescription } from "./cache-description";

const FAULTS_VERSION = 1;

export const FAULT_LIST_RULES = defineRules({
  "faults-syntax": ["error", "A line of a fault list does not name one cell, block or spare."],
  "empty-faults": ["warning", "A fault list has neither a fault nor its first line."],
  "fault-outside-cache": ["error", "A fault list names something that the cache does not have."],
});

export type CacheFault =
  | { readonly kind: "block"; readonly set: number; readonly way: number }
  | {
      readonly kind: "data" | "tag";
      readonly set: number;
      readonly way: number;
      readonly bit: number;
    }
  | { readonly kind: "row" | "column"; readonly subarray: number; readonly spare: number };

export interface ListedFault {
  readonly fault: CacheFault;
  readonly span: Span;
}

const IN_BLOCK = /^s(\d{1,9})w(\d{1,9})(?:\.([dt])(\d{1,9}))?$/;
const SPARE = /^a(\d{1,9})([rc])(\d{1,9})$/;
const HEADER = /^(fault|cell|name)s?$/i;
const EXAMPLES = "s12w3.d407 (data cell), s12w3.t5 (tag cell), s12w3 (block) or a2r0 (spare row)";

function parseFault(text: string): CacheFault | undefined {
  const [isSpare, subarray, line, spare] = SPARE.exec(text) ?? [];
  if (isSpare) return { kind: line === "r" ? "row" : "column", subarray: +subarray, spare: +spare };
  const [isInBlock, set, way, array, bit] = IN_BLOCK.exec(text) ?? [];
  if (!isInBlock) return undefined;
  return array
    ? { kind: array === "d" ? "data" : "tag", set: +set, way: +way, bit: +bit }
    : { kind: "block", set: +set, way: +way };
}

export function faultName(fault: CacheFault): string {
  if ("spare" in fault) return `a${fault.subarray}${fault.kind[0]}${fault.spare}`;
  return `s${fault.set}w${fault.way}${"bit" in fault ? `.${fault.kind[0]}${fault.bit}` : ""}`;
}

export function writeFaultList(names: readonly string[], comment: string): string {
  const header = [`# cya-faults ${FAULTS_VERSION}`, `# ${comment.replace(/\s+/g, " ")}`];
  return `${[...header, ...names].join("\n")}\n`;
}

export function parseFaultList(findings: Findings): ListedFault[] {
  const refuse = (span: Span, message: string): boolean =>
    findings.add(FAULT_LIST_RULES["faults-syntax"], span, message);
  const version = /^\s*"?#\s*cya-faults (\d+)/.exec(findings.source.text);
  if (version && Number(version[1]) > FAULTS_VERSION) {
    const message = `This release reads version ${FAULTS_VERSION} of this format. Update cya.`;
    refuse({ start: 0, end: version[0].length }, message);
    return [];
  }

  const listed: ListedFault[] = [];
  for (const row of rowsOf(findings)) {
    const [cell, ...others] = row.filter(({ text }) => text);
    const fault = parseFault(cell.text.toLowerCase());
    if (others.length > 0) refuse(spanOf(others), "A line names one fault. Start a note with #.");
    else if (fault) listed.push({ fault, span: { start: cell.start, end: cell.end } });
    else if (listed.length > 0 || !HEADER.test(cell.text))
      refuse(cell, `Expected a fault such as ${EXAMPLES}, not ${quoted(cell.text)}.`);
  }
  if (listed.length === 0 && !version && !findings.hasErrors) {
    const message = `This lists no fault. If the chip has none, start the file with "# cya-faults ${FAULTS_VERSION}".`;
    findings.add(FAULT_LIST_RULES["empty-faults"], { start: 0, end: 0 }, message);
  }
  return listed;
}

/** Reports each fault that the cache has no place for. Spare sets are numbered after the others. */
export function checkFaultsFit(
  findings: Findings,
  listed: readonly ListedFault[],
  cache: CacheDescription,
): void {
  for (const { fault, span } of listed) {
    const passed = boundsOn(fault, cache).find(([index, total]) => index >= total);
    if (!passed) continue;
    const [index, total, noun] = passed;
    const message = `There is no ${noun} ${index}: this cache has ${total}, counted from 0.`;
    findings.add(FAULT_LIST_RULES["fault-outside-cache"], span, message);
  }
}

type Bound = readonly [index: number, total: number, noun: string];

function boundsOn(fault: CacheFault, cache: CacheDescription): Bound[] {
  if ("spare" in fault) {
    const spares = fault.kind === "row" ? cache.spareRows : cache.spareColumns;
    return [
      [fault.subarray, cache.subarrays, "sub-array"],
      [fault.spare, spares, `spare ${fault.kind}`],
    ];
  }
  const bits = fault.kind === "data" ? 8 * cache.blockBytes : cache.tagBits;
  return [
    [fault.set, cache.sets + cache.spareSets, "set"],
    [fault.way, cache.ways, "way"],
    ...("bit" in fault ? [[fault.bit, bits, `${fault.kind} bit`] as const] : []),
  ];
}
