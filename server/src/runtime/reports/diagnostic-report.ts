import { basename } from "node:path";
import type { Diagnostic } from "../../base/diagnostic";
import { type Location, positionAt } from "../../base/source";
import type { DiagnosticReport } from "../../protocol/reports";

function placeOf({ source, span }: Location): Pick<DiagnosticReport, "file" | "line" | "column"> {
  const { line, character } = positionAt(source, span.start);
  return { file: source.path, line: line + 1, column: character + 1 };
}

export function diagnosticReport(diagnostic: Diagnostic): DiagnosticReport {
  const { severity, code, message } = diagnostic;
  const related = diagnostic.related?.map((other) => ({
    ...placeOf(other),
    message: other.message,
  }));
  return { ...placeOf(diagnostic), severity, code, message, ...(related && { related }) };
}

/** In one line, for where there is no room for more. */
export function citation({ file, line, message }: DiagnosticReport): string {
  return `${basename(file)}:${line}: ${message}`;
}

export function firstErrorOf(diagnostics: readonly DiagnosticReport[]): string {
  return citation(diagnostics.find(({ severity }) => severity === "error") ?? diagnostics[0]);
}
