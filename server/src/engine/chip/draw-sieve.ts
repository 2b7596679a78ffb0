import { fold, stir } from "../../base/random";

/**
 * Skips the resources whose `draw` on a chip is surely above a limit. That is nearly all of them, and
 * the high half of a draw tells it in half the steps.
 */
export class DrawSieve {
  private readonly foldedKeys: Int32Array;
  private readonly highestHalf: number;

  constructor(resourceKeys: Int32Array, limit: number) {
    this.foldedKeys = resourceKeys.map(fold);
    this.highestHalf = limit >>> 16;
  }

  /** The first resource from `at` on that cannot be skipped, or else their number. */
  next(chipKey: number, at: number): number {
    const { foldedKeys } = this;
    // The `| 0` spare the optimiser a check of each type in every turn.
    const chip = fold(chipKey) | 0;
    const highestHalf = this.highestHalf | 0;
    const end = foldedKeys.length | 0;
    for (at |= 0; at < end; at = (at + 1) | 0)
      if (stir(chip ^ foldedKeys[at]) >>> 16 <= highestHalf) break;
    return at;
  }
}
