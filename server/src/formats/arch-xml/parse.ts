import { ARCH_RULES } from "../arch/rules";
import { Findings } from "../findings";
import { LIMITS } from "../limits";
import type { XmlElement } from "../xml/element";
import { parseXml } from "../xml/parse";
import { checkElements } from "./check-elements";
import { checkRelations } from "./check-relations";
import type { Dialect, ElementSpec } from "./schema";
import { indexSymbols, type Symbols } from "./symbols";
import { VPR5 } from "./vpr5";
import { VTR } from "./vtr";

export interface ArchDocument {
  readonly root: XmlElement;
  readonly dialect: Dialect;
  /** The table's entry for each element that stands where it may. */
  readonly specs: ReadonlyMap<XmlElement, ElementSpec>;
  readonly symbols: Symbols;
}

/** Whether the first element is <architecture>. Only declarations and comments may precede it. */
export function isArchitectureXml(text: string): boolean {
  const preamble = /\s+|<!--[^]*?-->|<[?!](?!--)[^>]*>/y;
  let end = 0;
  while (preamble.test(text)) end = preamble.lastIndex;
  return /^<architecture[\s/>]/.test(text.slice(end, end + "<architecture>".length));
}

/** Text with mistakes still gives a document, for the editor, as long as it is an architecture. */
export function parseArchXml(findings: Findings): ArchDocument | undefined {
  const root = parseXml(findings, LIMITS.architectureXml);
  if (!root) return undefined;
  if (root.tag !== "architecture") {
    const message = `An architecture starts with <architecture>, not <${root.tag}>.`;
    findings.unknown(ARCH_RULES["arch-unknown"], root.name, message, ["architecture"]);
    return undefined;
  }
  const isVtr = root.all("complexblocklist", "models", "tiles").length > 0;
  const dialect = isVtr ? VTR : VPR5;
  // The tree of malformed text is a guess, so what is found in it is not reported.
  const reported = findings.hasErrors ? new Findings(findings.source) : findings;
  const specs = checkElements(root, dialect, reported);
  const symbols = indexSymbols(root, specs, reported);
  if (!findings.hasErrors) checkRelations(root, specs.keys(), symbols, findings);
  return { root, dialect, specs, symbols };
}
