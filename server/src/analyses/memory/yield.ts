import type { Batch } from "../../base/batches";
import { UsageError } from "../../base/diagnostic";
import type { Progress } from "../../base/progress";
import { allBlocks } from "../../engine/memory/fault-map";
import type { RepairScheme } from "../../engine/memory/scheme";
import type { CacheDescription } from "../../formats/memory/cache-description";
import type { ArrayDesign, MemoryYieldReport } from "../../protocol/memory";
import type { FileAccess, Procedure, QuestionOf } from "../analysis";
import { cacheIn, type ChipPopulation, chooseSchemes, populationsOf } from "./chips";
import type { MEMORY_YIELD } from "./declarations";
import { presentMemoryYield } from "./figures";
import { addChip, emptyTally, pointOf, type RepairTally, rowOf } from "./points";
import { bestDesigns } from "./search";

type Asked = QuestionOf<typeof MEMORY_YIELD>;

/** Of one batch: by level, and then by scheme. */
type Sample = RepairTally[][];

const BLOCKS_PER_BATCH = 2 ** 18;

function start({ subject, options }: Asked, files: FileAccess): (chips: Batch) => Sample[] {
  const cache = cacheIn(subject);
  const populations = populationsOf(cache, options, files);
  const { schemes } = chooseSchemes(cache, options.scheme);
  return ({ start, end }) => [
    populations.map((population) => {
      const tallies = schemes.map(emptyTally);
      for (let chip = start; chip < end; chip++) {
        const faults = population.faults(chip);
        schemes.forEach((scheme, at) =>
          addChip(tallies[at], scheme.repair(faults), population.hasSoundWires(chip)),
        );
      }
      return tallies;
    }),
  ];
}

function searched(
  cache: CacheDescription,
  schemes: readonly RepairScheme[],
  populations: readonly ChipPopulation[],
  progress: Progress,
): ArrayDesign[] {
  const rates = populations.flatMap(({ level }) => level.rate ?? []);
  const spared = schemes.filter(({ usesSpareLines }) => usesSpareLines);
  if (rates.length === 0 || spared.length === 0)
    throw new UsageError("--search needs a rate, and one of spares, way-disable and page-cover.");
  return rates.flatMap((rate) =>
    spared.flatMap((scheme) => bestDesigns(cache, scheme, rate, progress)),
  );
}

export default {
  sampling: {
    batchSize: ({ subject }) =>
      Math.min(100, Math.ceil(BLOCKS_PER_BATCH / allBlocks(cacheIn(subject)))),
    start,
  },

  answer(question, samples, host) {
    const { chip = 0, scheme, search } = question.options;
    const cache = cacheIn(question.subject);
    const populations = populationsOf(cache, question.options, host);
    const { schemes, skipped } = chooseSchemes(cache, scheme);
    const all =
      samples.length > 0 ? samples : start(question, host)({ start: chip, end: chip + 1 });
    const report = {
      points: populations.flatMap((population, level) =>
        schemes.map((scheme, at) =>
          pointOf(
            cache,
            scheme,
            population,
            all.map((sample) => sample[level][at]),
          ),
        ),
      ),
      skipped,
      search: search ? searched(cache, schemes, populations, host.progress) : undefined,
    };
    return {
      report,
      present: () => presentMemoryYield(cache, report),
      rows: () => report.points.map(rowOf),
    };
  },
} satisfies Procedure<Asked, Sample, MemoryYieldReport>;
