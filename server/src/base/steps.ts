import { type Checked, type Diagnostic, InputError, valueOrThrow } from "./diagnostic";

/** Collects the diagnostics of several steps, and stops at the first that has no result. */
export class Steps {
  readonly diagnostics: Diagnostic[] = [];

  static run<T>(body: (steps: Steps) => T): Checked<T> {
    const steps = new Steps();
    try {
      return { value: body(steps), diagnostics: steps.diagnostics };
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      return { diagnostics: [...steps.diagnostics, ...error.diagnostics] };
    }
  }

  need<T>(checked: Checked<T>): T {
    const value = valueOrThrow(checked);
    this.note(checked.diagnostics);
    return value;
  }

  note(diagnostics: readonly Diagnostic[]): void {
    for (const diagnostic of diagnostics) this.diagnostics.push(diagnostic);
  }
}
