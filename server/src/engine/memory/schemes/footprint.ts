/** Footprint prediction (Keramidas and others): blocks that will be half used go to half frames. */
import type { CacheDescription } from "../../../formats/memory/cache-description";
import { NO_FRAME, type RepairScheme } from "../scheme";
import { BOTH_HALVES, type Predictions } from "../simulator/cache-model";
import type { FillPolicy } from "../simulator/half-frame-cache";
import type { FrameFinder } from "../simulator/tag-directory";
import { FLIP } from "./flip";
import { repairedByHalves } from "./subblock-disable";

const NO_PREDICTION = 0;
const FOOTPRINT_BITS = 2;

class FootprintPolicy implements FillPolicy {
  /** Footprints by PC, the least recently used first. */
  private readonly table = new Map<number, number>();
  private readonly used: Uint8Array;
  private readonly filledBy: Int32Array;
  private readonly foretold: Uint8Array;
  private readonly tally = { fills: 0, predicted: 0, correct: 0 };

  constructor(
    private readonly options: CacheDescription["schemes"]["footprint"],
    private readonly frameAt: FrameFinder,
    private readonly goodHalves: Uint8Array,
  ) {
    this.used = new Uint8Array(goodHalves.length);
    this.filledBy = new Int32Array(goodHalves.length);
    this.foretold = new Uint8Array(goodHalves.length);
  }

  choose(set: number, usual: number, pc: number): number {
    const key = pc & ((1 << this.options.pcBits) - 1);
    const footprint = this.table.get(key) ?? NO_PREDICTION;
    if (footprint !== NO_PREDICTION) this.learn(key, footprint);
    const frame = this.frameFor(set, footprint) ?? usual;

    const { used, foretold, filledBy, tally } = this;
    const isObserved = set % this.options.sampling === 0 && frame === this.frameAt(set, 0);
    if (isObserved && used[frame] !== 0) this.learn(filledBy[frame], used[frame]);
    if (footprint !== NO_PREDICTION) tally.predicted++;
    if (this.wasRight(frame)) tally.correct++;
    tally.fills++;
    used[frame] = 0;
    foretold[frame] = footprint;
    filledBy[frame] = key;
    return frame;
  }

  touched(frame: number, halves: number): void {
    this.used[frame] |= halves;
  }

  /** Blocks that are still in the cache are judged by their use so far. */
  predictions(): Predictions {
    const stillRight = this.used.filter((_, frame) => this.wasRight(frame)).length;
    return { ...this.tally, correct: this.tally.correct + stillRight };
  }

  private wasRight(frame: number): boolean {
    return this.foretold[frame] !== NO_PREDICTION && this.foretold[frame] === this.used[frame];
  }

  /** Figure 6. Only a set with one whole and one half frame leaves anything to choose. */
  private frameFor(set: number, footprint: number): number | undefined {
    const [first, second] = [this.frameAt(set, 0), this.frameAt(set, 1)];
    if (footprint === NO_PREDICTION || first === NO_FRAME || second === NO_FRAME) return undefined;
    const isFirstWhole = this.goodHalves[first] === BOTH_HALVES;
    if (isFirstWhole === (this.goodHalves[second] === BOTH_HALVES)) return undefined;
    return isFirstWhole === (footprint === BOTH_HALVES) ? first : second;
  }

  private learn(key: number, footprint: number): void {
    const { table } = this;
    table.delete(key);
    table.set(key, footprint);
    if (table.size > this.options.entries) table.delete(table.keys().next().value as number);
  }
}

export const FOOTPRINT: RepairScheme = {
  ...FLIP,
  name: "footprint",
  summary: "Flip, and a predictor that sends half-used blocks to half frames.",
  needsPcs: true,
  obstacle: ({ ways }) =>
    ways === 2
      ? undefined
      : `It needs exactly two ways to choose between, and the cache has ${ways}.`,
  storage(cache) {
    const { entries, pcBits, sampling } = cache.schemes.footprint;
    return {
      ...FLIP.storage(cache),
      predictor: entries * (pcBits + FOOTPRINT_BITS + 1),
      observers: Math.ceil(cache.sets / sampling) * (pcBits + FOOTPRINT_BITS),
    };
  },
  repair: (faults) =>
    repairedByHalves(
      faults,
      true,
      (frameAt, good) => new FootprintPolicy(faults.cache.schemes.footprint, frameAt, good),
    ),
};
