import { type Checked, type Diagnostic, diagnose, hasErrors, type Rule } from "../base/diagnostic";
import type { Source, Span } from "../base/source";
import { LIMIT_RULES, LIMITS } from "./limits";
import { withSuggestion } from "./suggest";

/** Looking for a near name costs a pass over all names, so it ends after this many in one file. */
const NAMES_COMPARED = 200_000;

/** The diagnostics of one file, as its reader comes upon them. */
export class Findings {
  private readonly all: Diagnostic[] = [];
  private readonly byCode = new Map<string, number>();
  private namesCompared = 0;

  constructor(
    readonly source: Source,
    earlier: readonly Diagnostic[] = [],
  ) {
    for (const diagnostic of earlier) this.all.push(diagnostic);
  }

  get hasErrors(): boolean {
    return hasErrors(this.all);
  }

  get isPastLimit(): boolean {
    return this.byCode.has(LIMIT_RULES["past-limit"].code);
  }

  /** Whether further findings of this kind would not be listed. */
  isFull({ code }: Rule): boolean {
    return (this.byCode.get(code) ?? 0) >= LIMITS.diagnostics;
  }

  /** In the order of the file. */
  get diagnostics(): Diagnostic[] {
    return this.all.toSorted((a, b) => a.span.start - b.span.start);
  }

  add(
    rule: Rule,
    { start, end }: Span,
    message: string,
    details?: Pick<Diagnostic, "related" | "fixes">,
  ): boolean {
    const seen = this.byCode.get(rule.code) ?? 0;
    this.byCode.set(rule.code, seen + 1);
    if (seen >= LIMITS.diagnostics) return false;
    const last =
      seen === LIMITS.diagnostics - 1 ? " Further findings of this kind are not listed." : "";
    this.all.push(
      diagnose(rule, { source: this.source, span: { start, end } }, message + last, details),
    );
    return true;
  }

  /** Reports a word that is none of the choices, and offers the nearest. */
  unknown(
    rule: Rule,
    word: Span & { readonly text: string },
    message: string,
    choices: Iterable<string>,
    details?: Pick<Diagnostic, "fixes">,
  ): void {
    if (!this.add(rule, word, message, details) || this.namesCompared > NAMES_COMPARED) return;
    const names = [...choices];
    this.namesCompared += names.length;
    const last = this.all.length - 1;
    this.all[last] = withSuggestion(this.all[last], word.text, names);
  }

  pastLimit(span: Span, what: string): void {
    this.add(LIMIT_RULES["past-limit"], span, what);
  }

  checked<T>(value: T | undefined): Checked<T> {
    return { value: this.hasErrors ? undefined : value, diagnostics: this.diagnostics };
  }
}
