import { greatest, max } from "d3-array";
import { range, sum } from "../../../base/arrays";
import { UsageError } from "../../../base/diagnostic";
import { count } from "../../../base/wording";
import { hasPlainClusters } from "../../../engine/cad/design";
import type { Bitstream } from "../../../engine/cya/bitstream";
import type { Cluster } from "../../../engine/fabric/architecture";
import {
  type ClusterPlan,
  type ClusterPlanOptions,
  FEWEST_ELEMENTS,
  longestLeastLength,
  planCluster,
  PUBLISHED_LEAST_LENGTH,
  unitsAlong,
  valueOfFormula,
} from "../../../engine/measure/delays/cluster-plan";
import {
  clustersOfDie,
  type DieCluster,
  pathInCluster,
  storedTestPaths,
} from "../../../engine/measure/delays/die-paths";
import { trueUnitPs } from "../../../engine/measure/delays/true-units";
import {
  commonRatio,
  excessOf,
  fitElements,
  type PathExcess,
} from "../../../engine/measure/instrument/fit-elements";
import { slowerReadings } from "../../../engine/measure/instrument/instrument";
import type { SignalEdge } from "../../../engine/measure/instrument/test-path";
import type { Procedure, QuestionOf } from "../../analysis";
import { processModelOf } from "../../spatial/chips";
import {
  ChipUnderTest,
  elementRows,
  type MapRow,
  nameOfTile,
  NEEDS_PLAIN_CLUSTERS,
  picoseconds,
  ratioRow,
} from "../chip-under-test";
import { MEASURE_DELAYS } from "./declaration";
import { presentExtraction } from "./figures";
import {
  type ExtractedUnit,
  type ExtractionReport,
  spreadFigures,
  unitMatrix,
  unitRows,
  unitSummaries,
} from "./report";

type Asked = QuestionOf<typeof MEASURE_DELAYS>;

/** Within clusters, over the whole die. */
const MOST_PATHS = 1_000_000;

function chosenClusters(bitstream: Bitstream, names?: readonly string[]): DieCluster[] {
  const all = clustersOfDie(bitstream);
  const lacking = names?.find((name) => !all.some((cluster) => nameOfTile(cluster) === name));
  if (lacking === undefined) return all.filter((one) => names?.includes(nameOfTile(one)) ?? true);
  const { width, height } = bitstream.graph.grid;
  throw new UsageError(`There is no cluster at ${lacking}. The core ends at x${width}y${height}.`);
}

function planOptions(
  { lutSize, outputs }: Cluster,
  { inputSets, leastLength, siblings, repeats, through }: Asked["options"],
): ClusterPlanOptions {
  const elements = outputs.length;
  if (elements < FEWEST_ELEMENTS)
    throw new UsageError(
      `Extraction needs ${FEWEST_ELEMENTS} LUTs in a cluster, and this fabric has ${elements}.`,
    );
  const longest = longestLeastLength(elements);
  if ((leastLength ?? 0) > longest)
    throw new UsageError(
      `A cluster of ${elements} LUTs keeps its full rank only up to --least-length ${longest}.`,
    );
  if (inputSets > lutSize)
    throw new UsageError(`A LUT of ${lutSize} inputs has at most so many input sets.`);
  const usable = new Set(through?.filter((element) => element < elements));
  if (through && usable.size < Math.max(2, through.length))
    throw new UsageError(
      `--through takes two or more different elements from 0 to ${elements - 1}.`,
    );
  const least = leastLength ?? Math.min(longest, PUBLISHED_LEAST_LENGTH);
  return { elements, lutSize, inputSets, leastLength: least, siblings, repeats };
}

/** `readings` are of this cluster's paths alone. */
function unitsOfCluster(
  { nominal, truth }: ChipUnderTest,
  plan: ClusterPlan,
  cluster: DieCluster,
  readings: Float64Array,
  edge: SignalEdge,
): ExtractedUnit[] {
  return plan.units.map((unit) => {
    const values = [unit, ...unit.repeats].map((formula) => valueOfFormula(formula, readings));
    return {
      unit,
      ps: values[0],
      nominalPs: trueUnitPs(nominal, cluster, unit, edge),
      truePs: truth ? trueUnitPs(truth, cluster, unit, edge) : NaN,
      spreadPs: Math.max(...values) - Math.min(...values),
    };
  });
}

export default {
  answer({ subject: { bitstream }, options }, _samples, host) {
    if (!hasPlainClusters(bitstream)) throw new UsageError(NEEDS_PLAIN_CLUSTERS);
    const { graph } = bitstream;
    const { edge, step, through } = options;
    const shape = planOptions(bitstream.architecture.cluster, options);
    const plan = planCluster(shape);
    const clusters = chosenClusters(bitstream, options.clusters);
    const each = plan.paths.length;
    if (each * clusters.length > MOST_PATHS)
      throw new UsageError(
        `${count(clusters.length, "cluster")} of ${count(each, "path")} are past the limit of ${count(MOST_PATHS, "path")}. Choose some with --clusters.`,
      );
    const tested = new ChipUnderTest(
      bitstream,
      options,
      host,
      processModelOf(options, bitstream, host),
    );
    const local = clusters.flatMap((one) => plan.paths.map((path) => pathInCluster(path, one)));
    const paths = local.concat(options.routing ? storedTestPaths(bitstream, tested.logic) : []);
    const readings = tested.time(paths);

    const excessAt = (at: number): PathExcess | undefined =>
      excessOf(tested.nominal, paths[at], readings, at, step);
    const coreOf = (nth: number): number[] => range(nth * each, nth * each + plan.corePaths);
    const found = clusters.map((cluster, nth) => {
      host.progress(nth / clusters.length);
      const own = readings[edge].subarray(nth * each, (nth + 1) * each);
      const read = coreOf(nth).flatMap((at) => excessAt(at) ?? []);
      const units = unitsOfCluster(tested, plan, cluster, own, edge);
      return { cluster, own, units, common: read.length > 0 ? commonRatio(read) : undefined };
    });
    const all = found.flatMap(({ units }) => units);
    const slowest = greatest(found, ({ common }) => common?.ratio) ?? found[0];
    const report: ExtractionReport = {
      ...{ chip: options.chip, vdd: tested.vdd, edge, leastLength: shape.leastLength },
      ...{ unknowns: plan.unknowns, rank: plan.rank, units: plan.units.length },
      ...{ paths: plan.pathsNeeded, distinctPaths: each },
      ...{ routedPaths: paths.length - local.length, pathsTimed: paths.length },
      unread: slowerReadings(readings).filter(Number.isNaN).length,
      kinds: unitSummaries(plan, all, step),
      ...spreadFigures(all),
      ...(shape.repeats > 0 && {
        repeatSpreadPs: picoseconds(max(all, ({ spreadPs }) => spreadPs) ?? NaN),
      }),
      slowest: nameOfTile(slowest.cluster),
      ...(through && {
        throughPs: picoseconds(
          sum(unitsAlong(plan, through).map((unit) => valueOfFormula(unit, slowest.own))),
        ),
      }),
      clusters: found.map(({ cluster: { x, y }, units, common }) => ({
        ...{ x, y, ratio: common?.ratio ?? null },
        motherPs: unitMatrix(units, "mother", shape.elements),
        childPs: unitMatrix(units, "child", shape.elements),
      })),
    };

    function* fitted(): Generator<PathExcess | undefined> {
      for (const at of range(0, paths.length))
        if (at >= local.length || at % each < plan.corePaths) yield excessAt(at);
    }
    const mapRows = (): MapRow[] => [
      ...found.flatMap(({ cluster, common }) =>
        common ? ratioRow(nameOfTile(cluster), common.ratio, common.nominalPs) : [],
      ),
      ...elementRows(fitElements(tested.nominal, fitted(), step, host.progress)),
      ...found.flatMap(({ cluster, units }) => unitRows(graph, cluster, units)),
    ];
    const { vdd, pathsTimed, maxErrorPs, sigmaOverMean, trueSigmaOverMean } = report;
    return {
      report,
      present: () => presentExtraction(report, graph.grid),
      rows: () => [{ vdd, pathsTimed, maxErrorPs, sigmaOverMean, trueSigmaOverMean }],
      outputs: {
        plan: () =>
          tested.planText(paths, (at) => ({
            cluster: at < local.length ? nameOfTile(clusters[Math.floor(at / each)]) : "",
          })),
        output: () => tested.mapText(mapRows(), "timing extraction"),
      },
    };
  },
} satisfies Procedure<Asked, unknown, ExtractionReport>;
