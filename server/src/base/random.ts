const TWO_TO_32 = 2 ** 32;
const GOLDEN_STEP = 0x9e3779b9;

/** A bijection on 32-bit words in which each input bit flips about half of the output bits. */
export function scramble(word: number): number {
  return fold(stir(fold(word)));
}

/** The first and last step of `scramble`. It keeps the high half, and distributes over `^`. */
export function fold(word: number): number {
  return word ^ (word >>> 16);
}

export function stir(word: number): number {
  word = Math.imul(word, 0x85ebca6b);
  return Math.imul(word ^ (word >>> 13), 0xc2b2ae35);
}

/** Folds one more word into a hash. */
export function mix(hash: number, word: number): number {
  return scramble((scramble(hash + GOLDEN_STEP) + word) | 0);
}

/** A hash as a number from 0 up to, but without, 1. */
export function toUnit(hash: number): number {
  return (hash >>> 0) / TWO_TO_32;
}

/** A seeded generator. All randomness comes from one, so that every result repeats. */
export class Random {
  // A typed cell, since a field would be boxed whenever it leaves the small-integer range.
  private readonly state = new Int32Array(1);

  constructor(seed: number) {
    this.state[0] = mix(0, seed);
  }

  /** Uniform from 0 up to, but without, 1. */
  unit(): number {
    this.state[0] += GOLDEN_STEP;
    return toUnit(scramble(this.state[0]));
  }

  /** A uniform integer from 0 to `count - 1`. */
  below(count: number): number {
    return (this.unit() * count) | 0;
  }

  shuffle<T>(items: T[]): T[] {
    for (let last = items.length - 1; last > 0; last--) {
      const other = this.below(last + 1);
      [items[last], items[other]] = [items[other], items[last]];
    }
    return items;
  }
}
