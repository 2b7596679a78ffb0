import { expect } from "vitest";
import type { Diagnostic } from "../../server/src/base/diagnostic";
import type { Source } from "../../server/src/base/source";

type Reader = (source: Source) => { readonly diagnostics: readonly Diagnostic[] };

/**
 * Makes a check that a reader reports one finding for each «range» of a text, and nothing else.
 * `codes` has the code of each, between spaces; `says` is looked for in the first message.
 */
export function markChecker(path: string, read: Reader) {
  return (codes: string, marked: string, says: string | RegExp = "") => {
    const text = marked.replace(/[«»]/g, "");
    const ranges = Array.from(marked.matchAll(/«([^»]*)»/g), (mark, nth) => ({
      code: codes.split(" ")[nth],
      at: mark.index - 2 * nth,
      text: mark[1],
    }));
    const { diagnostics } = read({ path, text });
    const found = diagnostics.map(({ code, span: { start, end } }) => ({
      code,
      at: start,
      text: text.slice(start, end),
    }));
    expect(found, diagnostics.map(({ message }) => message).join("\n")).toEqual(ranges);
    expect(diagnostics[0].message).toMatch(says);
    return diagnostics;
  };
}

/** The text after a finding's first quick fix. */
export function fixed({ source: { text }, fixes }: Diagnostic): string {
  const [{ span, newText }] = fixes ?? [];
  return text.slice(0, span.start) + newText + text.slice(span.end);
}

/** A sample with one change, which must find its place. */
export function edited(text: string, from: string | RegExp, to: string): string {
  expect(text).toMatch(from);
  return text.replace(from, to);
}
