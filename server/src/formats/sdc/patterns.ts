/** The patterns of SDC: `*` is any text, `?` any one character, and `\` takes the next as it is. */
import { groupBy } from "../../base/group";

type Token = string | ((character: string) => boolean) | typeof ANY_TEXT;

const ANY_TEXT = Symbol();

export function literalName(pattern: string): string {
  return pattern.replace(/\\(.)/g, "$1");
}

/** The names of one kind of object in a design. */
export class NameIndex {
  /** How many names it has held against patterns. */
  compared = 0;
  private readonly byName: ReadonlyMap<string, number[]>;
  private readonly byBus: ReadonlyMap<string, number[]>;

  constructor(readonly names: readonly string[]) {
    const places = [...names.keys()];
    this.byName = groupBy(places, (at) => names[at]);
    this.byBus = groupBy(places, (at) => names[at].replace(/\[\d+\]$/, ""));
  }

  /**
   * The places of the names that match. Brackets are those of an index. Where that finds nothing,
   * they are a choice of characters as in VPR, and failing that the pattern may name a whole bus.
   */
  matching(pattern: string): readonly number[] {
    const name = literalName(pattern);
    const found = /[*?]/.test(pattern)
      ? this.search(pattern, false)
      : (this.byName.get(name) ?? []);
    if (found.length > 0) return found;
    const chosen = pattern.includes("[") ? this.search(pattern, true) : [];
    return chosen.length > 0 ? chosen : (this.byBus.get(name) ?? []);
  }

  private search(pattern: string, hasChoices: boolean): number[] {
    const pieces = pattern.match(hasChoices ? /\\.|\[[^[\]]+\]|\*+|./gs : /\\.|\*+|./gs) ?? [];
    this.compared += this.names.length;
    const tokens = pieces.map(tokenOf);
    return this.names.flatMap((name, at) => (matches(tokens, name) ? at : []));
  }
}

function tokenOf(piece: string): Token {
  if (piece.startsWith("*")) return ANY_TEXT;
  if (piece === "?") return () => true;
  if (piece.length === 1 || piece.startsWith("\\")) return piece.slice(-1);
  const ranges = piece.slice(1, -1).match(/.-.|./gs) ?? [];
  return (character) =>
    ranges.some((range) => range[0] <= character && character <= range.slice(-1));
}

/** It goes back only to the last star, so no pattern can take long. */
function matches(tokens: readonly Token[], name: string): boolean {
  let [next, star, resume] = [0, -1, 0];
  for (let at = 0; at < name.length;) {
    const token = tokens.at(next);
    if (token === ANY_TEXT) [star, resume] = [++next, at];
    else if (typeof token === "function" ? token(name[at]) : token === name[at])
      [next, at] = [next + 1, at + 1];
    else if (star < 0) return false;
    else [next, at] = [star, ++resume];
  }
  return next === tokens.length || (next === tokens.length - 1 && tokens[next] === ANY_TEXT);
}
