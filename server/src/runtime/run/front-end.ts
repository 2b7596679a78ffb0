import { type Checked, type Diagnostic, valueOrThrow } from "../../base/diagnostic";
import { TEXT_RULES } from "../../formats/text/decode";
import type { Context } from "../host/context";
import { Files } from "../host/files";

/** What the command line, the library, a sweep or an editor lends to a run. */
export interface FrontEnd {
  readonly files: Files;
  readonly context: Context;
  note(text: string): void;
  warn(diagnostics: readonly Diagnostic[]): void;
}

/** For a run whose caller reports on the files itself. */
export function quietFrontEnd(context: Context, files = new Files()): FrontEnd {
  return { files, context, note: () => {}, warn: () => {} };
}

/** Passes on the warnings, and throws the errors. */
export function accepted<T>(checked: Checked<T>, { warn }: Pick<FrontEnd, "warn">): T {
  const value = valueOrThrow(checked);
  warn(
    checked.diagnostics.filter(
      ({ severity, code }) => severity === "warning" || code === TEXT_RULES["legacy-encoding"].code,
    ),
  );
  return value;
}
