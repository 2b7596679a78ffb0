import type { Cache } from "./cache";

export type Stage =
  | "synthesis"
  | "pack"
  | "place"
  | "widthSearch"
  | "route"
  | "alternatives"
  | "chips"
  | "answer";

export const STAGE_TITLES: Record<Stage, string> = {
  synthesis: "Synthesising",
  pack: "Packing",
  place: "Placing",
  widthSearch: "Searching for the minimum width",
  route: "Routing",
  alternatives: "Finding alternatives",
  chips: "Loading chips",
  answer: "Working out the answer",
};

/** How to run, as opposed to what: nothing here changes a result. */
export interface Context {
  readonly cache: Cache;
  readonly jobs: number;
  /** May throw `Cancelled`. */
  progress(stage: Stage, fraction: number): void;
}
