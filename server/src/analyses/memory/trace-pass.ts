/** One pass over a trace, for any number of caches at once. */
import { UsageError } from "../../base/diagnostic";
import { count } from "../../base/wording";
import { allBlocks } from "../../engine/memory/fault-map";
import { AccessFilter, smallestBlock } from "../../engine/memory/simulator/access-filter";
import type { CacheSimulation } from "../../engine/memory/simulator/simulation";
import type { CacheDescription } from "../../formats/memory/cache-description";
import { MEMORY_LIMITS } from "../../formats/memory/limits";
import { readTrace } from "../../formats/memory/trace/read-trace";
import type { AccessStream, TraceFormat, TraceSummary } from "../../protocol/memory";
import type { FileAccess } from "../analysis";

export interface TracePass {
  readonly trace: TraceSummary;
  readonly stream: AccessStream;
  /** Of what reached the cache. */
  readonly counts: AccessFilter["counts"];
}

export function cachesPerPass(cache: CacheDescription): number {
  const { simulatedCaches, simulatedBlocks } = MEMORY_LIMITS;
  return Math.min(simulatedCaches, Math.floor(simulatedBlocks / allBlocks(cache)));
}

export function requireRoomFor(caches: number, cache: CacheDescription): void {
  if (caches <= cachesPerPass(cache)) return;
  throw new UsageError(
    `One pass over the trace would be past the limit of ${count(cachesPerPass(cache), "cache")} of this size. Ask for fewer schemes or rates, or with a pipe, fewer chips.`,
  );
}

export async function runTrace(
  cache: CacheDescription,
  options: {
    readonly trace: string;
    readonly format?: TraceFormat;
    readonly stream?: AccessStream;
  },
  simulations: readonly CacheSimulation[],
  files: FileAccess,
): Promise<TracePass> {
  const hasFirstLevel = Object.keys(cache.firstLevel).length > 0;
  const { trace: path, format, stream = hasFirstLevel ? "both" : "data" } = options;
  const filter = new AccessFilter(cache, stream);
  const input = { path, format, bytes: files.stream(path), blockBytes: smallestBlock(cache) };
  const trace = await readTrace(input, (batch) => {
    const passed = filter.pass(batch);
    for (const simulation of simulations) simulation.run(passed);
  });
  if (filter.counts.accesses === 0)
    throw new UsageError(`The trace has no ${stream} accesses. Choose another --stream.`);
  return { trace, stream, counts: filter.counts };
}
