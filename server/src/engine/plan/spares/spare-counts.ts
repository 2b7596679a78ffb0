import { range } from "../../../base/arrays";
import type { Architecture, Pin } from "../../fabric/architecture";
import { withDerivedDelays } from "../../fabric/derived-delays";
import { SIDES } from "../../fabric/pin-sides";

export const SPARE_KINDS = ["tracks", "pins", "luts"] as const;
export type SpareKind = (typeof SPARE_KINDS)[number];

/** Reserved tracks in each channel, and spare input pins and LUTs in each cluster. */
export type SpareCounts = Readonly<Record<SpareKind, number>>;
export type ClusterSpares = Omit<SpareCounts, "tracks">;

export function bySpareKind<T>(value: (kind: SpareKind) => T): Record<SpareKind, T> {
  return { tracks: value("tracks"), pins: value("pins"), luts: value("luts") };
}

/** How many input pins and LUTs of a cluster are spares, or else are not. */
export function clusterCounts({ cluster }: Architecture, areSpare: boolean): ClusterSpares {
  const count = (pins: readonly Pin[]): number =>
    pins.filter(({ spare }) => spare === areSpare).length;
  return { pins: count(cluster.inputs), luts: count(cluster.outputs) };
}

/** A new spare is like the last pin, and lies on the side that has the fewest. */
export function withClusterSpares(architecture: Architecture, spares: ClusterSpares): Architecture {
  const base = clusterCounts(architecture, false);
  const resized = (pins: readonly Pin[], count: number): Pin[] =>
    range(pins.length, count).reduce(
      (all) => {
        const crowd = SIDES.map((side) => all.filter(({ sides }) => sides.includes(side)).length);
        const side = SIDES[crowd.indexOf(Math.min(...crowd))];
        return [...all, { ...all[all.length - 1], sides: [side], spare: true }];
      },
      pins.slice(0, count),
    );
  const { cluster, technology } = architecture;
  const changed = {
    ...architecture,
    cluster: {
      ...cluster,
      inputs: resized(cluster.inputs, base.pins + spares.pins),
      outputs: resized(cluster.outputs, base.luts + spares.luts),
    },
  };
  return technology ? withDerivedDelays(changed, technology) : changed;
}
