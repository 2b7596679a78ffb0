import { range } from "../../base/arrays";
import { UsageError } from "../../base/diagnostic";
import { percent } from "../../base/wording";
import { emptyModel } from "../../engine/memory/all-schemes";
import { frameStates } from "../../engine/memory/frame-states";
import { CacheSimulation } from "../../engine/memory/simulator/simulation";
import type { CacheDescription } from "../../formats/memory/cache-description";
import { cachePicture } from "../../picture/cache-array";
import { figuresToSvg } from "../../picture/figures-svg";
import type { CacheViewReport } from "../../protocol/memory";
import type { Presentation } from "../../protocol/presentation";
import type { Procedure, QuestionOf } from "../analysis";
import { cacheIn, cacheText, chooseSchemes, oneChipOf, skippedText } from "./chips";
import type { MEMORY_VIEW } from "./declarations";
import { faultsReport, faultsText } from "./faults";
import { tableOf, wholeText } from "./figures";
import { rowOf } from "./points";
import { requireRoomFor, runTrace } from "./trace-pass";

/** Of a larger cache, only so many are drawn. */
const SHOWN_BLOCKS = 2048;

function present(cache: CacheDescription, report: CacheViewReport, title: string): Presentation {
  const { schemes, skipped, firstSet } = report;
  const shown = schemes[0].frames.length;
  const table = tableOf(schemes, [
    ["Scheme", ({ scheme }) => scheme],
    ["Works", ({ works }) => (works ? "yes" : "no")],
    ["Capacity", ({ capacity }) => percent(capacity)],
    ["Misses", ({ misses }) => (misses === undefined ? undefined : wholeText(misses))],
  ]);
  const window = `The picture has sets ${firstSet} to ${firstSet + shown - 1} of ${wholeText(cache.sets)}. Move it with --first-set.`;
  return {
    heading: `${cacheText(cache)}: ${faultsText(report)}, on ${title}.`,
    tables: [table],
    notes: [...(shown < cache.sets ? [window] : []), ...skipped.map(skippedText)],
    plots: [],
    pictures: [cachePicture(report)],
  };
}

export default {
  async answer({ subject, options }, _, host) {
    const { firstSet, trace } = options;
    const cache = cacheIn(subject);
    if (firstSet >= cache.sets)
      throw new UsageError(
        `There is no set ${firstSet}: this cache has ${cache.sets}, counted from 0.`,
      );
    const { faults, title } = oneChipOf(cache, options, host);
    const tried = chooseSchemes(cache, options.scheme).schemes;
    if (trace !== undefined) requireRoomFor(tried.length, cache);
    const repairs = tried.map((scheme) => scheme.repair(faults));
    const runs =
      trace === undefined
        ? []
        : repairs.map((repaired) => new CacheSimulation(cache, emptyModel(cache, repaired)));
    const pass =
      trace === undefined ? undefined : await runTrace(cache, { ...options, trace }, runs, host);
    if (pass?.trace.warning) host.note(pass.trace.warning);

    const { schemes, skipped } = chooseSchemes(
      cache,
      options.scheme,
      pass?.trace.instructions !== 0,
    );
    const sets = range(
      firstSet,
      Math.min(cache.sets, firstSet + Math.floor(SHOWN_BLOCKS / cache.ways)),
    );
    const report = {
      ...faultsReport(faults),
      firstSet,
      schemes: schemes.map((scheme, done) => {
        host.progress(done / schemes.length);
        const [repaired, run] = [repairs[tried.indexOf(scheme)], runs.at(tried.indexOf(scheme))];
        return {
          scheme: scheme.name,
          works: repaired.works,
          capacity: repaired.usableBlocks / (cache.sets * cache.ways),
          frames: frameStates(cache, repaired, sets),
          misses: run?.counts().misses,
          setMisses: run && sets.map((set) => run.setMisses[set]),
        };
      }),
      skipped,
    };
    return {
      report,
      present: () => present(cache, report, title),
      rows: () => report.schemes.map(rowOf),
      outputs: { output: () => figuresToSvg(present(cache, report, title)) },
    };
  },
} satisfies Procedure<QuestionOf<typeof MEMORY_VIEW>, never, CacheViewReport>;
