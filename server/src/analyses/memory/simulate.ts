import { largest, range, sum } from "../../base/arrays";
import type { Batch } from "../../base/batches";
import { emptyModel, REPAIR_SCHEMES } from "../../engine/memory/all-schemes";
import { runCost } from "../../engine/memory/run-cost";
import type { RepairScheme } from "../../engine/memory/scheme";
import { soundSimulation } from "../../engine/memory/simulator/access-filter";
import { CacheSimulation, type MissCounts } from "../../engine/memory/simulator/simulation";
import type { CacheDescription } from "../../formats/memory/cache-description";
import type { MemorySimulationReport, SchemePoint, SimulatedPoint } from "../../protocol/memory";
import type { FileAccess, Procedure, QuestionOf } from "../analysis";
import { cacheIn, chooseSchemes, populationsOf } from "./chips";
import type { MEMORY_SIMULATE } from "./declarations";
import { presentSimulation } from "./figures";
import { addChip, emptyTally, pointOf, type RepairTally, rowOf } from "./points";
import { cachesPerPass, requireRoomFor, runTrace, type TracePass } from "./trace-pass";

type Asked = QuestionOf<typeof MEMORY_SIMULATE>;

type ChipRun = MissCounts & { readonly works: boolean };

/** Of one batch. */
interface Sample extends TracePass {
  readonly faultFreeMisses: number;
  /** By level, and then by scheme. */
  readonly outcomes: { readonly tally: RepairTally; readonly runs: ChipRun[] }[][];
}

/** With so many caches in one pass, reading the trace is the smaller part of the work. */
const CACHES_PER_BATCH = 128;
/** What can be read only once, as far as a name tells. */
const PIPE = /^(-$|\/dev\/|\/proc\/)/;

function batchSize({ subject, options }: Asked): number {
  const cache = cacheIn(subject);
  const levels = options.badBlocks ?? options.rate ?? [cache.rate];
  if (PIPE.test(options.trace) || !levels.some(Boolean)) return options.chips;
  const perChip = levels.length * (options.scheme ?? REPAIR_SCHEMES).length;
  return Math.max(1, Math.floor(Math.min(CACHES_PER_BATCH, cachesPerPass(cache) - 1) / perChip));
}

function start(
  { subject, options }: Asked,
  files: FileAccess,
): (chips: Batch) => Promise<Sample[]> {
  const cache = cacheIn(subject);
  const populations = populationsOf(cache, options, files);
  const { schemes } = chooseSchemes(cache, options.scheme);
  return async ({ start, end }) => {
    const sound = soundSimulation(cache, cache.replacement);
    const simulations = [sound];
    // All chips without faults run alike, so each scheme simulates one of them.
    const faultless: CacheSimulation[] = [];
    const pending = populations.map((population) => {
      const outcomes = schemes.map(() => ({
        tally: emptyTally(),
        chips: [] as { works: boolean; run: CacheSimulation }[],
      }));
      for (const chip of range(start, end)) {
        const [faults, hasWires] = [population.faults(chip), population.hasSoundWires(chip)];
        schemes.forEach((scheme, at) => {
          const repaired = scheme.repair(faults);
          const fresh = (): CacheSimulation => {
            requireRoomFor(simulations.length + 1, cache);
            return simulations[
              simulations.push(new CacheSimulation(cache, emptyModel(cache, repaired))) - 1
            ];
          };
          const run = faults.blocks.length === 0 ? (faultless[at] ??= fresh()) : fresh();
          addChip(outcomes[at].tally, repaired, hasWires);
          outcomes[at].chips.push({ works: repaired.works && hasWires, run });
        });
      }
      return outcomes;
    });
    const pass = await runTrace(cache, options, simulations, files);
    const outcomes = pending.map((atLevel) =>
      atLevel.map(({ tally, chips }) => ({
        tally,
        runs: chips.map(({ works, run }) => ({ works, ...run.counts() })),
      })),
    );
    return [{ ...pass, faultFreeMisses: sound.counts().misses, outcomes }];
  };
}

function resultOf(
  cache: CacheDescription,
  scheme: RepairScheme,
  point: SchemePoint,
  runs: readonly ChipRun[],
  { trace, counts, faultFreeMisses }: Sample,
): SimulatedPoint {
  const mean = (of: (run: ChipRun) => number): number => sum(runs.map(of)) / runs.length;
  const misses = runs.map((run) => run.misses);
  const predicted = mean(({ predictions }) => predictions?.predicted ?? 0);
  const result = {
    ...point,
    ...counts,
    misses: mean((run) => run.misses),
    readMisses: mean((run) => run.readMisses),
    writeMisses: mean((run) => run.writeMisses),
    fetchMisses: mean((run) => run.fetchMisses),
    lineMisses: mean((run) => run.lineMisses),
    faultFreeMisses,
    leastMisses: misses.reduce((a, b) => Math.min(a, b)),
    mostMisses: largest(misses),
    ...(scheme.needsPcs && {
      coverage: predicted && predicted / mean(({ predictions }) => predictions?.fills ?? 0),
      accuracy: predicted && mean(({ predictions }) => predictions?.correct ?? 0) / predicted,
    }),
  };
  const { costs } = cache;
  if (!costs || trace.instructions === 0) return result;

  const work = { instructions: trace.instructions, accesses: counts.accesses };
  const plain = runCost(costs, { ...work, misses: faultFreeMisses });
  const costOf = (run: ChipRun): typeof plain =>
    runCost(costs, { ...work, misses: run.misses }, scheme.hitCycles);
  const speed = mean((run) => (run.works ? plain.cpi / costOf(run).cpi : 0));
  return {
    ...result,
    cpi: mean((run) => costOf(run).cpi),
    speed,
    speedPerArea: speed / point.area,
    energyDelay:
      plain.energyDelay > 0
        ? mean((run) => costOf(run).energyDelay) / plain.energyDelay
        : undefined,
  };
}

export default {
  sampling: { batchSize, start },

  async answer(question, samples, host) {
    const { chip = 0, scheme: names } = question.options;
    const cache = cacheIn(question.subject);
    const all =
      samples.length > 0 ? samples : await start(question, host)({ start: chip, end: chip + 1 });
    const [{ trace, stream }] = all;
    const sampled = chooseSchemes(cache, names).schemes;
    const { schemes, skipped } = chooseSchemes(cache, names, trace.instructions > 0);
    const results = populationsOf(cache, question.options, host).flatMap((population, level) =>
      schemes.map((scheme) => {
        const outcomes = all.map(({ outcomes }) => outcomes[level][sampled.indexOf(scheme)]);
        const point = pointOf(
          cache,
          scheme,
          population,
          outcomes.map(({ tally }) => tally),
        );
        return resultOf(
          cache,
          scheme,
          point,
          outcomes.flatMap(({ runs }) => runs),
          all[0],
        );
      }),
    );
    if (trace.warning) host.note(trace.warning);
    const report = { trace, stream, results, skipped };
    return {
      report,
      present: () => presentSimulation(cache, report),
      rows: () =>
        results.map((result) => rowOf({ ...result, missRate: result.misses / result.accesses })),
    };
  },
} satisfies Procedure<Asked, Sample, MemorySimulationReport>;
