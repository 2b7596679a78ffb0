import { type Checked, type Diagnostic, valueOrThrow } from "../base/diagnostic";
import { TEXT_RULES } from "./text/decode";

/** Passes on the warnings, and throws the errors. */
export function accepted<T>(
  checked: Checked<T>,
  to: { warn(diagnostics: readonly Diagnostic[]): void },
): T {
  const value = valueOrThrow(checked);
  to.warn(
    checked.diagnostics.filter(
      ({ severity, code }) => severity === "warning" || code === TEXT_RULES["legacy-encoding"].code,
    ),
  );
  return value;
}
