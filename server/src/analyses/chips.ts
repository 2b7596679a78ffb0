/** The chips that some settings describe. */
import { UsageError } from "../base/diagnostic";
import type { DefectLevel, DefectModel } from "../engine/chip/chip";
import type { VariationConditions } from "../engine/cya/variation/methods";
import { DEFAULT_CLUSTER_TILES } from "../formats/process/clustering-section";
import { DEFAULT_RATE, type Settings } from "../formats/project/settings";
import { type DefectKind, isLutPartKind, KNOWN_DEFECT_KINDS } from "../formats/resource-name";

type LevelSettings = Pick<Settings, "rate" | "density">;
type DefectSettings = LevelSettings &
  Pick<Settings, "kinds" | "clustering" | "clusterTiles" | "chipSeed">;
export type VariationSettings = DefectSettings & Pick<Settings, "vdd" | "sigma">;

function defectLevel({ rate, density }: LevelSettings): DefectLevel {
  return density === undefined ? { rate: rate ?? DEFAULT_RATE } : { density };
}

export function defectModel(settings: DefectSettings): DefectModel {
  const kinds = KNOWN_DEFECT_KINDS.filter((kind) => settings.kinds.some((given) => given === kind));
  const { clustering: alpha, clusterTiles: tiles = DEFAULT_CLUSTER_TILES } = settings;
  const clustering = alpha === undefined ? undefined : { alpha, tiles };
  return { level: defectLevel(settings), kinds, seed: settings.chipSeed, clustering };
}

/** Chips have defects as well only if a rate or a density is given. */
export function variationConditions(settings: VariationSettings): VariationConditions {
  const { vdd, sigma, chipSeed: seed, rate, density } = settings;
  const defects = (rate ?? density) === undefined ? undefined : defectModel(settings);
  requireWholeLuts(defects?.kinds ?? []);
  return { vdd, sigma, seed, defects };
}

/** The device model times a LUT whatever it holds, and so cannot tell what a part's defect does. */
export function requireWholeLuts(kinds: readonly DefectKind[]): void {
  const part = kinds.find(isLutPartKind);
  if (part)
    throw new UsageError(
      `Under variation a LUT works or fails as a whole, so there is no kind ${part}. Use lut.`,
    );
}
