/**
 * The thresholds of one chip's transistors.
 *
 * Invariant: a shift is a pure function of the seed, the chip's number, the resource's name and the
 * transistor's number within it. It is proportional to sigma, and independent of the defects.
 */
import { mix, scramble, toUnit } from "../../base/random";
import type { Resource } from "../../formats/resource-name";
import type { Shifts } from "../device/corner";
import { refuse, sigmaProblem } from "../device/process";
import { chipKey, resourceKey } from "./chip";

export interface VariationModel {
  /** In volts. */
  readonly sigma: number;
  readonly seed: number;
}

/** Keeps these draws apart from those of the defects. */
const THRESHOLD_STREAM = 1;

/**
 * A "switch" owns one input of a multiplexer or one crosspoint of a cluster, a "mux" the output
 * inverters, and a "lut" a whole logic element. Each device model states how many transistors it has.
 */
export class ChipVariation {
  private readonly key: number;
  readonly sigma: number;

  constructor({ sigma, seed }: VariationModel, chip: number) {
    refuse(sigmaProblem(sigma));
    this.key = mix(chipKey(seed, chip), THRESHOLD_STREAM);
    this.sigma = sigma;
  }

  /** In volts from the nominal threshold. A positive shift makes either polarity slower. */
  shift(resource: Resource, transistor: number): number {
    const pair = new Float64Array(2);
    this.drawPair(mix(this.key, resourceKey(resource)), transistor >> 1, pair, 0);
    return pair[transistor & 1];
  }

  /** Writes the shifts of `count` transistors of a resource from `at` on. It and `first` are even. */
  fill(resource: Resource, count: number, shifts: Shifts, at = 0, first = 0): void {
    const key = mix(this.key, resourceKey(resource));
    for (let pair = 0; 2 * pair < count; pair++)
      this.drawPair(key, (first >> 1) + pair, shifts, at + 2 * pair);
  }

  /** Marsaglia's polar method: two independent normal numbers from a point in the unit circle. */
  private drawPair(key: number, pair: number, shifts: Shifts, at: number): void {
    for (let hash = mix(key, pair), attempt = 0; ; hash = mix(hash, ++attempt)) {
      const x = 2 * toUnit(hash) - 1;
      const y = 2 * toUnit(scramble(hash + key)) - 1;
      const square = x * x + y * y;
      if (square >= 1 || square === 0) continue;
      const scale = this.sigma * Math.sqrt((-2 * Math.log(square)) / square);
      shifts[at] = x * scale;
      shifts[at + 1] = y * scale;
      return;
    }
  }
}
