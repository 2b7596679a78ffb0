/** Equation 3 of Ishihara and Fallah: the misses of one layout, where each set has ways of its own. */
import { type CodeRun, type FetchProfile, UNMOVED } from "./fetch-profile";

export class LineMissCounter {
  /** Visit `v` has the runs from `firstRuns[v]` up to `firstRuns[v + 1]`. */
  private readonly firstRuns: Int32Array;
  private readonly runs: readonly CodeRun[];
  private readonly firstBlocks: Float64Array;
  private readonly lastBlocks: Float64Array;
  /** Of each set, the most recently used first. */
  private readonly held: Float64Array;
  private readonly setMisses: Float64Array;

  constructor(
    readonly profile: FetchProfile,
    readonly cache: { readonly sets: number; readonly ways: number; readonly blockBytes: number },
  ) {
    this.runs = profile.visits.flat();
    this.firstRuns = new Int32Array(profile.visits.length + 1);
    profile.visits.forEach(
      (runs, at) => (this.firstRuns[at + 1] = this.firstRuns[at] + runs.length),
    );
    this.firstBlocks = new Float64Array(this.runs.length);
    this.lastBlocks = new Float64Array(this.runs.length);
    this.held = new Float64Array(cache.sets * cache.ways);
    this.setMisses = new Float64Array(cache.sets);
  }

  /** The misses of each set, if every set had so many ways. */
  bySet(addresses: Float64Array, goodWays: number): Float64Array {
    if (goodWays === 0) return this.setAccesses(addresses);
    this.count(addresses, new Uint8Array(this.cache.sets).fill(goodWays));
    return this.setMisses.slice();
  }

  private setAccesses(addresses: Float64Array): Float64Array {
    const accesses = new Float64Array(this.cache.sets);
    for (const { piece, start, end, fetches } of this.profile.instructions) {
      const last = this.blockAt(addresses, piece, end - 1);
      const blocks = last - this.blockAt(addresses, piece, start);
      for (let back = 0; back <= blocks; back++)
        accesses[(last - back) & (accesses.length - 1)] += fetches;
    }
    return accesses;
  }

  /** It may stop once it has reached `enough`. */
  count(addresses: Float64Array, goodWays: Uint8Array, enough = Infinity): number {
    const { firstRuns, firstBlocks, lastBlocks, held, setMisses } = this;
    const { sequence, weights } = this.profile;
    const { sets, ways } = this.cache;
    let misses = goodWays.includes(0)
      ? this.setAccesses(addresses).reduce((all, some, set) => all + (goodWays[set] ? 0 : some), 0)
      : 0;
    this.runs.forEach(({ piece, start, end }, run) => {
      firstBlocks[run] = this.blockAt(addresses, piece, start);
      lastBlocks[run] = this.blockAt(addresses, piece, end - 1);
    });
    held.fill(-1);
    setMisses.fill(0);
    for (let at = 0; at < sequence.length && misses < enough; at++) {
      for (let run = firstRuns[sequence[at]]; run < firstRuns[sequence[at] + 1]; run++) {
        for (
          let block = firstBlocks[run], left = lastBlocks[run] - block;
          left >= 0;
          left--, block++
        ) {
          const set = block & (sets - 1);
          let slot = set * ways;
          if (held[slot] === block || goodWays[set] === 0) continue;
          let moving = block;
          for (const end = slot + goodWays[set]; slot < end; slot++) {
            const displaced = held[slot];
            held[slot] = moving;
            if ((moving = displaced) === block) break;
          }
          if (moving === block) continue;
          misses += weights[at];
          setMisses[set] += weights[at];
        }
      }
    }
    return misses;
  }

  private blockAt(addresses: Float64Array, piece: number, offset: number): number {
    return Math.floor(
      ((piece === UNMOVED ? 0 : addresses[piece]) + offset) / this.cache.blockBytes,
    );
  }
}
