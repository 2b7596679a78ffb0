/**
 * Wilkerson's bit fixing, as Koh and others describe it: the last of every four ways holds patches
 * for the other three. A patch is two data bits, their place, and a code that corrects one bad cell.
 */
import { shortfallChance } from "../../../base/spares";
import type { CacheDescription } from "../../../formats/memory/cache-description";
import { allBlocks, anyFaultChance, cellsPerBlock, dataBits, WHOLE_BLOCK } from "../fault-map";
import type { RepairScheme } from "../scheme";
import { repairedBySet, storageBySet, yieldBySet } from "../spare-sets";

const GROUP = 4;
const MENDED = GROUP - 1;
const MOST_PATCHES = 10;

/** `patches` is for one block. At 64 bytes there are ten, of 14 bits. */
export function patchShape(cache: CacheDescription): { patches: number; patchBits: number } {
  const message = Math.log2(dataBits(cache) / 2) + 2;
  let checks = 1;
  while (2 ** checks < message + checks + 1) checks++;
  const patchBits = message + checks;
  const room = Math.floor(dataBits(cache) / MENDED / patchBits);
  return { patches: Math.min(MOST_PATCHES, room), patchBits };
}

export const BIT_FIX: RepairScheme = {
  name: "bit-fix",
  summary: "Keeps patches for three ways in a fourth.",
  hitCycles: 3,
  hasSoundTags: true,
  obstacle(cache) {
    if (cache.ways % GROUP !== 0)
      return "It needs a multiple of four ways: one in four holds patches.";
    return patchShape(cache).patches === 0
      ? "Blocks this small have no room for patches."
      : undefined;
  },
  storage: (cache) => storageBySet(cache, {}),

  /** A set fails as a whole. A sound chip needs no patches, and keeps all its ways. */
  repair({ cache, blocks, cells }) {
    const { sets, ways } = cache;
    const { patches, patchBits } = patchShape(cache);
    const unusable = new Uint8Array(allBlocks(cache));
    const isData = (at: number): boolean => cells[at] < dataBits(cache);
    if (!blocks.some((block, at) => block < sets * ways && isData(at)))
      return repairedBySet(cache, unusable.fill(1, sets * ways));

    // Of each fault: the patch that mends it. Faults in one pair of bits share theirs.
    const patchOf = new Int32Array(blocks.length);
    for (let at = 0; at < blocks.length; at++) {
      if (!isData(at)) continue;
      const block = blocks[at];
      let fails = cells[at] === WHOLE_BLOCK;
      if (block % GROUP === MENDED) {
        const patch = Math.floor(cells[at] / patchBits);
        const isSecond =
          blocks[at - 1] === block && Math.floor(cells[at - 1] / patchBits) === patch;
        fails ||= isSecond && patch < MENDED * patches;
      } else {
        if (blocks[at - 1] === block)
          patchOf[at] = patchOf[at - 1] + (cells[at - 1] >> 1 === cells[at] >> 1 ? 0 : 1);
        fails ||= patchOf[at] >= patches;
      }
      if (fails) unusable.fill(1, block - (block % ways), block - (block % ways) + ways);
    }
    for (let block = MENDED; block < unusable.length; block += GROUP) unusable[block] = 1;

    let patchByPair: Map<number, number> | undefined;
    const pairAt = (block: number, cell: number): number =>
      block * cellsPerBlock(cache) + (cell >> 1);
    return repairedBySet(cache, unusable, (frame, cell) => {
      patchByPair ??= new Map(
        Array.from(blocks, (block, at) => [pairAt(block, cells[at]), patchOf[at]]),
      );
      const patch = cell < dataBits(cache) ? patchByPair.get(pairAt(frame, cell)) : undefined;
      if (patch === undefined) return frame * cellsPerBlock(cache) + cell;
      const first = ((frame % GROUP) * patches + patch) * patchBits;
      return (frame | MENDED) * cellsPerBlock(cache) + first + (cell & 1);
    });
  },

  closedForm(cache, rate) {
    const { patches, patchBits } = patchShape(cache);
    const pairs = dataBits(cache) / 2;
    const patchHolds = 1 - shortfallChance(patchBits - 1, patchBits, rate);
    const hasEnough = 1 - shortfallChance(pairs - patches, pairs, anyFaultChance(rate, 2));
    const setWorks = (patchHolds ** patches * hasEnough) ** ((cache.ways / GROUP) * MENDED);
    return { yield: yieldBySet(cache, 1 - setWorks) };
  },
};
