/** What the delay and energy analyses have in common. */
import { quantile } from "../base/statistics";
import { count, levelText, percent } from "../base/wording";
import type { Bitstream } from "../engine/cya/bitstream";
import { costInputsOf, loadSeconds } from "../engine/cya/costs";
import type { MethodRunner, Sample } from "../engine/cya/variation/method-runner";
import { DEFAULT_SIGMA } from "../engine/device/device-model";
import { type LoadingMethod, type Method, METHOD_TITLES } from "../protocol/methods";
import type { MethodEffort, VariationReport } from "../protocol/variation-reports";
import type { ResultRow } from "./analysis";
import { variationConditions, type VariationSettings } from "./chips";

export const finite = (value: number): number | null => (Number.isFinite(value) ? value : null);
export const median = (values: readonly number[]): number => quantile(values, 0.5);

/** The methods to run on each chip. Oblivious loading is what all others are set against. */
export function loadedFor(asked: readonly Method[]): LoadingMethod[] {
  return [...new Set(["oblivious" as const, ...asked])].filter(
    (method) => method !== "nominal" && method !== "conventional",
  );
}

export function variationReport(
  { architecture: { technology } }: Bitstream,
  settings: VariationSettings,
  runner: MethodRunner,
  chips: number,
): VariationReport {
  const { sigma, defects } = variationConditions(settings);
  return {
    chips,
    sigma: sigma ?? technology?.thresholdSigma ?? DEFAULT_SIGMA,
    ...defects?.level,
    scaledDelays: !technology,
    testsPerLoad: runner.testsPerLoad,
  };
}

/** A method without tests loads like a conventional bitstream. */
export function effortOf(bitstream: Bitstream, best: readonly Sample[]): MethodEffort {
  const costs = costInputsOf(bitstream);
  const pathsTested = median(best.map((chip) => chip.pathsTested));
  const seconds = loadSeconds(costs, {
    pathsTried: pathsTested,
    lengthTried: (pathsTested * costs.pathLength) / Math.max(1, costs.connections),
  });
  return {
    failed: best.filter(({ periodNs }) => periodNs === null).length,
    pathsTested,
    loadMs: 1e3 * (pathsTested > 0 ? seconds.randomAccess : seconds.conventional),
  };
}

export const figureText = (value: number | null, digits = 3): string =>
  value?.toFixed(digits) ?? "-";
export const shareText = (value: number | null): string => (value === null ? "-" : percent(value));

/** The reports of some methods, each with its title. */
export function titled<Report>(methods: Partial<Record<Method, Report>>): [string, Report][] {
  return Object.entries(methods).map(([method, report]) => [
    METHOD_TITLES[method as Method],
    report,
  ]);
}

/** Says why a table has dashes, if it has. */
export function missingMedianNotes<Report>(
  {
    methods,
    rate,
    density,
  }: VariationReport & { readonly methods: Partial<Record<Method, Report>> },
  medianOf: (method: Report) => number | null,
): string[] {
  const names = titled(methods).flatMap(([name, method]) =>
    medianOf(method) === null ? name : [],
  );
  if (names.length === 0) return [];
  const advice = (rate ?? density) ? " Give --rate 0 to compare variation alone." : "";
  return [`There is no median where half of the chips or more fail: ${names.join(", ")}.${advice}`];
}

/** The worst few chips would squeeze all the others against the axis. */
const PLOTTED_SHARE = 0.98;

/** The share of all chips that stay within each value. A chip that fails has none. */
export function yieldCurve(values: readonly (number | null)[]): { x: number; y: number }[] {
  return values
    .filter((value) => value !== null)
    .sort((a, b) => a - b)
    .slice(0, Math.ceil(PLOTTED_SHARE * values.length))
    .map((x, rank) => ({ x, y: (rank + 1) / values.length }));
}

export function variationHeading({
  chips,
  sigma,
  scaledDelays,
  ...rest
}: VariationReport & { readonly vdd?: number }): string {
  const note = scaledDelays
    ? " The fabric gives only delays, so they are scaled by an assumed 22 nm process."
    : "";
  const defects = (rest.rate ?? rest.density) ? ` and defects at ${levelText(rest)}` : "";
  return `${count(chips, "chip")}${"vdd" in rest ? ` at ${rest.vdd} V` : ""}, with a threshold sigma of ${sigma} V${defects}.${note}`;
}

export function defectColumns(settings: VariationSettings): ResultRow {
  const { defects } = variationConditions(settings);
  return { kinds: defects?.kinds.join(","), ...defects?.level };
}
