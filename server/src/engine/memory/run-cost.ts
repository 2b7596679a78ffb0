/** Time and energy from misses, for a processor that waits out each one (Shirvani and McCluskey, Section 3). */
import type { CacheSettings } from "../../formats/memory/cache-schema";

export function runCost(
  { baseCpi, missCycles, accessPj, missPj, cyclePj }: NonNullable<CacheSettings["costs"]>,
  { instructions, accesses, misses }: Record<"instructions" | "accesses" | "misses", number>,
  hitCycles = 0,
): { cpi: number; energyDelay: number } {
  const cycles = instructions * baseCpi + (accesses - misses) * hitCycles + misses * missCycles;
  const energy = accesses * accessPj + misses * missPj + cycles * cyclePj;
  return { cpi: cycles / instructions, energyDelay: energy * cycles };
}
