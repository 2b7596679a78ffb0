import normalQuantile from "@stdlib/stats-base-dists-normal-quantile";
import { Random, scramble } from "../../../base/random";

/** Their tails reach four sigmas. */
const QUANTILES = 2 ** 14;

/** Standard normal numbers from a table, for those who need hundreds of millions. */
export class NormalDraws {
  private readonly random: Random;
  private readonly table = Float64Array.from({ length: QUANTILES }, (_, at) =>
    normalQuantile((at + 0.5) / QUANTILES, 0, 1),
  );

  constructor(seed: number) {
    this.random = new Random(seed);
  }

  /** Two from each random word. */
  fill(target: Float64Array): void {
    const { table } = this;
    const key = this.random.below(2 ** 31);
    for (let at = 0; at < target.length; at += 2) {
      const word = scramble(scramble(at) ^ key);
      target[at] = table[word & (QUANTILES - 1)];
      if (at + 1 < target.length) target[at + 1] = table[(word >>> 16) & (QUANTILES - 1)];
    }
  }

  next(): number {
    return this.table[this.random.below(QUANTILES)];
  }
}
