/** Orshansky and others (2000), Section 4: the clock period under variation, in closed form. */
import normalQuantile from "@stdlib/stats-base-dists-normal-quantile";
import { mean, variance } from "d3-array";
import { range, sum } from "../../../base/arrays";
import type { ElementClass } from "../../../formats/process/variation-section";
import type { ProcessModel } from "../../chip/process-model";
import { isWire, NONE } from "../../fabric/graph";
import type { Mapping, VariedDesign } from "../variation/varied-design";
import { type SlowPath, SlowPaths } from "./slow-paths";
import { elementsOn } from "./swap";

/** Sigmas are shares of the quantity that varies. */
export interface PathVariation {
  /** 1.5 for gate length, and 1 for delay itself. */
  readonly exponent: number;
  readonly stages: number;
  readonly classSigma: number;
  readonly randomSigma: number;
  readonly spatialSigma: number;
}

/** Of a gate's random variance, the share that reaches a path through its two residuals. */
const RESIDUAL_SHARE = 0.28;

/** Equation 6, as a share of the path's delay. */
export function pathSigma(variation: PathVariation): number {
  const { exponent, stages, classSigma, randomSigma, spatialSigma } = variation;
  const residual = (exponent === 1 ? 1 : RESIDUAL_SHARE) * randomSigma ** 2;
  return exponent * Math.sqrt((classSigma ** 2 + residual) / stages + spatialSigma ** 2);
}

/** Theorem 1: one of so many independent paths is expected to be this many sigmas slow. */
export function deviationFactor(paths: number): number {
  return paths <= 2 ? 0 : normalQuantile(1 - 1 / paths, 0, 1);
}

export interface PeriodEstimate extends PathVariation {
  readonly paths: number;
  readonly deviationFactor: number;
  /** Between the averages of whole dies. */
  readonly dieSigma: number;
  /** These are in seconds: Equations 6, 10 and 12. */
  readonly pathSigma: number;
  readonly period: number;
  readonly rmsDeviation: number;
}

/** A path counts as critical above this share of the period. */
export const NEAR_CRITICAL = 0.9;
export const MOST_PATHS_COUNTED = 100_000;
/** The spread within and between dies is taken from so many of them: a multiple of most reticles. */
export const DIES_SAMPLED = 144;

/** `nominal` is the design on a chip without variation. */
export function estimatePeriod(
  nominal: VariedDesign,
  base: Mapping,
  model: ProcessModel,
  seed: number,
): PeriodEstimate | undefined {
  const slowPaths = new SlowPaths(nominal, base);
  const [critical] = slowPaths.slowest(1);
  const stages = critical ? stagesOf(nominal, base, critical) : [];
  const total = sum(stages.map(({ delay }) => delay));
  if (!(total > 0)) return undefined;
  const { offsets = {}, sigmas = {} } = model.variation;
  // Our stages differ in delay, so they count as the number of equal ones that varies as much.
  const squares = sum(stages.map(({ delay }) => delay ** 2));
  const rootMeanSquare = (of: (kind: ElementClass) => number): number =>
    Math.sqrt(sum(stages.map(({ kind, delay }) => (delay * of(kind)) ** 2)) / squares);
  const onPath = (of: (kind: ElementClass) => number): number =>
    sum(stages.map(({ kind, delay }) => delay * of(kind))) / total;
  const kinds = [...new Set(stages.map(({ kind }) => kind))];
  const shares = kinds.map((own) => onPath((kind) => Number(kind === own)));
  const dies = range(0, DIES_SAMPLED).map((chip) => {
    const levels = model.levelsOf(seed, chip);
    const tiles = levels.lut.map((_, tile) =>
      sum(kinds.map((kind, at) => shares[at] * levels[kind][tile])),
    );
    return { level: mean(tiles) ?? 1, within: variance(tiles) ?? 0 };
  });
  const offset = onPath((kind) => offsets[kind] ?? 0);
  const variation = {
    exponent: model.exponent,
    stages: total ** 2 / squares,
    classSigma: rootMeanSquare((kind) => (offsets[kind] ?? 0) - offset),
    randomSigma: rootMeanSquare((kind) => sigmas[kind] ?? 0),
    spatialSigma: Math.sqrt(mean(dies, ({ within }) => within) ?? 0),
  };
  const paths = slowPaths.countAbove(NEAR_CRITICAL, MOST_PATHS_COUNTED);
  const designed = critical.delay * model.delayAt(1 + offset);
  const dieSigma = Math.sqrt(variance(dies, ({ level }) => level) ?? 0);
  const shift = deviationFactor(paths) * designed * pathSigma(variation);
  return {
    ...{ ...variation, paths, deviationFactor: deviationFactor(paths), dieSigma },
    pathSigma: designed * pathSigma(variation),
    period: designed + shift,
    rmsDeviation: Math.hypot(designed * model.exponent * dieSigma, shift),
  };
}

function stagesOf(
  nominal: VariedDesign,
  base: Mapping,
  { arcs }: SlowPath,
): { kind: ElementClass; delay: number }[] {
  const { bitstream, logic, chip, slowdown } = nominal;
  const routed = arcs
    .map((arc) => bitstream.timingGraph.connection[arc])
    .flatMap((connection) => (connection === NONE ? [] : [Array.from(base.paths[connection])]));
  return [
    ...elementsOn(nominal, arcs).flatMap(({ part }) => [
      { kind: "lut" as const, delay: slowdown * logic.parts[part] },
      {
        kind: "crossbar" as const,
        delay: part === "clockToOutput" ? 0 : slowdown * logic.parts.crossbar,
      },
    ]),
    ...routed.flatMap((path) =>
      path.slice(1).map((node, before) => ({
        kind: isWire(bitstream.graph, node) ? ("switchBox" as const) : ("connectionBox" as const),
        delay: chip.step(path[before], node),
      })),
    ),
  ];
}
