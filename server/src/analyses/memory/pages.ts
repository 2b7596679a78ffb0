import { sum } from "../../base/arrays";
import { UsageError } from "../../base/diagnostic";
import { count, grouped, percent } from "../../base/wording";
import { longestUsableRun, PAGE_COVER, pageCovers } from "../../engine/memory/schemes/page-cover";
import { MEMORY_LIMITS } from "../../formats/memory/limits";
import { bytesText } from "../../formats/memory/sizes";
import type { ReservedPagesReport } from "../../protocol/memory";
import type { Presentation } from "../../protocol/presentation";
import type { Procedure, QuestionOf } from "../analysis";
import { cacheIn, chooseSchemes, oneChipOf } from "./chips";
import type { MEMORY_PAGES } from "./declarations";

/** The first and the last frame of each run, one run to a line. */
function reservedRanges({
  pageBytes,
  covers,
  badCovers,
  memoryBytes,
  reservedFrames,
}: ReservedPagesReport): string {
  if (reservedFrames > MEMORY_LIMITS.listedFrames) {
    const limit = count(MEMORY_LIMITS.listedFrames, "page frame");
    throw new UsageError(
      `The list would be past the limit of ${limit}. Use the bad covers instead.`,
    );
  }
  const frames = Math.floor(memoryBytes / pageBytes);
  const runs: [first: number, last: number][] = [];
  for (let round = 0; round < frames && badCovers.length > 0; round += covers) {
    for (const frame of badCovers.map((cover) => round + cover).filter((frame) => frame < frames)) {
      const run = runs.at(-1);
      if (run?.[1] === frame - 1) run[1] = frame;
      else runs.push([frame, frame]);
    }
  }
  const header = [
    "# cya-pages 1",
    `# The first and the last of each run of ${pageBytes}-byte page frames`,
  ];
  const lines = runs.map((run) => run.map((frame) => `0x${frame.toString(16)}`).join(" "));
  return `${[...header, ...lines].join("\n")}\n`;
}

function present(report: ReservedPagesReport, title: string): Presentation {
  const { covers, badCovers, memoryBytes, lostBytes, reservedFrames, longestRunBytes } = report;
  const lost = `${bytesText(lostBytes)} of ${bytesText(memoryBytes)} (${percent(lostBytes / memoryBytes)})`;
  return {
    heading: `${badCovers.length} of ${count(covers, "page cover")} are bad on ${title}.`,
    tables: [
      {
        columns: ["Reserved frames", "Memory lost", "Longest usable run"],
        rows: [[grouped(reservedFrames), lost, bytesText(longestRunBytes)]],
      },
    ],
    notes:
      badCovers.length > 0
        ? [`Reserve each frame whose number modulo ${covers} is ${badCovers.join(", ")}.`]
        : [],
    plots: [],
  };
}

export default {
  answer({ subject, options }, _, host) {
    const cache = cacheIn(subject);
    chooseSchemes(cache, [PAGE_COVER.name]);
    const { faults, title } = oneChipOf(cache, options, host);
    const { lost } = PAGE_COVER.repair(faults);
    const { pageBytes } = cache.schemes["page-cover"];
    const [covers, frames] = [pageCovers(cache).count, Math.floor(options.memory / pageBytes)];
    const reservedFrames = sum(lost.map((cover) => Math.ceil((frames - cover) / covers)));
    const report = {
      pageBytes,
      covers,
      badCovers: lost,
      memoryBytes: options.memory,
      reservedFrames,
      lostBytes: reservedFrames * pageBytes,
      longestRunBytes: longestUsableRun(lost, covers, frames) * pageBytes,
    };
    const { lostBytes, longestRunBytes } = report;
    return {
      report,
      present: () => present(report, title),
      rows: () => [
        {
          chip: options.chip ?? 0,
          badCovers: lost.length,
          lost: lostBytes / options.memory,
          longestRunBytes,
        },
      ],
      outputs: { output: () => reservedRanges(report) },
    };
  },
} satisfies Procedure<QuestionOf<typeof MEMORY_PAGES>, never, ReservedPagesReport>;
