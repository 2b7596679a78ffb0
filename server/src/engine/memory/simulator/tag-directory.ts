/** Which block each frame holds, and the order in which a set gives its frames up. */
import { Random } from "../../../base/random";
import type { CacheSettings } from "../../../formats/memory/cache-schema";
import { NO_FRAME } from "../scheme";

export interface Organisation {
  readonly sets: number;
  readonly ways: number;
  readonly spareSets?: number;
  readonly replacement: CacheSettings["replacement"];
}

export type FrameFinder = (set: number, way: number) => number;

const EMPTY = -1;

/** Each set keeps its own order of frames, also where sets share a frame. */
export class TagDirectory {
  set = 0;
  frame = NO_FRAME;
  /** `ways` slots for each set, of which the first `lengths[set]` hold frames, the next victim last. */
  private readonly slots: Int32Array;
  private readonly lengths: Uint8Array;
  private readonly blocks: Int32Array;
  private readonly ways: number;
  private readonly highs: Int32Array;
  private readonly hitsReorder: boolean;
  private readonly random: Random | undefined;

  constructor({ sets, ways, spareSets = 0, replacement }: Organisation, frameAt: FrameFinder) {
    this.ways = ways;
    this.hitsReorder = replacement === "lru";
    this.random = replacement === "random" ? new Random(0) : undefined;
    this.blocks = new Int32Array((sets + spareSets) * ways).fill(EMPTY);
    this.highs = new Int32Array(this.blocks.length);
    this.slots = new Int32Array(sets * ways);
    this.lengths = new Uint8Array(sets);
    for (let set = 0; set < sets; set++) {
      for (let way = ways - 1; way >= 0; way--) {
        const frame = frameAt(set, way);
        if (frame !== NO_FRAME) this.slots[set * ways + this.lengths[set]++] = frame;
      }
    }
  }

  /** Whether a tag matches. Sets `set` and `frame`. */
  find(set: number, high: number, block: number): boolean {
    const { slots, blocks, highs } = this;
    const first = (this.set = set) * this.ways;
    for (let slot = first, end = first + this.lengths[set]; slot < end; slot++) {
      const frame = slots[slot];
      if (blocks[frame] !== block || highs[frame] !== high) continue;
      this.frame = frame;
      if (slot !== first && this.hitsReorder) this.moveToFront(slot);
      return true;
    }
    this.frame = NO_FRAME;
    return false;
  }

  /** The frame that the rule of replacement gives up in the current set, or `NO_FRAME`. */
  victim(): number {
    const first = this.set * this.ways;
    const length = this.lengths[this.set];
    if (length === 0) return NO_FRAME;
    // Empty frames are always last.
    const last = this.slots[first + length - 1];
    const isByChance = this.random && this.blocks[last] !== EMPTY;
    return isByChance ? this.slots[first + this.random.below(length)] : last;
  }

  /** Puts a block into a frame of the current set. */
  fill(frame: number, high: number, block: number): void {
    this.frame = frame;
    this.blocks[frame] = block;
    this.highs[frame] = high;
    let slot = this.set * this.ways;
    while (this.slots[slot] !== frame) slot++;
    this.moveToFront(slot);
  }

  private moveToFront(slot: number): void {
    const { slots } = this;
    const frame = slots[slot];
    for (const first = this.set * this.ways; slot > first; slot--) slots[slot] = slots[slot - 1];
    slots[slot] = frame;
  }
}
