/** Latin-square permutation (Filippou and others): gathers faults into few blocks, and spreads those. */
import { range, sum } from "../../../base/arrays";
import { Memo } from "../../../base/memo";
import type { CacheDescription } from "../../../formats/memory/cache-description";
import { dataBits, type FaultMap, WHOLE_BLOCK } from "../fault-map";
import type { RepairScheme, StorageCost } from "../scheme";
import { storageBySet } from "../spare-sets";
import {
  badSetsByWay,
  type Permutation,
  RegisterSearch,
  repairedAfterPermuting,
  spreadWayByWay,
} from "../xor-registers";
import { BLOCK_DISABLE } from "./block-disable";

/** The sets at which each column has a fault, in rising order, by way and then by part. */
function faultyColumns({ cache, blocks, cells }: FaultMap, parts: number): number[][][] {
  const { sets, ways } = cache;
  const columns = range(0, ways).map(() => range(0, parts + 1).map((): number[] => []));
  for (let at = 0; at < blocks.length && blocks[at] < sets * ways; at++) {
    const set = Math.floor(blocks[at] / ways);
    const part = Math.min(parts, Math.floor((cells[at] * parts) / dataBits(cache)));
    const inWay = columns[blocks[at] % ways];
    for (const column of cells[at] === WHOLE_BLOCK ? inWay : [inWay[part]])
      if (column.at(-1) !== set) column.push(set);
  }
  return columns;
}

/** The sets of one group, as places in it. */
function placesIn(sets: readonly number[], first: number, size: number): number[] {
  return sets.filter((set) => set >= first && set < first + size).map((set) => set - first);
}

/** All the registers that a block passes are equal. */
function movingWholeBlocks(badSets: number[][], sets: number, ...sizes: number[]): Permutation {
  const size = Math.max(...sizes);
  const values = range(0, Math.min(...sizes));
  const registers = range(0, sets / size).map((group) => {
    const places = badSets.map((inWay) => placesIn(inWay, group * size, size));
    return spreadWayByWay(places, values, size);
  });
  return { parts: 1, registerAt: (set, way) => registers[Math.floor(set / size)][way] };
}

const PERMUTATIONS = new Memo<Permutation>();

/** Kept, since two schemes ask for it. */
export function latinPermutation(faults: FaultMap): Permutation {
  return PERMUTATIONS.get(faults, 0, () => chooseRegisters(faults));
}

function chooseRegisters(faults: FaultMap): Permutation {
  const { sets, ways, schemes } = faults.cache;
  const { dataGroups, tagGroups, subblocks } = schemes.permute;
  const [dataSize, tagSize] = [sets / dataGroups, sets / tagGroups];
  const [dataValues, tagValues] = [dataSize, tagSize].map((size) =>
    Int32Array.from(range(0, size)),
  );
  const [inData, inTags] = [new RegisterSearch(dataSize), new RegisterSearch(tagSize)];
  const columns = faultyColumns(faults, subblocks);
  const badInSet = new Uint8Array(sets);
  const badData = columns.map((): number[] => []);

  const dataRegisters = columns.map((inWay, way) =>
    range(0, dataGroups).map((group) => {
      const first = group * dataSize;
      const stacked = new Set<number>();
      const stacking = inWay.slice(0, subblocks).map((column) => {
        const places = placesIn(column, first, dataSize);
        const [register = 0] = inData.stacking(places, [...stacked]);
        for (const place of places) stacked.add(place ^ register);
        return register;
      });
      const inGroup = badInSet.subarray(first, first + dataSize);
      const spreading = inData.spreading(dataValues, [...stacked], inGroup);
      for (const place of stacked) {
        inGroup[place ^ spreading]++;
        badData[way].push(first + (place ^ spreading));
      }
      return stacking.map((register) => register ^ spreading);
    }),
  );

  const tagRegisters = range(0, ways).map((way) =>
    range(0, tagGroups).map((group) => {
      const first = group * tagSize;
      const places = placesIn(columns[way][subblocks], first, tagSize);
      if (places.length === 0) return 0;
      const lost = placesIn(badData[way], first, tagSize);
      const inGroup = badInSet.subarray(first, first + tagSize);
      // A bad tag on bad data harms its set no further.
      const harm = inGroup.slice();
      for (const place of lost) harm[place] = 0;
      const aligning = inTags.stacking(places, lost);
      const register = inTags.spreading(aligning.length > 0 ? aligning : tagValues, places, harm);
      const isLost = new Set(lost);
      for (const place of places) if (!isLost.has(place ^ register)) inGroup[place ^ register]++;
      return register;
    }),
  );

  // Where the groups differ, a tag may be parted from its bad data and spoil a second block.
  const badSets = badSetsByWay(faults);
  if (sum(badInSet) > sum(badSets.map(({ length }) => length)))
    return movingWholeBlocks(badSets, sets, dataSize, tagSize);

  return {
    parts: subblocks,
    registerAt: (set, way, part) =>
      part < subblocks
        ? dataRegisters[way][Math.floor(set / dataSize)][part]
        : tagRegisters[way][Math.floor(set / tagSize)],
  };
}

export function registerStorage({ sets, ways, schemes }: CacheDescription): StorageCost {
  const { dataGroups, tagGroups, subblocks } = schemes.permute;
  const bits = (groups: number): number => groups * ways * Math.log2(sets / groups);
  return { registers: bits(tagGroups) + subblocks * bits(dataGroups) };
}

export const PERMUTE = {
  name: "permute",
  summary: "Moves faulty parts into few blocks, and those into different sets.",
  obstacle({ sets, schemes: { permute } }) {
    const groups = Math.max(permute.dataGroups, permute.tagGroups);
    return groups > sets
      ? `${groups} groups need as many sets, and the cache has ${sets}.`
      : undefined;
  },
  storage: (cache) => ({
    ...storageBySet(cache, { flags: cache.schemes.permute.subblocks + 1 }),
    ...registerStorage(cache),
  }),
  repair: (faults) => repairedAfterPermuting(faults, latinPermutation(faults), BLOCK_DISABLE),
} satisfies RepairScheme;
