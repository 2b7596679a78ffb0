/** A cache that also uses frames of which only one half is good (Keramidas and others). */
import type { CacheDescription } from "../../../formats/memory/cache-description";
import { NO_FRAME } from "../scheme";
import { BOTH_HALVES, type CacheModel, type Predictions, RIGHT_HALF } from "./cache-model";
import { type FrameFinder, TagDirectory } from "./tag-directory";

/** Has a say in which frame is filled, and sees how frames are used. */
export interface FillPolicy {
  /** `usual` is the choice of the cache's own rule. */
  choose(set: number, usual: number, pc: number): number;
  touched(frame: number, halves: number): void;
  predictions(): Predictions;
}

export class HalfFrameCache implements CacheModel {
  readonly tags: TagDirectory;
  private readonly held: Uint8Array;
  private readonly indexMask: number;

  /** With `canFlip`, a good half holds whichever half of its block was last asked for. */
  constructor(
    cache: CacheDescription,
    frameAt: FrameFinder,
    private readonly goodHalves: Uint8Array,
    private readonly canFlip: boolean,
    private readonly policy?: FillPolicy,
  ) {
    this.tags = new TagDirectory(cache, frameAt);
    this.held = goodHalves.slice();
    this.indexMask = cache.sets - 1;
  }

  touch(high: number, block: number, halves: number, pc: number): boolean {
    const { tags, policy } = this;
    const hasTag = tags.find(block & this.indexMask, high, block);
    if (!hasTag) {
      const usual = tags.victim();
      if (usual === NO_FRAME) return false;
      tags.fill(policy ? policy.choose(tags.set, usual, pc) : usual, high, block);
    }
    policy?.touched(tags.frame, halves);
    if (hasTag && (halves & ~this.held[tags.frame]) === 0) return true;
    if (this.canFlip && this.goodHalves[tags.frame] !== BOTH_HALVES)
      this.held[tags.frame] = halves === BOTH_HALVES ? RIGHT_HALF : halves;
    return false;
  }

  halvesIn(frame: number): number {
    return this.held[frame];
  }

  predictions(): Predictions | undefined {
    return this.policy?.predictions();
  }
}
