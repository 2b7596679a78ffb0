/** Counts the misses of one cache, by cachegrind's rule: an access over several blocks misses at most once. */
import { sum } from "../../../base/arrays";
import { type Accesses, FETCH, READ, WRITE } from "../../../formats/memory/trace/accesses";
import { type CacheModel, LEFT_HALF, type Predictions, RIGHT_HALF } from "./cache-model";

export interface MissCounts {
  readonly misses: number;
  /** Fetches count as reads. */
  readonly readMisses: number;
  readonly writeMisses: number;
  readonly fetchMisses: number;
  /** One for each block that an access misses. */
  readonly lineMisses: number;
  readonly predictions?: Predictions;
}

export class CacheSimulation {
  /** Line misses, by the set that was looked in. */
  readonly setMisses: Float64Array;
  private readonly byKind = new Float64Array(3);
  private readonly blockBytes: number;
  private readonly offsetBits: number;

  constructor(
    { sets, blockBytes }: { readonly sets: number; readonly blockBytes: number },
    private readonly model: CacheModel,
  ) {
    this.setMisses = new Float64Array(sets);
    this.blockBytes = blockBytes;
    this.offsetBits = Math.log2(blockBytes);
  }

  run(batch: Accesses): void {
    for (let at = 0; at < batch.length; at++)
      if (this.misses(batch, at)) this.byKind[batch.kinds[at]]++;
  }

  /** Carries out one access. */
  misses(batch: Accesses, at: number): boolean {
    const { model, blockBytes, offsetBits } = this;
    const half = blockBytes >> 1;
    let high = batch.highs[at];
    let block = batch.lows[at] >>> offsetBits;
    let start = batch.lows[at] & (blockBytes - 1);
    let isMiss = false;
    for (let end = start + batch.sizes[at]; ; start = 0, end -= blockBytes) {
      const halves = (start < half ? LEFT_HALF : 0) | (end > half ? RIGHT_HALF : 0);
      if (!model.touch(high, block, halves, batch.pcs[at])) {
        this.setMisses[model.tags.set]++;
        isMiss = true;
      }
      if (end <= blockBytes) return isMiss;
      block = ((block + 1) << offsetBits) >>> offsetBits;
      if (block === 0) high = (high + 1) | 0;
    }
  }

  counts(): MissCounts {
    const { [FETCH]: fetchMisses, [READ]: loadMisses, [WRITE]: writeMisses } = this.byKind;
    const readMisses = fetchMisses + loadMisses;
    const predictions = this.model.predictions?.();
    return {
      misses: readMisses + writeMisses,
      readMisses,
      writeMisses,
      fetchMisses,
      lineMisses: sum(this.setMisses),
      ...(predictions && { predictions }),
    };
  }
}
