/** What each format tells the editor features about its files. The features themselves know no format. */
import type { Source, Span } from "../../../base/source";
import type { LiveResults } from "../../../runtime/live/results";

/** These double as the types of semantic tokens, in the protocol's own words. */
export const SYMBOL_KINDS = [
  "variable",
  "parameter",
  "property",
  "class",
  "type",
  "enumMember",
] as const;
export type SymbolKind = (typeof SYMBOL_KINDS)[number];

/** One mention of something that has a name. */
export interface Occurrence extends Span {
  readonly name: string;
  /** Equal for all mentions of one thing. Those that start with `net ` mean the same in every file of a design. */
  readonly key: string;
  readonly kind: SymbolKind;
  readonly isDefinition: boolean;
}

export interface OutlineItem {
  readonly name: string;
  readonly detail?: string;
  readonly kind: "module" | "function" | "field" | "variable" | "property" | "object";
  readonly span: Span;
  readonly nameSpan: Span;
  readonly children?: readonly OutlineItem[];
}

export interface Suggestion {
  readonly label: string;
  readonly kind: "keyword" | "variable" | "value" | "property";
  /** Markdown. */
  readonly documentation?: string;
  /** If it is not the label. */
  readonly text?: string;
}

export interface Completions {
  /** What the suggestions replace. */
  readonly span: Span;
  readonly suggestions: readonly Suggestion[];
}

export interface Explanation {
  readonly span: Span;
  readonly markdown: string;
}

export interface LanguageSupport {
  occurrences?(source: Source): readonly Occurrence[];
  outline?(source: Source): readonly OutlineItem[];
  /** A hover on the file's own words. `results` are of its design, once that is routed. */
  explain?(source: Source, offset: number, results?: LiveResults): Explanation | undefined;
  complete?(source: Source, offset: number, results?: LiveResults): Completions | undefined;
  /** Paths as written. */
  links?(source: Source): readonly (Span & { readonly path: string })[];
  /** Why a symbol of this format cannot have this name, if so. Without it, nothing can be renamed. */
  nameProblem?(name: string): string | undefined;
}

export function netKey(name: string): string {
  return `net ${name}`;
}

export function covers({ start, end }: Span, offset: number): boolean {
  return start <= offset && offset <= end;
}

export function perSource<T>(compute: (source: Source) => T): (source: Source) => T {
  const known = new WeakMap<Source, T>();
  return (source) => {
    if (!known.has(source)) known.set(source, compute(source));
    return known.get(source) as T;
  };
}

export interface LineContext {
  readonly start: number;
  /** The whole words before the one at the offset, from the start of its line. */
  readonly before: readonly string[];
  readonly word: Span & { readonly text: string };
}

export function lineContext({ text }: Source, offset: number, divider = /\s/): LineContext {
  let [start, wordStart, end] = [offset, offset, offset];
  while (start > 0 && !/[\r\n]/.test(text[start - 1])) start--;
  while (wordStart > start && !divider.test(text[wordStart - 1])) wordStart--;
  while (end < text.length && !/[\r\n]/.test(text[end]) && !divider.test(text[end])) end++;
  const before = text.slice(start, wordStart).split(/\s+/).filter(Boolean);
  return { start, before, word: { start: wordStart, end, text: text.slice(wordStart, end) } };
}
