/** What our own flow does with a statement of an architecture. An import takes VPR's fabric instead. */
export interface Mark {
  readonly kind: "built" | "without effect" | "simplified";
  /** Why it has no effect, or what is built in its place. */
  readonly note?: string;
}

export const BUILT: Mark = { kind: "built" };
export const builtBut = (note: string): Mark => ({ kind: "built", note });
export const withoutEffect = (note: string): Mark => ({ kind: "without effect", note });
/** The reader of the statement tells where a file departs from what is built, and reports it. */
export const simplified = (note: string): Mark => ({ kind: "simplified", note });

export const FOR_AREA = withoutEffect("It serves VPR's estimate of area.");
export const UNIFORM_ONLY = builtBut("Only channels of one width can be built: uniform, and 1.");

const HEADINGS: Record<Mark["kind"], string> = {
  built: "Built",
  "without effect": "Without effect here",
  simplified: "Simplified",
};

/** A sentence or two for a hover. */
export function describeMark({ kind, note }: Mark): string {
  return note ? `${HEADINGS[kind]}. ${note}` : `${HEADINGS[kind]}.`;
}
