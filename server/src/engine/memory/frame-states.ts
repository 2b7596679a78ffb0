/** What a scheme has made of each way of a set, told from its frames and their cells alone. */
import { range } from "../../base/arrays";
import type { CacheDescription } from "../../formats/memory/cache-description";
import type { FrameState } from "../../protocol/memory";
import { emptyModel } from "./all-schemes";
import { allBlocks, cellsPerBlock } from "./fault-map";
import { NO_FRAME, type RepairedCache } from "./scheme";
import { BOTH_HALVES } from "./simulator/cache-model";

export function frameStates(
  cache: CacheDescription,
  repaired: RepairedCache,
  sets: readonly number[],
): FrameState[][] {
  const { ways } = cache;
  const cells = cellsPerBlock(cache);
  const model = emptyModel(cache, repaired);
  return sets.map((set) => {
    const lenders = new Set<number>();
    const states = range(0, ways).map((way): FrameState => {
      const frame = repaired.frameAt(set, way);
      if (frame === NO_FRAME) return "off";
      if ((model.halvesIn?.(frame) ?? BOTH_HALVES) !== BOTH_HALVES) return "half";
      const homes = new Set<number>();
      let isMoved = false;
      for (let cell = 0; cell < cells; cell++) {
        const held = repaired.cellOf(frame, cell);
        isMoved ||= held !== frame * cells + cell;
        homes.add(Math.floor(held / cells));
      }
      for (const home of homes) if (Math.floor(home / ways) === set) lenders.add(home % ways);
      // Spare rows and columns lie past the last block, and only mend.
      const isElsewhere = (home: number): boolean =>
        home < allBlocks(cache) && Math.floor(home / ways) !== set;
      if ([...homes].some(isElsewhere)) return "redirected";
      return isMoved ? "mended" : "sound";
    });
    return states.map((state, way) => (state === "off" && lenders.has(way) ? "lends" : state));
  });
}
