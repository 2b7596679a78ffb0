import type { Diagnostic } from "../../base/diagnostic";
import { type Location, type Position, positionAt } from "../../base/source";

export interface FileRange {
  readonly path: string;
  readonly range: { readonly start: Position; readonly end: Position };
}

/** A diagnostic in lines and columns. It needs no text, so it is cheap to send between threads. */
export interface RangedDiagnostic
  extends FileRange, Pick<Diagnostic, "code" | "severity" | "message"> {
  readonly related: readonly (FileRange & { readonly message: string })[];
  readonly fixes: readonly (FileRange & { readonly title: string; readonly newText: string })[];
}

export function fileRange({ source, span }: Location): FileRange {
  return {
    path: source.path,
    range: { start: positionAt(source, span.start), end: positionAt(source, span.end) },
  };
}

export function ranged(diagnostic: Diagnostic): RangedDiagnostic {
  const { code, severity, message, related = [], fixes = [] } = diagnostic;
  return {
    ...fileRange(diagnostic),
    code,
    severity,
    message,
    related: related.map((other) => ({ ...fileRange(other), message: other.message })),
    fixes: fixes.map((fix) => ({ ...fileRange(fix), title: fix.title, newText: fix.newText })),
  };
}
