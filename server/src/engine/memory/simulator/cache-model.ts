/** The contents of a cache as a trace runs. It starts empty, and allocates on writes as on reads. */

export const LEFT_HALF = 1;
export const RIGHT_HALF = 2;
export const BOTH_HALVES = 3;

export interface Predictions {
  readonly fills: number;
  readonly predicted: number;
  readonly correct: number;
}

export interface CacheModel {
  /** Where the last touch went. After a miss the frame is the one filled, or `NO_FRAME`. */
  readonly tags: { readonly set: number; readonly frame: number };
  /** Whether it hits. `block` is the low word of the address, without the offset. */
  touch(high: number, block: number, halves: number, pc: number): boolean;
  /** Which halves of its block a frame in use holds, where that is not always both. */
  halvesIn?(frame: number): number;
  predictions?(): Predictions | undefined;
}
