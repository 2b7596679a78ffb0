/** What of a trace reaches the cache under study: one stream or both, less the first level's hits. */
import {
  type CacheDescription,
  type CacheShape,
  setsOf,
} from "../../../formats/memory/cache-description";
import { Accesses, FETCH, WRITE } from "../../../formats/memory/trace/accesses";
import type { AccessStream } from "../../../protocol/memory";
import { BlockCache } from "./block-cache";
import { CacheSimulation } from "./simulation";

export function soundSimulation(
  shape: CacheShape,
  replacement: CacheDescription["replacement"] = "lru",
): CacheSimulation {
  const cache = { ...shape, sets: setsOf(shape), replacement };
  return new CacheSimulation(cache, new BlockCache(cache, (set, way) => set * shape.ways + way));
}

export function smallestBlock({ blockBytes, firstLevel }: CacheDescription): number {
  return Math.min(blockBytes, ...Object.values(firstLevel).map((shape) => shape.blockBytes));
}

export class AccessFilter {
  /** Of what was let through. */
  readonly counts = { accesses: 0, fetches: 0, writes: 0 };
  private readonly passed = new Accesses();
  private readonly instruction?: CacheSimulation;
  private readonly data?: CacheSimulation;

  constructor(
    { firstLevel: { instruction, data } }: CacheDescription,
    private readonly stream: AccessStream,
  ) {
    this.instruction = instruction && soundSimulation(instruction);
    this.data = data && soundSimulation(data);
  }

  /** Valid until the next call. */
  pass(batch: Accesses): Accesses {
    const { passed, counts } = this;
    const [takesFetches, takesData] = [this.stream !== "data", this.stream !== "instruction"];
    passed.length = 0;
    for (let at = 0; at < batch.length; at++) {
      const kind = batch.kinds[at];
      if (!(kind === FETCH ? takesFetches : takesData)) continue;
      const firstLevel = kind === FETCH ? this.instruction : this.data;
      if (firstLevel && !firstLevel.misses(batch, at)) continue;
      passed.push(kind, batch.highs[at], batch.lows[at], batch.sizes[at], batch.pcs[at]);
      if (kind === FETCH) counts.fetches++;
      else if (kind === WRITE) counts.writes++;
    }
    counts.accesses += passed.length;
    return passed;
  }
}
