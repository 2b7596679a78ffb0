/** The flags that a study file may give, and the analyses that take each. */
import * as z from "zod";
import {
  type GivenSettings,
  type Parsed,
  parseSetting,
  SETTING_KEYS,
  type SettingKey,
  settingSchema,
} from "../project/settings";

export const ANALYSES = ["yield"] as const;
export type AnalysisName = (typeof ANALYSES)[number];

/** The settings that describe chips or goals. All others decide what the bitstream is. */
export const CHIP_SETTINGS: readonly SettingKey[] = [
  "rate",
  "density",
  "kinds",
  "chipSeed",
  "chips",
  "defects",
  "vdd",
  "sigma",
  "targetPeriodNs",
  "targetYield",
];

export const BUILD_SETTINGS = SETTING_KEYS.filter((key) => !CHIP_SETTINGS.includes(key));

export interface FlagValues extends GivenSettings {
  readonly use?: number;
}

export type Flag = keyof FlagValues;

/** Each flag with the values that it takes in turn. */
export type FlagLists = { readonly [Key in Flag]?: readonly NonNullable<FlagValues[Key]>[] };

const OWN_FLAGS: Record<AnalysisName, readonly Flag[]> = {
  yield: ["rate", "density", "use", "kinds", "chipSeed", "chips"],
};

/** The command line takes these as lists, so `options` does too. */
export const LIST_FLAGS: readonly Flag[] = ["rate", "density", "use", "vdd"];

export function flagsOf(analysis: AnalysisName): Flag[] {
  return [...BUILD_SETTINGS, ...OWN_FLAGS[analysis]];
}

export const FLAGS = [...new Set(ANALYSES.flatMap(flagsOf))];

/** As on the command line, and as in a project. */
export function spellingsOf(flag: string): string[] {
  return [...new Set([flag.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`), flag])];
}

export function parseFlag(flag: Flag, given: unknown): Parsed<unknown> {
  return parseSetting(flag === "use" ? "alternatives" : flag, given);
}

export function flagSchema(flag: Flag): z.ZodType {
  if (flag !== "use") return settingSchema(flag);
  return settingSchema("alternatives").describe("How many alternatives the loader may try.");
}
