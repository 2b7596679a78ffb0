/** Where a pin lies and what it reaches, for both kinds of architecture. */
export type Side = "top" | "right" | "bottom" | "left";

/** How many tracks of a channel a pin reaches: Fc. */
export interface Flexibility {
  readonly unit: "fraction" | "tracks";
  readonly value: number;
}
