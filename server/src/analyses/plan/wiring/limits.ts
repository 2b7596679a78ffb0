/** The limits for many defects, by the mean size of a spare. */
import { UsageError } from "../../../base/diagnostic";
import type { Progress } from "../../../base/progress";
import { count } from "../../../base/wording";
import { achievableEdges } from "../../../engine/plan/wiring/edge-limits";
import {
  achievable,
  SizeProgram,
  type SizeWeights,
} from "../../../engine/plan/wiring/subset-limits";
import type { Presentation } from "../../../protocol/presentation";
import type { Answer } from "../../analysis";

/** By the number of labels. The types of spare grow as a power of the size. */
const LARGEST_MEAN = new Map([
  [2, 40],
  [3, 12],
  [4, 8],
]);

export interface LimitReport {
  readonly labels: number;
  readonly points: readonly {
    readonly meanSize: number;
    /** Of F, the defects that are corrected over the spares for each node. */
    readonly bound: number;
    readonly achievable: number;
    readonly weights: SizeWeights;
    /** Those of the bound, for each defect. */
    readonly epsilon: number;
    readonly rho: number;
  }[];
}

export function answerLimits(
  labels: number,
  meanSizes: readonly number[],
  progress: Progress,
): Answer<LimitReport> {
  const largestMean = LARGEST_MEAN.get(labels);
  if (largestMean === undefined) throw new UsageError("--limit takes 2, 3 or 4 labels.");
  if (meanSizes.some((size) => size > largestMean))
    throw new UsageError(`With ${labels} labels, --mean-size goes up to ${largestMean}.`);
  const points = meanSizes.map((meanSize, at) => {
    const stillHere = (): void => progress(at / meanSizes.length);
    const { bound, weights } = new SizeProgram(labels, meanSize, stillHere).bound(meanSize);
    return {
      meanSize,
      bound,
      achievable: achievable(weights, labels, stillHere),
      weights,
      epsilon: meanSize / bound,
      rho: 1 / bound,
    };
  });
  const report = { labels, points };
  return {
    report,
    present: () => present(report),
    rows: () =>
      points.map(({ meanSize, bound, achievable, epsilon, rho }) => ({
        meanSize,
        bound,
        achievable,
        epsilonPerDefect: epsilon,
        rhoPerDefect: rho,
      })),
  };
}

function present({ labels, points }: LimitReport): Presentation {
  const curve = (value: "bound" | "achievable"): { x: number; y: number }[] =>
    points
      .map((point) => ({ x: 1 / point[value], y: point.meanSize / point[value] }))
      .sort((a, b) => a.x - b.x);
  return {
    heading: `The limits for many defects, with ${count(labels, "label")}. A wiring corrects F defects for each spare of a node.`,
    tables: [
      {
        columns: [
          "Mean size",
          "F at most",
          "F achieved",
          "ε / t",
          "ρ / t",
          "Sizes and their shares",
        ],
        rows: points.map(({ meanSize, bound, achievable, epsilon, rho, weights }) => [
          String(meanSize),
          ...[bound, achievable, epsilon, rho].map((value) => value.toFixed(4)),
          weights.map(({ size, weight }) => `${size}: ${weight.toFixed(4)}`).join(", "),
        ]),
      },
    ],
    plots: [
      {
        title: "Edges against spares, for many defects",
        x: { title: "ρ / t, spares for each node and defect", scale: "linear" },
        y: { title: "ε / t, edges for each node and defect", scale: "linear" },
        series: [
          {
            name: "Basic wirings",
            points: [0, 1].map((x) => ({ x, y: achievableEdges(labels, 1, x) })),
          },
          { name: "Subset wirings", points: curve("achievable") },
          { name: "Lower bound", points: curve("bound") },
        ],
      },
    ],
  };
}
