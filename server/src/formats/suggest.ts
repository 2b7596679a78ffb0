import { distance } from "fastest-levenshtein";
import type { Diagnostic } from "../base/diagnostic";
import type { Location } from "../base/source";

const LONGEST_WORD = 200;

/** The choice that a mistyped word most likely meant, if any is near. */
export function closestTo(word: string, choices: Iterable<string>): string | undefined {
  if (word.length > LONGEST_WORD) return undefined;
  const lowerCase = word.toLowerCase();
  let best: string | undefined;
  let bestDistance = Math.min(3, word.length >> 2) + 1;
  for (const choice of choices) {
    if (choice === word || Math.abs(choice.length - word.length) >= bestDistance) continue;
    const apart = typosBetween(lowerCase, choice.toLowerCase());
    if (apart < bestDistance) [best, bestDistance] = [choice, apart];
  }
  return best;
}

/** Two letters in the wrong order are one slip, not two. */
function typosBetween(a: string, b: string): number {
  const edits = distance(a, b);
  if (edits !== 2) return edits;
  let at = 0;
  while (a[at] === b[at]) at++;
  return a.slice(at) === b[at + 1] + b[at] + b.slice(at + 2) ? 1 : 2;
}

/** Adds "did you mean" and its quick fix to a diagnostic that points at a mistyped word. */
export function withSuggestion(
  diagnostic: Diagnostic,
  word: string,
  choices: Iterable<string>,
  at: Location = diagnostic,
): Diagnostic {
  const meant = closestTo(word, choices);
  if (meant === undefined) return diagnostic;
  const fix = { title: `Change to "${meant}"`, source: at.source, span: at.span, newText: meant };
  return {
    ...diagnostic,
    message: `${diagnostic.message} Did you mean "${meant}"?`,
    fixes: [fix, ...(diagnostic.fixes ?? [])],
  };
}

/** A user's word for a message: in quotes, and cut short if it is long. */
export function quoted(word: string): string {
  return `"${word.length > LONGEST_WORD ? `${word.slice(0, LONGEST_WORD)}…` : word}"`;
}
