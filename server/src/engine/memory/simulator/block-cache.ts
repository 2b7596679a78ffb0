import type { CacheModel } from "./cache-model";
import { NO_FRAME } from "../scheme";
import { type FrameFinder, type Organisation, TagDirectory } from "./tag-directory";

/** A cache of whole frames. */
export class BlockCache implements CacheModel {
  readonly tags: TagDirectory;
  private readonly indexMask: number;

  /** `setOf` replaces the usual index. */
  constructor(
    organisation: Organisation,
    frameAt: FrameFinder,
    private readonly setOf?: (high: number, block: number) => number,
  ) {
    this.tags = new TagDirectory(organisation, frameAt);
    this.indexMask = organisation.sets - 1;
  }

  touch(high: number, block: number): boolean {
    const set = this.setOf ? this.setOf(high, block) : block & this.indexMask;
    if (this.tags.find(set, high, block)) return true;
    const victim = this.tags.victim();
    if (victim !== NO_FRAME) this.tags.fill(victim, high, block);
    return false;
  }
}
