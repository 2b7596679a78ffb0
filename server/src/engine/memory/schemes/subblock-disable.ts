/** The baseline of Keramidas and others (Section III): a frame is used while one of its halves is good. */
import type { CacheDescription } from "../../../formats/memory/cache-description";
import { anyFaultChance, cellsPerBlock, dataBits, type FaultMap } from "../fault-map";
import { NO_FRAME, type RepairedCache, type RepairScheme } from "../scheme";
import { BOTH_HALVES, RIGHT_HALF } from "../simulator/cache-model";
import { type FillPolicy, HalfFrameCache } from "../simulator/half-frame-cache";
import type { FrameFinder } from "../simulator/tag-directory";
import { chooseRows, storageBySet, yieldBySet } from "../spare-sets";

/** A bad tag loses both halves. Without flipping, a set needs a good left and a good right half. */
export function repairedByHalves(
  faults: FaultMap,
  canFlip: boolean,
  policy?: (frameAt: FrameFinder, goodHalves: Uint8Array) => FillPolicy,
): RepairedCache {
  const { cache } = faults;
  const { sets, spareSets, ways } = cache;
  const [badHalves, badTags] = [faults.badParts(2), faults.badTags()];
  const good = new Uint8Array(badTags.length);
  const halves = new Int32Array(sets + spareSets);
  const worth = new Int32Array(sets + spareSets);
  for (let row = 0, block = 0; row < worth.length; row++) {
    let offered = 0;
    for (const end = block + ways; block < end; block++) {
      offered |= good[block] = badTags[block] ? 0 : BOTH_HALVES & ~badHalves[block];
      halves[row] += (good[block] & 1) + (good[block] >> 1);
    }
    worth[row] = canFlip || offered === BOTH_HALVES ? halves[row] : 0;
  }

  const rows = chooseRows(cache, worth);
  const frameAt: FrameFinder = (set, way) =>
    good[rows[set] * ways + way] ? rows[set] * ways + way : NO_FRAME;
  const halfBits = dataBits(cache) / 2;
  return {
    works: rows.every((row) => worth[row] > 0),
    usableBlocks: rows.reduce((total, row) => total + halves[row], 0) / 2,
    frameAt,
    cellOf(frame, cell) {
      const isSteered = canFlip && good[frame] !== BOTH_HALVES && cell < 2 * halfBits;
      const steered = (cell % halfBits) + (good[frame] === RIGHT_HALF ? halfBits : 0);
      return frame * cellsPerBlock(cache) + (isSteered ? steered : cell);
    },
    model: () => new HalfFrameCache(cache, frameAt, good, canFlip, policy?.(frameAt, good)),
  };
}

/** The chance that no frame of a set offers a given half (1), or either half (2). */
export function chanceOfNoHalf(cache: CacheDescription, rate: number, halves: 1 | 2): number {
  const hasSome = 1 - anyFaultChance(rate, dataBits(cache) / 2) ** halves;
  return (1 - (1 - anyFaultChance(rate, cache.tagBits)) * hasSome) ** cache.ways;
}

export const SUBBLOCK_DISABLE: RepairScheme = {
  name: "subblock-disable",
  summary: "Switches off each half block that has a fault.",
  storage: (cache) => storageBySet(cache, { flags: 2 }),
  repair: (faults) => repairedByHalves(faults, false),
  closedForm: (cache, rate) => ({
    yield: yieldBySet(cache, 2 * chanceOfNoHalf(cache, rate, 1) - chanceOfNoHalf(cache, rate, 2)),
  }),
};
