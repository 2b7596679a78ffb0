/** What the delay analysis reports of spatial variation and of symmetry. */
import { deviation, mean } from "d3-array";
import { largest, range } from "../../base/arrays";
import { quantile } from "../../base/statistics";
import { blockCount, kindOf } from "../../engine/cad/connections";
import { blockName } from "../../engine/cad/design";
import type { ProcessModel } from "../../engine/chip/process-model";
import type { Bitstream } from "../../engine/cya/bitstream";
import {
  LocationTiming,
  mergeLossOf,
  oscillatorSpeeds,
  spreadOf,
} from "../../engine/cya/spatial/location-timing";
import { estimatePeriod, type PathVariation } from "../../engine/cya/spatial/period-estimate";
import { turnedBitstream } from "../../engine/cya/spatial/turned-bitstreams";
import { nanoseconds } from "../../engine/cya/units";
import type { ChipOutcomes } from "../../engine/cya/variation/method-runner";
import type { OperatingPoint } from "../../engine/cya/variation/operating-point";
import { baseMapping } from "../../engine/cya/variation/varied-design";
import type { LoadingMethod } from "../../protocol/methods";
import { type Orientation, ORIENTATIONS } from "../../protocol/orientations";

export interface PeriodSpread {
  /** Of the chips that work. */
  readonly meanNs: number | null;
  readonly sigmaNs: number | null;
  /** Of all chips, as is the share that meets the mean period of oblivious loading. */
  readonly p95Ns: number | null;
  readonly yieldAtMean: number | null;
}

export function periodSpread(
  periodsNs: readonly (number | null)[],
  obliviousNs: readonly (number | null)[],
): PeriodSpread {
  const all = periodsNs.map((period) => period ?? Infinity);
  const [p95, target] = [quantile(all, 0.95), mean(obliviousNs)];
  return {
    meanNs: mean(periodsNs) ?? null,
    sigmaNs: deviation(periodsNs) ?? null,
    p95Ns: Number.isFinite(p95) ? p95 : null,
    yieldAtMean:
      target === undefined
        ? null
        : all.filter((period) => period <= target * (1 + 1e-9)).length / all.length,
  };
}

export interface OrientationReport {
  readonly name: Orientation;
  /** By method: how many chips took it. */
  readonly chosen: Partial<Record<LoadingMethod, number>>;
  /** Where each port then lies. */
  readonly pads: readonly { readonly name: string; readonly tile: string; readonly slot: number }[];
}

export interface SymmetryReport {
  readonly orientations: readonly OrientationReport[];
  readonly refusedOrientations: readonly { readonly name: Orientation; readonly reason: string }[];
}

export function symmetryReport(
  bitstream: Bitstream,
  methods: readonly LoadingMethod[],
  records: readonly ChipOutcomes[],
): SymmetryReport {
  const pads = range(0, blockCount(bitstream.netlist, bitstream.packing)).filter(
    (block) => kindOf(bitstream, block) !== "cluster",
  );
  const all = ORIENTATIONS.map((name) => ({ name, turned: turnedBitstream(bitstream, name) }));
  return {
    orientations: all.flatMap(({ name, turned }, number) => {
      if (typeof turned === "string") return [];
      const { x, y, slot } = turned.placement;
      const takers = (method: LoadingMethod): number =>
        records
          .flatMap((record) => record[method] ?? [])
          .filter(({ periodNs, details }) => periodNs !== null && details?.orientation === number)
          .length;
      return {
        name,
        chosen: Object.fromEntries(methods.map((method) => [method, takers(method)])),
        pads: pads.map((pad) => ({
          name: blockName(bitstream, pad),
          tile: `x${x[pad]}y${y[pad]}`,
          slot: slot[pad],
        })),
      };
    }),
    refusedOrientations: all.flatMap(({ name, turned }) =>
      typeof turned === "string" ? { name, reason: turned } : [],
    ),
  };
}

export interface EstimateReport {
  readonly estimateNs: number;
  readonly estimate: PathVariation &
    Record<"paths" | "deviationFactor" | "dieSigma" | "pathSigmaNs" | "rmsDeviationNs", number>;
}

export function estimateReport(
  { nominalDesign }: OperatingPoint,
  model: ProcessModel,
  seed: number,
): EstimateReport | undefined {
  const base = baseMapping(nominalDesign.bitstream, nominalDesign.logic);
  const found = estimatePeriod(nominalDesign, base, model, seed);
  if (!found) return undefined;
  const { period, pathSigma, rmsDeviation, ...terms } = found;
  return {
    estimateNs: nanoseconds(period),
    estimate: {
      ...terms,
      pathSigmaNs: nanoseconds(pathSigma),
      rmsDeviationNs: nanoseconds(rmsDeviation),
    },
  };
}

export interface LocationsReport {
  readonly locations: readonly Record<
    "column" | "row" | "periodNs" | "worstCaseNs" | "sharedPaths",
    number
  >[];
  readonly globalWorstCaseNs: number;
  readonly oscillators: {
    readonly spread: number;
    readonly speeds: readonly (readonly number[])[];
  };
  /** The largest of any die. */
  readonly skewPs: number;
  readonly dies: readonly Record<"periodNs" | "skewPs", number>[];
  /** On the map of the dies' slowest tiles. */
  readonly mergedNs: number;
  readonly mergeLoss: Record<"worst" | "mean", number>;
}

export function locationsReport(
  point: OperatingPoint,
  model: ProcessModel,
  seed: number,
): LocationsReport {
  const timing = new LocationTiming(point, model, seed);
  const dies = timing.dies().map(({ period, skew }) => ({
    periodNs: nanoseconds(period),
    skewPs: 1e3 * nanoseconds(skew),
  }));
  const mergedNs = nanoseconds(timing.mergedPeriod());
  const speeds = oscillatorSpeeds(model);
  return {
    locations: timing.locations().map(({ period, worstCase, ...rest }) => ({
      ...rest,
      periodNs: nanoseconds(period),
      worstCaseNs: nanoseconds(worstCase),
    })),
    globalWorstCaseNs: nanoseconds(timing.globalWorstCase()),
    oscillators: { spread: spreadOf(speeds.flat()), speeds },
    skewPs: largest(dies.map(({ skewPs }) => skewPs)),
    ...{ dies, mergedNs },
    mergeLoss: mergeLossOf(
      dies.map(({ periodNs }) => periodNs),
      mergedNs,
    ),
  };
}
