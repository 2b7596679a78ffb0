/** The made-up maps of Zhang and others (2013), Section VI-A: after their text, and scaled to their true shares. */
import normalQuantile from "@stdlib/stats-base-dists-normal-quantile";
import { variance } from "d3-array";
import type { MapFitReport } from "../server/src/analyses/fit/report";
import { analysisNamed } from "../server/src/analyses/registry";
import { range } from "../server/src/base/arrays";
import type { Random } from "../server/src/base/random";
import { NO_CACHE } from "../server/src/runtime/host/cache";
import { Files } from "../server/src/runtime/host/files";
import { quietFrontEnd } from "../server/src/runtime/run/front-end";
import { run } from "../server/src/runtime/run/run";

export interface SyntheticMap {
  readonly sites: readonly { readonly x: number; readonly y: number }[];
  readonly pattern: readonly number[];
  readonly noise: number;
  /** Of the variance, that the pattern has. */
  readonly share: number;
}

export const normal = (random: Random): number => normalQuantile(random.unit() + 2 ** -33, 0, 1);

export function lattice(columns: number, rows: number): { x: number; y: number }[] {
  return range(0, columns * rows).map((at) => ({
    x: 1 + (at % columns),
    y: 1 + Math.floor(at / columns),
  }));
}

function withVariance(values: readonly number[], wanted: number): number[] {
  const factor = Math.sqrt(wanted / (variance(values) ?? 1));
  return values.map((value) => value * factor);
}

function mapOf(
  sites: SyntheticMap["sites"],
  shape: readonly number[],
  noise: number,
  share: number,
): SyntheticMap {
  return { sites, pattern: withVariance(shape, (noise ** 2 * share) / (1 - share)), noise, share };
}

/** A dome, a low bottom edge and a raised centre, each of the same variance. */
export function syntheticWafer(): SyntheticMap {
  const radius = ({ x, y }: SyntheticMap["sites"][number]): number =>
    Math.hypot((x - 7) / 6.5, (y - 5) / 4.5);
  const sites = lattice(13, 9).filter((site) => radius(site) <= 1);
  const isLowest = sites.map(({ x, y }) => !sites.some((other) => other.x === x && other.y < y));
  const effects = [
    sites.map(({ x, y }) => 1 - ((x - 7) / 6) ** 2 - ((y - 5) / 4) ** 2),
    sites.map(({ y }, at) => -Number(isLowest[at] && y <= 2)),
    sites.map(({ x, y }) => Number(Math.abs(x - 7) <= 1 && Math.abs(y - 5) <= 1)),
  ].map((effect) => withVariance(effect, 1));
  const shape = sites.map((_, at) => effects[0][at] + effects[1][at] + effects[2][at]);
  return mapOf(sites, shape, 0.4, 0.659);
}

/** A mask error: one half of the die is slower. */
export function syntheticDie(columns = 16, rows = 16): SyntheticMap {
  const sites = lattice(columns, rows);
  return mapOf(
    sites,
    sites.map(({ x }) => Number(x > columns / 2)),
    0.3,
    0.731,
  );
}

export function drawn({ pattern, noise }: SyntheticMap, random: Random): number[] {
  return pattern.map((value) => value + noise * normal(random));
}

/** As a delay map, with one chip for each list of values. */
export function tableOf(
  sites: SyntheticMap["sites"],
  chips: readonly (readonly number[])[],
): string {
  const rows = chips.flatMap((values, chip) =>
    sites.map(({ x, y }, at) => `${chip},${x},${y},${values[at]}\n`),
  );
  return `chip,x,y,value\n${rows.join("")}`;
}

/** The report of `cya fit` on a table, in this thread. */
export async function fitOf(text: string, options: object = {}): Promise<MapFitReport> {
  const context = { cache: NO_CACHE, jobs: 1, progress() {} };
  const frontEnd = quietFrontEnd(context, new Files([{ path: "made-up.delays", text }]));
  const { report } = await run(analysisNamed("fit"), { path: "made-up.delays", options }, frontEnd);
  return report as MapFitReport;
}
