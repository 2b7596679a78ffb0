import type { Source, Span } from "../../base/source";

export interface Rewrite {
  readonly span: Span;
  readonly newText: string;
}

/** The changes must not overlap. */
export function rewritten({ path, text }: Source, changes: readonly Rewrite[]): Source {
  for (const { span, newText } of changes.toSorted((a, b) => b.span.start - a.span.start))
    text = text.slice(0, span.start) + newText + text.slice(span.end);
  return { path, text };
}
