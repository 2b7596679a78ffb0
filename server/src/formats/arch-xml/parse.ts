import type { Span } from "../../base/source";
import { ARCH_RULES } from "../arch/rules";
import type { BitstreamFormat } from "../bitstream/document";
import type { Findings } from "../findings";
import { LIMITS } from "../limits";
import type { XmlElement } from "../xml/element";
import { parseXml } from "../xml/parse";
import { layoutsOf } from "./blocks";
import { checkElements } from "./check-elements";
import { checkRelations } from "./check-relations";
import { checkSites } from "./check-sites";
import { HeldFindings } from "./held-findings";
import { isUnread, type XmlMark } from "./marks";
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
  /** Those with a mistake. It is only a warning as long as another layout is sound. */
  readonly faultyLayouts: ReadonlySet<XmlElement>;
}

/** Whether the first element is <architecture>. Only declarations and comments may precede it. */
export function isArchitectureXml(text: string): boolean {
  const preamble = /\s+|<!--[^]*?-->|<[?!](?!--)[^>]*>/y;
  let end = 0;
  while (preamble.test(text)) end = preamble.lastIndex;
  return /^<architecture[\s/>]/.test(text.slice(end, end + "<architecture>".length));
}

/**
 * Text with mistakes still gives a document, for the editor, as long as it is an architecture.
 *
 * The text in a bitstream is `storedIn` its format. It passed the rules of its day, so it is held only to those
 * that the readers rely on. A new rule must leave it alone, or old bitstreams would be refused.
 */
export function parseArchXml(
  findings: Findings,
  storedIn?: BitstreamFormat,
): ArchDocument | undefined {
  const root = parseXml(findings, LIMITS.architectureXml);
  if (!root) return undefined;
  if (root.tag !== "architecture") {
    const message = `An architecture starts with <architecture>, not <${root.tag}>.`;
    findings.unknown(ARCH_RULES["arch-unknown"], root.name, message, ["architecture"]);
    return undefined;
  }
  const isVtr = root.all("complexblocklist", "models", "tiles").length > 0;
  const dialect = isVtr ? VTR : VPR5;
  const held = new HeldFindings(findings.source);
  const specs = checkElements(root, dialect, held);
  const symbols = indexSymbols(root, specs, held);

  const layouts = layoutsOf(root);
  const faulty = held.withErrors(layouts);
  if (faulty.length < layouts.length) held.excuse(faulty.map(({ span }) => span));
  if (storedIn) held.excuse(unreadParts(root, specs, storedIn));
  if (!findings.hasErrors && !held.hasErrors) {
    checkRelations(root, specs.keys(), symbols, held);
    if (!storedIn) checkSites(root, specs.keys(), symbols, held);
  }
  // The tree of malformed text is a guess, so what is found in it is not reported.
  if (!findings.hasErrors) held.reportTo(findings);
  return { root, dialect, specs, symbols, faultyLayouts: new Set(faulty) };
}

function unreadParts(
  element: XmlElement,
  specs: ArchDocument["specs"],
  format: BitstreamFormat,
): Span[] {
  const isPassedOver = (mark: XmlMark): boolean => isUnread(mark) || (mark.readSince ?? 1) > format;
  const spec = specs.get(element);
  if (!spec) return [];
  if (isPassedOver(spec.mark)) return [element.span];
  const values = [...spec.attributes].flatMap(
    ([name, { mark }]) => (isPassedOver(mark) && element.value(name)) || [],
  );
  return [...values, ...element.children.flatMap((child) => unreadParts(child, specs, format))];
}
