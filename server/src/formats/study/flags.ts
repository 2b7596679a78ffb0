/** The flags that a study file may give. */
import { type OptionRow, type OptionTable, withDashes } from "../options";

/** What the format must know of an analysis. */
export interface StudiedAnalysis {
  readonly name: string;
  readonly flags: OptionTable;
  readonly needsDesigns: boolean;
}

/** Each flag with the values that it takes in turn. */
export type FlagLists = Readonly<Record<string, readonly unknown[]>>;

/** Any other flag that takes one value must be listed under `vary`. */
const LISTED_ANYWHERE = ["rate", "density", "vdd"];

/** Whether it may have several values under `options`. */
export function mayBeListed(flag: string, { isList }: OptionRow): boolean {
  return isList === true || LISTED_ANYWHERE.includes(flag);
}

/** As on the command line, and as in a project. */
export function spellingsOf(flag: string): string[] {
  return [...new Set([withDashes(flag), flag])];
}
