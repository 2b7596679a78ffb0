/** From readings in any order to maps of the same sites. */
import type { SiteMaps } from "./pursuit";
import { layoutOf } from "./site-layout";

export interface PlacedValue {
  /** Maps and classes count from 0, without gaps. */
  readonly map: number;
  readonly class: number;
  readonly x: number;
  readonly y: number;
  /** Tells the elements at one position apart. */
  readonly element: string;
  readonly value: number;
}

/** Maps times sites, which a fit holds about a dozen times over. */
export const MOST_MAP_VALUES = 10_000_000;

/**
 * A reading that a map repeats counts as a further site there. `siteOf` is by reading. Nothing if
 * the maps would be too large.
 */
export function siteMapsOf(
  readings: readonly PlacedValue[],
): { maps: SiteMaps; siteOf: Int32Array } | undefined {
  const places = new Map<string, number>();
  const positions: PlacedValue[] = [];
  const alike = new Map<string, { sites: number[]; used: number[] }>();
  const [positionOf, classOf]: number[][] = [[], []];
  let mapCount = 0;
  const siteOf = Int32Array.from(readings, (reading) => {
    const place = `${reading.x} ${reading.y}`;
    const key = `${place} ${reading.class} ${reading.element}`;
    let known = alike.get(key);
    if (!known) alike.set(key, (known = { sites: [], used: [] }));
    const nth = (known.used[reading.map] = (known.used[reading.map] ?? -1) + 1);
    if (nth === known.sites.length) {
      if (!places.has(place)) places.set(place, positions.push(reading) - 1);
      known.sites.push(positionOf.push(places.get(place) ?? 0) - 1);
      classOf.push(reading.class);
    }
    mapCount = Math.max(mapCount, reading.map + 1);
    return known.sites[nth];
  });
  if (mapCount * positionOf.length > MOST_MAP_VALUES) return undefined;
  const values = Array.from({ length: mapCount }, () =>
    new Float64Array(positionOf.length).fill(NaN),
  );
  readings.forEach(({ map, value }, at) => (values[map][siteOf[at]] = value));
  const layout = layoutOf(positions.map(({ x, y }) => ({ x, y })));
  return {
    siteOf,
    maps: {
      layout,
      positionOf: Int32Array.from(positionOf),
      classOf: Int32Array.from(classOf),
      values,
    },
  };
}
