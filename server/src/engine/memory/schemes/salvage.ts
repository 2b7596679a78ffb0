/** The salvage cache (Koh and others, Section IV): a faulty block lends its good divisions to others. */
import type { CacheDescription } from "../../../formats/memory/cache-description";
import { anyFaultChance, cellsPerBlock, dataBits, type FaultMap } from "../fault-map";
import type { RepairedCache, RepairScheme } from "../scheme";
import { repairedBySet, storageBySet, yieldBySet } from "../spare-sets";

export interface BlockFlags {
  readonly divisions: Int32Array;
  readonly tags: Uint8Array;
}

/** Gives each of one set's faulty blocks its victim, through `victims`. A victim is its own. */
export type VictimChooser = (faulty: number[], flags: BlockFlags, victims: Int32Array) => void;

const UNASSIGNED = -1;

/** Section IV-A. Blocks with bad tags are victims first, as they can be nothing else. */
const chooseGreedily: VictimChooser = (faulty, { divisions, tags }, victims) => {
  const lend = (victim: number): void => {
    victims[victim] = victim;
    let taken = divisions[victim];
    for (const block of faulty) {
      if (victims[block] !== UNASSIGNED || tags[block] || divisions[block] & taken) continue;
      victims[block] = victim;
      taken |= divisions[block];
    }
  };
  for (const block of faulty) if (tags[block]) lend(block);
  for (const block of faulty) if (victims[block] === UNASSIGNED) lend(block);
};

export function salvaged(faults: FaultMap, chooseVictims: VictimChooser): RepairedCache {
  const { cache, blocks } = faults;
  const parts = cache.schemes.salvage.divisions;
  const flags = { divisions: faults.badParts(parts), tags: faults.badTags() };
  const victims = new Int32Array(flags.tags.length).fill(UNASSIGNED);
  const unusable = new Uint8Array(victims.length);
  for (let at = 0; at < blocks.length;) {
    const setEnd = blocks[at] - (blocks[at] % cache.ways) + cache.ways;
    const faulty: number[] = [];
    for (; at < blocks.length && blocks[at] < setEnd; at++)
      if (blocks[at] !== blocks[at - 1]) faulty.push(blocks[at]);
    chooseVictims(faulty, flags, victims);
    for (const block of faulty) if (victims[block] === block) unusable[block] = 1;
  }
  return repairedBySet(cache, unusable, (frame, cell) => {
    const division = Math.floor((cell * parts) / dataBits(cache));
    const isLent = division < parts && (flags.divisions[frame] >>> division) & 1;
    return (isLent ? victims[frame] : frame) * cellsPerBlock(cache) + cell;
  });
}

/** Section V-B. It takes the pairs of a set as independent, and so comes out too low. */
export function salvageSetFailure(cache: CacheDescription, rate: number): number {
  const { ways, tagBits, schemes } = cache;
  const { divisions } = schemes.salvage;
  const eitherGood = (cells: number): number => 1 - anyFaultChance(rate, cells) ** 2;
  const pairWorks = eitherGood(tagBits) * eitherGood(dataBits(cache) / divisions) ** divisions;
  const allFaulty = anyFaultChance(rate, cellsPerBlock(cache)) ** ways;
  return allFaulty * (1 - pairWorks) ** ((ways * (ways - 1)) / 2);
}

export const SALVAGE = {
  name: "salvage",
  summary: "Gives up a faulty block to mend others of its set.",
  hitCycles: 1,
  obstacle: ({ ways }) =>
    ways < 2 ? "It needs two ways or more, as a victim mends blocks of its own set." : undefined,
  storage: (cache) =>
    storageBySet(cache, {
      flags: cache.schemes.salvage.divisions + 1,
      victimMap: Math.ceil(Math.log2(cache.ways)),
    }),
  repair: (faults) => salvaged(faults, chooseGreedily),
  closedForm: (cache, rate) => ({
    yield: yieldBySet(cache, salvageSetFailure(cache, rate)),
    isOptimistic: true,
  }),
} satisfies RepairScheme;
