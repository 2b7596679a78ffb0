/** Page covers (Hsuing and others): the operating system withholds the page frames of faulty sets. */
import { largest, range } from "../../../base/arrays";
import type { CacheDescription } from "../../../formats/memory/cache-description";
import { bytesText } from "../../../formats/memory/sizes";
import {
  closedFormByGranule,
  type Granules,
  repairedByGranule,
  spareLineStorage,
} from "../granules";
import type { RepairScheme } from "../scheme";
import { BlockCache } from "../simulator/block-cache";
import { subarrayGrid } from "../subarrays";

function setsPerCover({ schemes, blockBytes }: CacheDescription): number {
  return schemes["page-cover"].pageBytes / blockBytes;
}

/** Page frame `n` maps to cover `n` modulo their count. */
export function pageCovers(cache: CacheDescription): Granules {
  const count = cache.sets / setsPerCover(cache);
  const groups = Math.min(count, subarrayGrid(cache).down);
  return { count, groups, of: (set) => Math.floor(set / setsPerCover(cache)) };
}

/** The pages of a lost cover go to the good ones in turn, as each is first touched. */
function pageMover(
  cache: CacheDescription,
  lost: ReadonlySet<number>,
): (high: number, block: number) => number {
  const coverSets = setsPerCover(cache);
  const coverBits = Math.log2(coverSets);
  const good = range(0, pageCovers(cache).count).filter((cover) => !lost.has(cover));
  const coverByHighAndPage = new Map<number, Map<number, number>>();
  let moved = 0;
  return (high, block) => {
    const set = block & (cache.sets - 1);
    if (!lost.has(set >>> coverBits) || good.length === 0) return set;
    let pages = coverByHighAndPage.get(high);
    if (!pages) coverByHighAndPage.set(high, (pages = new Map()));
    let cover = pages.get(block >>> coverBits);
    if (cover === undefined) pages.set(block >>> coverBits, (cover = good[moved++ % good.length]));
    return cover * coverSets + (set & (coverSets - 1));
  };
}

/** The most page frames in a row that are all usable, in a memory of so many. */
export function longestUsableRun(lost: readonly number[], covers: number, frames: number): number {
  // The pattern repeats, so two rounds of it show every run.
  const end = lost.length > 0 ? Math.min(frames, 2 * covers) : frames;
  const reserved = [...lost, ...lost.map((cover) => cover + covers)].filter((frame) => frame < end);
  return largest([...reserved, end].map((frame, at) => frame - (reserved[at - 1] ?? -1) - 1));
}

export const PAGE_COVER = {
  name: "page-cover",
  summary: "Spare rows and columns, then withholds the memory pages of faulty sets.",
  usesSpareLines: true,
  obstacle({ size, ways, blockBytes, schemes }) {
    const { pageBytes } = schemes["page-cover"];
    if (pageBytes < blockBytes) return "A page must hold a block or more.";
    if (size / ways >= 2 * pageBytes) return undefined;
    return `A way must span two pages or more, but a way has ${bytesText(size / ways)} and a page ${bytesText(pageBytes)}.`;
  },
  storage: spareLineStorage,
  repair(faults) {
    const { cache } = faults;
    const repaired = repairedByGranule(faults, pageCovers(cache));
    const lost = new Set(repaired.lost);
    return {
      ...repaired,
      model: () => new BlockCache(cache, repaired.frameAt, pageMover(cache, lost)),
    };
  },
  closedForm: (cache, rate) => closedFormByGranule(cache, rate, pageCovers(cache)),
} satisfies RepairScheme;
