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
    const apart = distance(lowerCase, choice.toLowerCase());
    if (apart < bestDistance) [best, bestDistance] = [choice, apart];
  }
  return best;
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
