/** What a sweep needs to know of each analysis: how to sample some chips, and how to merge. */
import type { Bitstream } from "../cya/bitstream";
import type { Settings } from "../formats/project/settings";
import type { AnalysisName, Flag, FlagLists } from "../formats/study/flags";
import { defaultUses, yieldStudy } from "../pipeline/chips";
import type { Context } from "../pipeline/context";
import type { Batch } from "../pipeline/jobs";
import { pointReports, tallyChips } from "../pipeline/yield";
import type { Axis, Plot } from "../protocol/messages";
import type { Tally, YieldStudy } from "../study/yield";

/** One line of `results.csv`, or a part of one. */
export type Row = Readonly<Record<string, string | number | null | undefined>>;

/** What is asked of one bitstream. */
export interface Question {
  readonly settings: Settings;
  readonly lists: FlagLists;
}

export interface Answer {
  readonly rows: readonly Row[];
  /** Of this one question, beside those that compare it with others. */
  readonly plots: readonly Plot[];
}

export interface Analysis<Sample = unknown> {
  /** The flags whose values one pass over the chips answers together. */
  readonly lists: readonly Flag[];
  readonly shardChips: number;
  /** The columns that tell the rows of one answer apart, the best x axis first. */
  readonly dimensions: readonly string[];
  /** The column to plot. */
  readonly measure: Axis & { readonly column: string };
  /** The samples survive JSON, and those of consecutive shards are simply joined. */
  sample(bitstream: Bitstream, asked: Question, chips: Batch, context: Context): Promise<Sample[]>;
  merge(bitstream: Bitstream, asked: Question, samples: Sample[]): Answer;
}

function yieldStudyOf({ limit }: Bitstream, { settings, lists }: Question): YieldStudy {
  const levels =
    lists.rate?.map((rate) => ({ rate })) ?? lists.density?.map((density) => ({ density }));
  return yieldStudy(settings, lists.use ?? defaultUses(limit), levels);
}

const YIELD: Analysis<Tally[]> = {
  lists: ["rate", "density", "use"],
  shardChips: 500,
  dimensions: ["rate", "density", "alternatives"],
  measure: { column: "yield", title: "Chips that load", scale: "percent" },
  sample: (bitstream, asked, chips, context) =>
    tallyChips(bitstream, yieldStudyOf(bitstream, asked), chips, context),
  merge(bitstream, asked, samples) {
    const study = yieldStudyOf(bitstream, asked);
    const rows = pointReports(bitstream, study, samples).map((point) => ({
      kinds: study.kinds.join(","),
      rate: point.rate,
      density: point.density,
      alternatives: point.alternatives,
      chips: point.chips,
      loaded: point.loaded,
      yield: point.yield,
      low: point.low,
      high: point.high,
      bits: point.bits,
      loadMs: point.loadMs?.randomAccess ?? null,
    }));
    return { rows, plots: [] };
  },
};

export const ANALYSIS_BY_NAME: Record<AnalysisName, Analysis> = { yield: YIELD };
