import { defineRules } from "../../base/diagnostic";

/** Shared by every dialect of architecture file. */
export const ARCH_RULES = defineRules({
  "arch-unknown": [
    "error",
    "An architecture has a keyword, element or attribute that does not belong there.",
  ],
  "arch-missing": ["error", "An architecture lacks a value that is required."],
  "arch-repeated": ["error", "An architecture gives the same thing twice."],
  "arch-bad-value": [
    "error",
    "A value of an architecture is malformed, out of range or at odds with another.",
  ],
  "arch-bad-reference": [
    "error",
    "An architecture names a switch, model, block or port that it does not define.",
  ],
  "arch-unsupported": ["error", "An architecture is valid, but our own flow cannot build it."],
  "arch-simplified": [
    "info",
    "Our own flow builds a simpler fabric than the architecture describes here.",
  ],
});
