/** A chip's delays as levels from its fastest tile to its slowest. */
import { extent, mean, rollup } from "d3-array";
import { xOf, yOf } from "../formats/resource-name";
import type { DelayRatios } from "../protocol/scene";
import { type Geometry, isWireSite } from "./geometry";

export interface DelayLevels {
  readonly legend: readonly [string, string];
  /** By tile: the mean of its LUTs' delays over nominal, and its level. -1 where it has none. */
  readonly tileRatios: ReadonlyMap<number, number>;
  readonly byTile: Float32Array;
  readonly byWire: Float32Array;
}

/** The ramp spans at least this much, so that a chip which does not vary shows no noise. */
const LEAST_SPAN = 0.01;

export function delayLevels(geometry: Geometry, { sites, ratios }: DelayRatios): DelayLevels {
  const all = sites.map((site, at) => ({ site, ratio: ratios[at] }));
  const tileRatios = rollup(
    all.filter(({ site }) => !isWireSite(site)),
    (luts) => mean(luts, ({ ratio }) => ratio) ?? 1,
    ({ site }) => geometry.tile(xOf(site), yOf(site)),
  );
  const [fastest = 1, slowest = 1] = extent(tileRatios.size > 0 ? tileRatios.values() : ratios);
  const span = Math.max(LEAST_SPAN, slowest - fastest);
  const levelOf = (ratio: number): number => Math.min(1, Math.max(0, (ratio - fastest) / span));
  const byTile = new Float32Array(geometry.columns * geometry.rows).fill(-1);
  for (const [tile, ratio] of tileRatios) byTile[tile] = levelOf(ratio);
  const byWire = new Float32Array(geometry.fabric.wires.length).fill(-1);
  for (const { site, ratio } of all)
    if (isWireSite(site)) byWire[geometry.wireOf(site)] = levelOf(ratio);
  const legend = [`${fastest.toFixed(2)} ×`, `${(fastest + span).toFixed(2)} × nominal`] as const;
  return { legend, tileRatios, byTile, byWire };
}
