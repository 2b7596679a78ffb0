import { mean } from "d3-array";
import { count, percent } from "../../../base/wording";
import type { Grid } from "../../../engine/fabric/grid";
import type { HeatMap, Picture, Presentation } from "../../../protocol/presentation";
import { figureText, shareText } from "../../variation";
import { nameOfTile, unreadNote } from "../chip-under-test";
import { DiePicture } from "../die-picture";
import type { ExtractedCluster, ExtractionReport, UnitMatrix } from "./report";

export function presentExtraction(report: ExtractionReport, grid: Grid): Presentation {
  const { chip, vdd, clusters, pathsTimed, routedPaths, sigmaOverMean, trueSigmaOverMean } = report;
  const between = (pair: readonly (number | null)[] | null): string =>
    pair?.map((ps) => figureText(ps, 2)).join(" to ") ?? "-";
  const rows = report.kinds.map(({ kind, units, meanPs, errorsPs, boundsPs }) => [
    ...[kind, String(units), figureText(meanPs, 1)],
    ...[between(errorsPs), between(boundsPs)],
  ]);
  const routed = routedPaths > 0 ? `, and ${count(routedPaths, "path")} between them` : "";
  const truly = trueSigmaOverMean === null ? "" : ` (truly ${percent(trueSigmaOverMean)})`;
  const slowest = clusters.find((cluster) => nameOfTile(cluster) === report.slowest) ?? clusters[0];
  const { unknowns, rank, paths, distinctPaths, leastLength, repeatSpreadPs, throughPs } = report;
  return {
    heading: `Chip ${chip} at ${vdd} V: ${count(pathsTimed - routedPaths, "path")} in ${count(clusters.length, "cluster")}${routed}.`,
    tables: [{ columns: ["Unit", "In a cluster", "Mean (ps)", "Error (ps)", "Bound (ps)"], rows }],
    notes: [
      `A cluster has ${count(unknowns, "unknown")} and rank ${rank}. It takes ${count(paths, "path")} of at least ${count(leastLength, "LUT")}, of which ${distinctPaths} differ.`,
      `A child's sigma over its mean is ${shareText(sigmaOverMean)}${truly}. The slowest cluster is ${report.slowest}, at ${figureText(slowest.ratio)} times nominal.`,
      ...(repeatSpreadPs === undefined
        ? []
        : [`Extractions of one child agree within ${figureText(repeatSpreadPs, 1)} ps.`]),
      ...(throughPs === undefined
        ? []
        : [`The given path takes ${figureText(throughPs, 1)} ps there.`]),
      ...unreadNote(report.unread),
    ],
    pictures: [clustersPicture(clusters, grid)],
    plots: [
      unitHeatMap(`Mothers of ${report.slowest}`, slowest.motherPs),
      unitHeatMap(`Children of ${report.slowest}`, slowest.childPs),
    ],
  };
}

function unitHeatMap(title: string, cells: UnitMatrix): HeatMap {
  const categories = cells.map((_, element) => String(element));
  return {
    kind: "heatMap",
    title,
    x: { title: "Sink element", categories },
    y: { title: "Source element", categories },
    value: { title: "Delay (ps)", scale: "linear" },
    cells,
  };
}

/** Each tile holds the heat map of its own children. */
function clustersPicture(clusters: readonly ExtractedCluster[], grid: Grid): Picture {
  const picture = new DiePicture("The children of each cluster", grid, clusters);
  const usual = mean(clusters.flatMap(({ childPs }) => childPs.flat())) ?? NaN;
  const level = mean(clusters, ({ ratio }) => ratio) ?? 1;
  const squares = clusters.flatMap(({ x, y, childPs }) => {
    const side = 0.9 / childPs.length;
    return childPs.flatMap((row, from) =>
      row.map((ps, to) => ({
        ...{ x: x + 0.05 + side * to, y: y + 0.05 + side * from, side },
        ratio: (level * (ps ?? NaN)) / usual,
      })),
    );
  });
  for (const cluster of clusters)
    picture.tip(cluster, `${nameOfTile(cluster)}: ${figureText(cluster.ratio)} × nominal`);
  return picture.shade(squares).finish("Sources upwards, sinks across");
}
