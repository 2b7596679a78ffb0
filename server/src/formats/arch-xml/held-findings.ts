import type { Diagnostic, Rule } from "../../base/diagnostic";
import type { Source, Span } from "../../base/source";
import type { Findings } from "../findings";
import type { XmlElement, XmlText } from "../xml/element";

export const asWarning = (rule: Rule): Rule => ({ ...rule, severity: "warning" });

interface Held {
  rule: Rule;
  readonly span: Span;
  readonly report: (findings: Findings, rule: Rule) => void;
}

const isError = ({ rule }: Held): boolean => rule.severity === "error";

/** Finds the region in which a span starts. The regions must not overlap. */
function regionFinder(regions: readonly Span[]): (span: Span) => Span | undefined {
  const sorted = regions.toSorted((a, b) => a.start - b.start);
  return ({ start }) => {
    let [low, high] = [0, sorted.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (sorted[middle].end < start) low = middle + 1;
      else high = middle;
    }
    return low < sorted.length && sorted[low].start <= start ? sorted[low] : undefined;
  };
}

/** Findings that wait to be reported, since a fault counts by where in the file it lies. */
export class HeldFindings {
  private readonly held: Held[] = [];

  constructor(readonly source: Source) {}

  get hasErrors(): boolean {
    return this.held.some(isError);
  }

  add(rule: Rule, span: Span, message: string, details?: Pick<Diagnostic, "related">): void {
    this.held.push({ rule, span, report: (to, final) => to.add(final, span, message, details) });
  }

  unknown(rule: Rule, word: XmlText, message: string, choices: Iterable<string>): void {
    const report: Held["report"] = (to, final) => to.unknown(final, word, message, choices);
    this.held.push({ rule, span: word, report });
  }

  /** Those of the elements in which an error has been found. */
  withErrors(elements: readonly XmlElement[]): XmlElement[] {
    const regionOf = regionFinder(elements.map(({ span }) => span));
    const faulty = new Set(this.held.filter(isError).map(({ span }) => regionOf(span)));
    return elements.filter(({ span }) => faulty.has(span));
  }

  /** Makes warnings of the errors in these regions. */
  excuse(regions: readonly Span[]): void {
    const regionOf = regionFinder(regions);
    for (const finding of this.held) {
      if (isError(finding) && regionOf(finding.span)) finding.rule = asWarning(finding.rule);
    }
  }

  /** Errors go first, as only so many findings of one code are kept. */
  reportTo(findings: Findings): void {
    const errorsFirst = [...this.held.filter(isError), ...this.held.filter((one) => !isError(one))];
    for (const { rule, report } of errorsFirst) report(findings, rule);
  }
}
