/**
 * Affine arithmetic: a centre, and a weight for each noise symbol, which lies between −1 and 1.
 *
 * Invariant: whatever values the symbols take, the true result lies within `rest` of the form, and
 * between `low` and `high`.
 */
export class AffineForm {
  readonly low: number;
  readonly high: number;

  /** `rest` is the one symbol of its own, for all that was not affine. `known` may narrow its range. */
  constructor(
    readonly centre: number,
    readonly weights: ReadonlyMap<number, number> = new Map(),
    readonly rest = 0,
    known: readonly [number, number] = [-Infinity, Infinity],
  ) {
    let radius = rest;
    for (const weight of weights.values()) radius += Math.abs(weight);
    this.low = Math.max(known[0], centre - radius);
    this.high = Math.min(known[1], centre + radius);
  }

  plus(other: AffineForm): AffineForm {
    return this.mixed(1, other, 1, 0, 0, [this.low + other.low, this.high + other.high]);
  }

  /** The factor is not negative. */
  scaled(factor: number): AffineForm {
    return this.mixed(factor, ZERO, 0, 0, 0, [factor * this.low, factor * this.high]);
  }

  /** Of two forms that are never negative. */
  times(other: AffineForm): AffineForm {
    const reach = ({ centre, low, high }: AffineForm): number =>
      Math.max(high - centre, centre - low);
    const [offset, error] = [-this.centre * other.centre, reach(this) * reach(other)];
    const known = [this.low * other.low, this.high * other.high] as const;
    return this.mixed(other.centre, other, this.centre, offset, error, known);
  }

  /** Of a positive form, by the line that is nearest over its range. The exponent is not 0 or 1. */
  toPower(exponent: number): AffineForm {
    const { low, high } = this;
    const ends = [low ** exponent, high ** exponent];
    if (low === high) return new AffineForm(ends[0]);
    const slope = (ends[1] - ends[0]) / (high - low);
    const touch = (slope / exponent) ** (1 / (exponent - 1));
    const [chord, tangent] = [ends[0] - slope * low, touch ** exponent - slope * touch];
    const known = [Math.min(...ends), Math.max(...ends)] as const;
    return this.mixed(slope, ZERO, 0, (chord + tangent) / 2, Math.abs(chord - tangent) / 2, known);
  }

  /** Taking the one with the larger centre would be no bound, so their difference adds an error. */
  max(other: AffineForm): AffineForm {
    if (this.low >= other.high) return this;
    if (other.low >= this.high) return other;
    const apart = [this.low - other.high, this.high - other.low] as const;
    const { low, high } = this.mixed(1, other, -1, 0, 0, apart);
    if (low >= 0 || high <= 0) return low >= 0 ? this : other;
    const share = high / (high - low);
    const error = (-share * low) / 2;
    const known = [Math.max(this.low, other.low), Math.max(this.high, other.high)] as const;
    return this.mixed(share, other, 1 - share, error, error, known);
  }

  private mixed(
    own: number,
    other: AffineForm,
    factor: number,
    offset: number,
    error: number,
    known: readonly [number, number],
  ): AffineForm {
    const weights = new Map<number, number>();
    this.weights.forEach((weight, symbol) => weights.set(symbol, own * weight));
    other.weights.forEach((weight, symbol) =>
      weights.set(symbol, (weights.get(symbol) ?? 0) + factor * weight),
    );
    const rest = Math.abs(own) * this.rest + Math.abs(factor) * other.rest + error;
    return new AffineForm(own * this.centre + factor * other.centre + offset, weights, rest, known);
  }
}

const ZERO = new AffineForm(0);
