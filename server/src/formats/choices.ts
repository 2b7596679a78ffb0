/** The names that settings choose among. This imports nothing, so the library can publish its types. */

export const ALGORITHMS = ["spare-trees", "path-cost", "resource-cost"] as const;
export type AlternativesAlgorithm = (typeof ALGORITHMS)[number];

export const PACKING_AIMS = ["timing", "tolerant"] as const;
export type PackingAim = (typeof PACKING_AIMS)[number];

export const INPUT_FREEDOMS = ["fixed", "permute", "invert", "both"] as const;
export type InputFreedom = (typeof INPUT_FREEDOMS)[number];

export const LUT_REPAIRS = ["stored", "perfect", "tolerate", "match", "place"] as const;
export type LutRepair = (typeof LUT_REPAIRS)[number];
