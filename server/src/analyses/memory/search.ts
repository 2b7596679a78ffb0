/** Ranks numbers of sub-arrays and spares by expected capacity per area (Hsuing and others, Section II). */
import { range } from "../../base/arrays";
import type { Progress } from "../../base/progress";
import { relativeArea } from "../../engine/memory/all-schemes";
import type { RepairScheme } from "../../engine/memory/scheme";
import { type CacheDescription, subarrayWaysOf } from "../../formats/memory/cache-description";
import type { ArrayDesign } from "../../protocol/memory";
import { closedFormWithWires } from "./points";

const MOST_SUBARRAYS = 256;
const MOST_SPARES = 4;
const KEPT = 5;

export function bestDesigns(
  cache: CacheDescription,
  scheme: RepairScheme,
  rate: number,
  progress: Progress,
): ArrayDesign[] {
  // A description that says nothing of sub-arrays has one, which must not fix their width.
  const shape = cache.subarrays === 1 ? { ...cache, subarrayWays: undefined } : cache;
  const spares = range(0, MOST_SPARES + 1);
  const designs = range(1, MOST_SUBARRAYS + 1).flatMap((subarrays) => {
    progress(subarrays / MOST_SUBARRAYS);
    const subarrayWays = subarrayWaysOf(shape, subarrays);
    if (subarrayWays === undefined) return [];
    const choices = spares.flatMap((spareRows) =>
      spares.map((spareColumns) => ({ subarrays, spareRows, spareColumns })),
    );
    return choices.flatMap((choice) => {
      const built = { ...cache, ...choice, subarrayWays };
      const { yield: share = 0, capacity } = closedFormWithWires(scheme, built, rate) ?? {};
      if (capacity === undefined) return [];
      const area = relativeArea(scheme, built);
      return {
        scheme: scheme.name,
        rate,
        ...choice,
        yield: share,
        capacity,
        area,
        capacityPerArea: capacity / area,
      };
    });
  });
  return designs.sort((a, b) => b.capacityPerArea - a.capacityPerArea).slice(0, KEPT);
}
