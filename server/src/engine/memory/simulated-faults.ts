/**
 * The faults of a simulated chip.
 *
 * Invariant: they are a pure function of the seed and the chip's number. Each block has a random
 * stream of its own, so a higher rate, more bad blocks or more spares only add faults.
 */
import { range } from "../../base/arrays";
import { mix, Random, toUnit } from "../../base/random";
import type { CacheDescription } from "../../formats/memory/cache-description";
import type { Neighbourhood } from "../../protocol/memory";
import { chipKey, draw } from "../chip/chip";
import {
  anyFaultChance,
  cellsPerBlock,
  type FaultMap,
  FaultMapBuilder,
  WHOLE_BLOCK,
} from "./fault-map";
import { subarrayGrid, wireYield } from "./subarrays";

export interface BadBlocks {
  readonly badBlocks: number;
  /** So many neighbours fail together. */
  readonly adjacent?: number;
  readonly along?: Neighbourhood;
}

export type FaultLevel = { readonly rate: number } | BadBlocks;

/** Stored chips depend on these numbers. */
const STREAMS = { block: 101, row: 102, column: 103, wires: 104, badBlocks: 105 };

export function simulatedFaults(
  cache: CacheDescription,
  level: FaultLevel,
  seed: number,
  chip: number,
): FaultMap {
  const builder = new FaultMapBuilder(cache);
  const key = chipKey(seed, chip);
  if ("badBlocks" in level) addBadBlocks(builder, cache, level, key);
  else if (level.rate > 0) {
    addFaultyCells(builder, cache, level.rate, key);
    addBadSpares(builder, cache, level.rate, key);
  }
  return builder.build();
}

export function hasSoundWires(cache: CacheDescription, seed: number, chip: number): boolean {
  return toUnit(mix(chipKey(seed, chip), STREAMS.wires)) < wireYield(cache);
}

/** Marks fall on a block as a Poisson process, which leaves each cell unmarked with chance 1 − rate. */
function addFaultyCells(
  builder: FaultMapBuilder,
  cache: CacheDescription,
  rate: number,
  key: number,
): void {
  const { sets, spareSets, ways } = cache;
  const cells = cellsPerBlock(cache);
  const marksEnd = -Math.log1p(-rate) * cells;
  // Most blocks have no mark, which shows without a logarithm.
  const firstDrawLimit = anyFaultChance(rate, cells) * 2 ** 32;
  for (let set = 0, block = 0; set < sets + spareSets; set++) {
    const setKey = mix(STREAMS.block, set);
    for (let way = 0; way < ways; way++, block++) {
      const first = draw(key, mix(setKey, way));
      if (first >= firstDrawLimit) continue;
      if (rate === 1) builder.add(block, WHOLE_BLOCK);
      else {
        for (let time = gap(first), drawn = 0; time < marksEnd; time += gap(mix(first, drawn++)))
          builder.add(block, Math.floor(toUnit(mix(first, drawn++)) * cells));
      }
    }
  }
}

function gap(hash: number): number {
  return -Math.log1p(-toUnit(hash));
}

/** A spare row or column with any faulty cell is not used. */
function addBadSpares(
  builder: FaultMapBuilder,
  cache: CacheDescription,
  rate: number,
  key: number,
): void {
  const { rows, columns } = subarrayGrid(cache);
  const lines = [
    { kind: "row", spares: cache.spareRows, chance: anyFaultChance(rate, columns) },
    { kind: "column", spares: cache.spareColumns, chance: anyFaultChance(rate, rows) },
  ] as const;
  for (let subarray = 0; subarray < cache.subarrays; subarray++) {
    for (const { kind, spares, chance } of lines) {
      for (let spare = 0; spare < spares; spare++) {
        if (toUnit(draw(key, mix(mix(STREAMS[kind], subarray), spare))) < chance)
          builder.badSpares.push({ kind, subarray, spare });
      }
    }
  }
}

function addBadBlocks(
  builder: FaultMapBuilder,
  { sets, ways }: CacheDescription,
  { badBlocks, adjacent = 1, along = "ways" }: BadBlocks,
  key: number,
): void {
  const blockAt = (place: number): number => {
    if (along === "ways") return place;
    const set = along === "sets" ? place % sets : reversedIndex(place % sets, sets);
    return set * ways + Math.floor(place / sets);
  };
  const total = sets * ways;
  const runs = range(0, Math.ceil(total / adjacent));
  let left = badBlocks;
  for (const run of new Random(mix(key, STREAMS.badBlocks)).shuffle(runs)) {
    const end = Math.min(total, (run + 1) * adjacent);
    for (let place = run * adjacent; place < end && left > 0; place++, left--)
      builder.add(blockAt(place), WHOLE_BLOCK);
  }
}

/** A set's index with its bits in the opposite order. */
export function reversedIndex(set: number, sets: number): number {
  let reversed = 0;
  for (let bit = 1; bit < sets; bit <<= 1) reversed = (reversed << 1) | (set & bit ? 1 : 0);
  return reversed;
}
