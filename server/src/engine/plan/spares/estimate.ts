/**
 * The spares of a whole chip in closed form (He and Jacome 2006, Equations 1 and 2, and Section 6).
 * It takes any track of a channel, or pin or LUT of a cluster, to replace any other. A bitstream
 * needs fewer than all of them, and reaches fewer too, so this is no bound in either direction.
 */
import { sum } from "../../../base/arrays";
import { shortfallChance } from "../../../base/spares";
import type { RoutedDesign } from "../../cad/design";
import { type DefectModel, defectProbability } from "../../chip/chip";
import { DEFECTS_BY_KIND } from "../../chip/defect-kinds";
import { trackStep } from "../../fabric/island/tracks";
import type { DefectKind } from "../../../formats/resource-name";
import { bySpareKind, clusterCounts, type SpareCounts, type SpareKind } from "./spare-counts";

/** The defects that ruin one part of each kind. A wire has a neighbour on either side to short to. */
export const HARMED_BY: Record<SpareKind, readonly DefectKind[]> = {
  tracks: ["wire", "switch", "mux", "bridge", "bridge"],
  pins: ["pin", "mux"],
  luts: ["lut", "pin"],
};

/** A narrower channel may still get so many reserved tracks. */
const NARROW_CHANNEL = 8;

/** Independent groups of parts, each of which must have `need` good ones. */
interface Groups {
  readonly count: number;
  readonly need: number;
  readonly badChance: number;
  /** In µm², of one more part in every group. */
  readonly area: number;
}

export class SpareEstimator {
  /** Single-driver tracks come in pairs. */
  readonly step: SpareCounts;
  /** Unless asked to, a plan at most doubles a cluster or a channel. */
  readonly most: SpareCounts;
  readonly groups: Record<SpareKind, Groups>;

  constructor(
    { architecture, graph, packing }: Pick<RoutedDesign, "architecture" | "graph" | "packing">,
    { level, kinds }: Pick<DefectModel, "level" | "kinds">,
  ) {
    const { width, height } = graph.grid;
    const { routing } = architecture;
    const channelTiles = width * (height + 1) + height * (width + 1);
    const wiresPerTile = sum(
      routing.segments.map(
        ({ share, length }) => share / (length === "long" ? (width + height) / 2 : length),
      ),
    );
    const areaOf = (kind: DefectKind): number =>
      DEFECTS_BY_KIND[kind].area / (kind === "wire" || kind === "bridge" ? wiresPerTile : 1);
    const need = { tracks: graph.tracks.base, ...clusterCounts(architecture, false) };
    const area = {
      tracks: channelTiles * DEFECTS_BY_KIND.wire.area,
      pins: width * height * DEFECTS_BY_KIND.pin.area,
      luts: width * height * (DEFECTS_BY_KIND.lut.area + DEFECTS_BY_KIND.pin.area),
    };
    this.groups = bySpareKind((spare) => ({
      count: spare === "tracks" ? channelTiles * wiresPerTile : packing.length,
      need: need[spare],
      badChance: HARMED_BY[spare]
        .filter((kind) => kinds.includes(kind))
        .map((kind) => defectProbability(level, areaOf(kind)))
        .reduce((either, chance) => either + chance - either * chance, 0),
      area: area[spare],
    }));
    this.step = { tracks: trackStep(routing), pins: 1, luts: 1 };
    const tracks = Math.max(need.tracks, NARROW_CHANNEL);
    this.most = { ...need, tracks };
  }

  yieldWith(spares: SpareCounts): number {
    const { tracks, pins, luts } = bySpareKind((kind) => this.logYield(kind, spares[kind]));
    return Math.exp(tracks + pins + luts);
  }

  /** In µm², without the switches. */
  addedArea(spares: SpareCounts): number {
    return sum(Object.values(bySpareKind((kind) => spares[kind] * this.groups[kind].area)));
  }

  /** Shares the chance of failure among the three kinds so that area is least. Nothing if no way does. */
  cheapest(target: number, least: SpareCounts, most: SpareCounts): SpareCounts | undefined {
    const logYields = bySpareKind((kind) => {
      const byCount: [number, number][] = [];
      for (let count = least[kind]; count <= most[kind]; count += this.step[kind]) {
        byCount.push([count, this.logYield(kind, count)]);
        if (byCount[byCount.length - 1][1] > -1e-18) break;
      }
      return byCount;
    });
    let best: SpareCounts | undefined;
    for (const [pins, ofPins] of logYields.pins) {
      for (const [luts, ofLuts] of logYields.luts) {
        const enough = logYields.tracks.find(
          ([, own]) => own + ofPins + ofLuts >= Math.log(target),
        );
        const spares = enough && { tracks: enough[0], pins, luts };
        if (spares && (!best || this.addedArea(spares) < this.addedArea(best))) best = spares;
      }
    }
    return best;
  }

  private logYield(kind: SpareKind, spares: number): number {
    const { count, need, badChance } = this.groups[kind];
    return count === 0 ? 0 : count * Math.log1p(-shortfallChance(need, need + spares, badChance));
  }
}
