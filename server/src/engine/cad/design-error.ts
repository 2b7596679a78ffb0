import { defineRules, type Rule } from "../../base/diagnostic";
import type { GridCapacity } from "../fabric/grid-size";
import type { NetId } from "../netlist/netlist";

export const DESIGN_RULES = defineRules({
  "does-not-fit": [
    "error",
    "The design needs more blocks or pads than the fabric has, or a cell fits in none of its blocks.",
  ],
  "bad-width": ["error", "The fabric cannot be built with this number of tracks."],
  unroutable: ["error", "The nets cannot all be routed on the base tracks."],
});

/** What is wrong with one net. */
export interface NetProblem {
  readonly net: NetId;
  readonly message: string;
}

/** What to change: a setting, the layout, which lacks this much room, or the first of the nets. */
export type Culprit =
  | { readonly kind: "width" | "extra" | "reserved" | "pack" | "net" }
  | { readonly kind: "layout"; readonly needed: GridCapacity };

/** The design and the fabric do not go together. The pipeline gives it a place in the user's files. */
export class DesignError extends Error {
  constructor(
    readonly rule: Rule,
    message: string,
    readonly culprit: Culprit,
    readonly nets: readonly NetProblem[] = [],
  ) {
    super(message);
  }
}
