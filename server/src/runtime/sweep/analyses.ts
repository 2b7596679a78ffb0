/** What a sweep needs to know of each analysis: how to sample some chips, and how to merge. */
import { delayPlots, energyPlots } from "../../analyses/delay/figures";
import type { Tally, YieldConditions } from "../../analyses/yield/simulator";
import type { Bitstream } from "../../engine/cya/bitstream";
import type { Settings } from "../../formats/project/settings";
import type { AnalysisName, Flag, FlagLists } from "../../formats/study/flags";
import type { Axis, Plot } from "../../protocol/messages";
import type { Context } from "../host/context";
import { defaultUses, yieldStudy } from "../load/chips";
import type { Batch } from "../run/jobs";
import {
  CHEAP_METHODS,
  type ChipOutcomes,
  delayReport,
  energyReport,
  sampleDelay,
  sampleEnergy,
  variationStudy,
} from "../run/variation";
import { pointReports, tallyChips } from "../run/yield";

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

function yieldStudyOf({ limit }: Bitstream, { settings, lists }: Question): YieldConditions {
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

function defectColumns(settings: Settings): Row {
  const { defects } = variationStudy(settings);
  return { kinds: defects?.kinds.join(","), ...defects?.level };
}

const DELAY: Analysis<ChipOutcomes> = {
  lists: [],
  shardChips: 25,
  dimensions: ["vdd", "method"],
  measure: { column: "medianNs", title: "Median period (ns)", scale: "linear" },
  sample: (bitstream, { settings }, chips, context) =>
    sampleDelay(bitstream, settings, chips, context),
  merge(bitstream, { settings }, samples) {
    const report = delayReport(bitstream, settings, samples);
    const { vdd, sigma, chips, nominalNs, correctedCyaNs, recovered } = report;
    const common = { ...defectColumns(settings), vdd, sigma };
    const measured = Object.entries(report.methods).map(
      ([method, { failed, medianNs, pathsTested, loadMs }]) => ({
        ...common,
        method,
        chips,
        failed,
        medianNs,
        pathsTested,
        loadMs,
        ...(method === "cya" && { correctedCyaNs, recovered }),
      }),
    );
    const nominal = {
      ...common,
      method: "nominal",
      chips: null,
      failed: null,
      medianNs: Number.isFinite(nominalNs) ? nominalNs : null,
    };
    return { rows: [nominal, ...measured], plots: delayPlots(report) };
  },
};

const ENERGY: Analysis<ChipOutcomes> = {
  lists: ["methods"],
  shardChips: 5,
  dimensions: ["method"],
  measure: { column: "medianPj", title: "Median pJ per operation", scale: "linear" },
  sample: (bitstream, { settings, lists }, chips, context) =>
    sampleEnergy(bitstream, settings, lists.methods ?? CHEAP_METHODS, chips, context),
  merge(bitstream, { settings, lists }, samples) {
    const report = energyReport(bitstream, settings, lists.methods ?? CHEAP_METHODS, samples);
    const rows = Object.entries(report.methods).map(([method, figures]) => ({
      ...defectColumns(settings),
      sigma: report.sigma,
      method,
      chips: report.chips,
      failed: figures.failed,
      medianPj: figures.medianPj,
      medianVdd: figures.medianVdd,
      saving: figures.saving,
      shareOfPossible: figures.shareOfPossible,
      pathsTested: figures.pathsTested,
      loadMs: figures.loadMs,
    }));
    return { rows, plots: energyPlots(report) };
  },
};

export const ANALYSIS_BY_NAME: Record<AnalysisName, Analysis> = {
  yield: YIELD,
  delay: DELAY,
  energy: ENERGY,
};
