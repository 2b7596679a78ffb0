/** The flags that a study file may give, and the analyses that take each. */
import * as z from "zod";
import { type Method, METHODS } from "../../protocol/reports";
import {
  type GivenSettings,
  type Parsed,
  parseSetting,
  SETTING_KEYS,
  type SettingKey,
  settingSchema,
} from "../project/settings";
import { quoted } from "../suggest";

export const ANALYSES = ["yield", "delay", "energy"] as const;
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
  readonly methods?: Method;
}

export type Flag = keyof FlagValues;

/** Each flag with the values that it takes in turn. */
export type FlagLists = { readonly [Key in Flag]?: readonly NonNullable<FlagValues[Key]>[] };

const CHIP_FLAGS = ["chips", "chipSeed", "rate", "density", "kinds"] as const;

const OWN_FLAGS: Record<AnalysisName, readonly Flag[]> = {
  yield: [...CHIP_FLAGS, "use"],
  delay: [...CHIP_FLAGS, "sigma", "vdd"],
  energy: [...CHIP_FLAGS, "sigma", "methods"],
};

/** These may be lists under `options` too. */
export const LIST_FLAGS: readonly Flag[] = ["rate", "density", "use", "vdd", "methods"];

export function flagsOf(analysis: AnalysisName): Flag[] {
  return [...BUILD_SETTINGS, ...OWN_FLAGS[analysis]];
}

export const FLAGS = [...new Set(ANALYSES.flatMap(flagsOf))];

/** As on the command line, and as in a project. */
export function spellingsOf(flag: string): string[] {
  return [...new Set([flag.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`), flag])];
}

export function parseFlag(flag: Flag, given: unknown): Parsed<unknown> {
  if (flag === "methods") return parseMethod(given);
  return parseSetting(flag === "use" ? "alternatives" : flag, given);
}

export function parseMethod(given: unknown): Parsed<Method> {
  const text = typeof given === "string" ? given : String(JSON.stringify(given));
  const name = text.trim().toLowerCase().replaceAll("-", "");
  const value = METHODS.find((method) => method.toLowerCase() === name);
  return value
    ? { value }
    : { problem: `Expected "all", or some of ${METHODS.join(", ")}, not ${quoted(text)}.` };
}

/** A list may be written as the command line takes it. "0,001" is a decimal comma, not a list. */
export function piecesOf(flag: Flag, given: unknown): readonly unknown[] {
  if (flag === "methods" && given === "all") return METHODS;
  const isList =
    typeof given === "string" && LIST_FLAGS.includes(flag) && !/(^|,)0,0\d/.test(given);
  return isList ? given.split(",") : [given];
}

export function flagSchema(flag: Flag): z.ZodType {
  if (flag === "methods")
    return z
      .enum(["all", ...METHODS.flatMap(spellingsOf)])
      .describe("The ways of loading to compare.");
  if (flag !== "use") return settingSchema(flag);
  return settingSchema("alternatives").describe("How many alternatives the loader may try.");
}
