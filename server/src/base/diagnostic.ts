import type { Location } from "./source";

export type Severity = "error" | "warning" | "info";

/** One kind of finding. Its code is stable; docs/diagnostics.md lists them all. */
export interface Rule {
  readonly code: string;
  readonly severity: Severity;
  readonly summary: string;
}

export interface Related extends Location {
  readonly message: string;
}

/** A change of text that would remove a finding. */
export interface Fix extends Location {
  readonly title: string;
  readonly newText: string;
}

export interface Diagnostic extends Location {
  readonly code: string;
  readonly severity: Severity;
  readonly message: string;
  readonly related?: readonly Related[];
  readonly fixes?: readonly Fix[];
}

export function defineRules<Code extends string>(
  table: Record<Code, readonly [Severity, summary: string]>,
): Record<Code, Rule> {
  const entries = Object.entries<readonly [Severity, string]>(table);
  return Object.fromEntries(
    entries.map(([code, [severity, summary]]) => [code, { code, severity, summary }]),
  ) as Record<Code, Rule>;
}

export function diagnose(
  { code, severity }: Rule,
  { source, span }: Location,
  message: string,
  details?: Pick<Diagnostic, "related" | "fixes">,
): Diagnostic {
  return { code, severity, source, span, message, ...details };
}

export function hasErrors(diagnostics: readonly Diagnostic[]): boolean {
  return diagnostics.some(({ severity }) => severity === "error");
}

/** What a reader returns. `value` is missing exactly when `diagnostics` holds an error. */
export interface Checked<T> {
  readonly value?: T;
  readonly diagnostics: readonly Diagnostic[];
}

/** Stops a command because of the user's input. Front ends show the diagnostics, never a stack. */
export class InputError extends Error {
  constructor(readonly diagnostics: readonly Diagnostic[]) {
    super(diagnostics.find(({ severity }) => severity === "error")?.message);
  }
}

export function valueOrThrow<T>({ value, diagnostics }: Checked<T>): T {
  if (value === undefined) throw new InputError(diagnostics);
  return value;
}

/** Stops a command because of how it was called: an option is wrong, or missing. */
export class UsageError extends Error {}
