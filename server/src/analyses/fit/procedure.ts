import { mean } from "d3-array";
import { sum } from "../../base/arrays";
import { UsageError } from "../../base/diagnostic";
import { type Source, startOf } from "../../base/source";
import { count } from "../../base/wording";
import { decompose, mapMeans } from "../../engine/measure/fit/decompose";
import {
  type ClusteringFit,
  DEFECTS_NEEDED,
  fitClustering,
  wholeBlocks,
} from "../../engine/measure/fit/fit-clustering";
import { fittedVariation } from "../../engine/measure/fit/fitted-variation";
import { READINGS_NEEDED } from "../../engine/measure/fit/sparse-fit";
import {
  CLUSTERING_ALPHA,
  DEFAULT_CLUSTER_TILES,
  type DefectClustering,
} from "../../formats/process/clustering-section";
import { parseProcess, writeProcess } from "../../formats/process/process";
import type { SpatialVariation } from "../../formats/process/variation-section";
import type { HeatMap } from "../../protocol/presentation";
import type { Procedure, QuestionOf, ResultRow } from "../analysis";
import { FIT } from "./declaration";
import { fitPlots, presentFit } from "./figures";
import { arrange, type Measurements, readMeasurements, tooFew } from "./measurements";
import { type FitReport, mapFitReport, type MapFitReport } from "./report";

type Asked = QuestionOf<typeof FIT>;

export default {
  answer({ subject, options }, _, host) {
    const sources = [subject, ...(options.with ?? []).map((path) => host.read(path))];
    const measured = readMeasurements(sources, host);
    const hasDelayMaps = measured.defects.length < sources.length;
    const fitted = hasDelayMaps ? fitMaps(measured, { subject, options }) : undefined;
    const tiles = options.clusterTiles ?? DEFAULT_CLUSTER_TILES;
    const clustering =
      measured.defects.length > 0 ? clusteringOf(measured, tiles, subject) : undefined;
    const report = { ...fitted?.report, ...(clustering && { clustering }) };
    return {
      report,
      present: () => presentFit(report, fitted?.plots() ?? []),
      rows: () => rowsOf(report),
      outputs: { output: () => processText(fitted?.variation(), clustering) },
    };
  },
} satisfies Procedure<Asked, never, FitReport>;

function fitMaps(
  measured: Measurements,
  { subject, options: { templates, outliers, show } }: Asked,
): { report: MapFitReport; plots(): HeatMap[]; variation(): SpatialVariation } {
  if (measured.readings.length === 0) {
    const needed = Math.max(2, READINGS_NEEDED[templates]);
    throw tooFew(
      startOf(subject),
      `There is no reading, and --templates ${templates} needs ${needed}.`,
    );
  }
  const arranged = arrange(measured, templates);
  const { maps, classes } = arranged;
  if (show >= maps.values.length)
    throw new UsageError(`--show takes 0 to ${maps.values.length - 1}, one number for each map.`);
  const found = decompose(maps, templates, outliers);
  const report = mapFitReport(measured, arranged, found);
  const isRatio = report.quantity === "ratio";
  return {
    report,
    plots: () => fitPlots(maps, found.fit, show, isRatio ? "Over nominal" : "Value"),
    // Delay is taken to be in proportion to any other value.
    variation: () =>
      fittedVariation(maps, classes, found, isRatio ? 1 : Math.abs(mean(mapMeans(found.fit)) ?? 0)),
  };
}

function clusteringOf({ defects }: Measurements, tiles: number, source: Source): ClusteringFit {
  const total = sum(defects.map(({ length }) => length));
  if (total < DEFECTS_NEEDED)
    throw tooFew(
      startOf(source),
      `The defect maps hold ${count(total, "defect")}, and a fit of their clustering needs ${DEFECTS_NEEDED}.`,
    );
  if (defects.length === 1 && wholeBlocks(defects[0], tiles).length < 2)
    throw tooFew(
      startOf(source),
      `A fit of clustering needs 2 chips, or 2 whole blocks of ${tiles} by ${tiles} tiles.`,
    );
  return fitClustering(defects, tiles);
}

/** It is read back, since readings can vary by more than any delay can. */
function processText(variation?: SpatialVariation, fit?: ClusteringFit): string {
  const [least, most] = [CLUSTERING_ALPHA.minValue ?? 0, CLUSTERING_ALPHA.maxValue ?? Infinity];
  const clustering: DefectClustering | undefined =
    fit && fit.alpha !== null
      ? {
          alpha: Number(Math.max(least, Math.min(most, fit.alpha)).toPrecision(4)),
          tiles: fit.tiles,
        }
      : undefined;
  const text = writeProcess({ variation, clustering });
  if (parseProcess({ path: "fitted.process.json", text }).value) return text;
  throw new UsageError(
    "These readings differ from nominal by about its own size or more, so no process describes them. Leave out --output, or check their units.",
  );
}

function rowsOf({ variances = {}, shares = {}, clustering }: FitReport): ResultRow[] {
  const parts = Object.entries(variances).map(([source, variance]) => ({
    ...{ source, variance },
    share: shares[source as keyof typeof shares],
  }));
  return clustering ? [...parts, { source: "defects", alpha: clustering.alpha }] : parts;
}
