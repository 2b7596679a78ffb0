/** The settings of a design. A project file and the command line's flags share these rules. */
import * as z from "zod";
import { LIMITS } from "../limits";
import { numberHint, parseShare } from "../numbers";
import { DEFECT_KINDS, type DefectKind } from "../resource-name";
import { quoted } from "../suggest";

export const ALGORITHMS = ["spare-trees", "path-cost", "resource-cost"] as const;

const whole = (least: number, most: number): z.ZodNumber => z.int().min(least).max(most);
const path = z.string().min(1);
const tracks = z.union([whole(0, LIMITS.tracks), z.string().regex(/^\d{1,4}(\.\d+)? ?%$/)]);
const seed = whole(0, 2 ** 32 - 1);

/** Each setting: its type, what it is for, and what it takes. */
const TABLE = {
  arch: [path, "The architecture", "a file, or the name of a built-in fabric"],
  width: [
    z.union([whole(1, LIMITS.tracks), z.enum(["min", "auto"])]),
    "Base tracks per channel, before extras",
    `1 to ${LIMITS.tracks}, "min" or "auto"`,
  ],
  extra: [
    tracks,
    "Base tracks beyond the width",
    `0 to ${LIMITS.tracks}, or a percentage of the width such as 20%`,
  ],
  reserved: [
    tracks,
    "Tracks for alternatives only",
    `0 to ${LIMITS.tracks}, or a percentage of the width such as 20%`,
  ],
  alternatives: [
    whole(0, LIMITS.alternatives),
    "Alternatives stored for each connection",
    `0 to ${LIMITS.alternatives}`,
  ],
  algorithm: [z.enum(ALGORITHMS), "How alternatives are found", ALGORITHMS.join(", ")],
  seed: [seed, "The seed of the placement", "a whole number below 2^32"],
  net: [path, "A packing by VPR, to import", "a .net file"],
  place: [path, "A placement by VPR, to import", "a .place file"],
  route: [path, "A routing by VPR, to import", "a .route file"],
  rrGraph: [path, "The routing graph of that routing", "an XML file"],
  rate: [
    z.number().min(0).max(1),
    "The chance that any one resource is bad",
    "0 to 1, as in 1e-4, 0.0001 or 0.01%",
  ],
  density: [z.number().min(0).max(1e9), "Defects per mm², in place of a rate", "0 to 1e9"],
  kinds: [
    z.array(z.enum(DEFECT_KINDS)).min(1),
    "The kinds of defect",
    `"all", or some of ${DEFECT_KINDS.join(", ")}`,
  ],
  chipSeed: [seed, "The seed of the simulated chips", "a whole number below 2^32"],
  chips: [whole(1, LIMITS.chips), "How many chips to simulate", `1 to ${LIMITS.chips}`],
  defects: [path, "The defect map of one chip", "a file"],
  vdd: [
    z.number().min(0.3).max(0.8),
    "The supply voltage",
    "0.3 to 0.8 volts, the range that the device model is fitted to",
  ],
  sigma: [
    z.number().min(0).max(0.1),
    "The spread of threshold voltages",
    "0 to 0.1 volts, the range of the device model",
  ],
  targetPeriodNs: [
    z.number().positive(),
    "The clock period to meet",
    "a time in nanoseconds, above 0",
  ],
  targetYield: [
    z.number().gt(0).lt(1),
    "The yield to reach",
    "a share between 0 and 1, as in 0.99 or 99%",
  ],
} as const;

export type SettingKey = keyof typeof TABLE;
export type GivenSettings = { readonly [Key in SettingKey]?: z.infer<(typeof TABLE)[Key][0]> };

export const SETTING_KEYS = Object.keys(TABLE) as SettingKey[];
export const PATH_KEYS = SETTING_KEYS.filter((key) => TABLE[key][0] === path);

export const DEFAULT_SETTINGS = {
  width: "auto",
  extra: 0,
  reserved: "20%",
  alternatives: 8,
  algorithm: "spare-trees",
  seed: 1,
  kinds: ["wire", "switch"] as DefectKind[],
  chipSeed: 1,
  chips: 1000,
} as const satisfies GivenSettings;

export const DEFAULT_RATE = 1e-4;

export type Settings = GivenSettings & Required<Pick<GivenSettings, keyof typeof DEFAULT_SETTINGS>>;

export function describeSetting(key: SettingKey): string {
  return `${TABLE[key][1]}: ${TABLE[key][2]}`;
}

/** What a JSON Schema should allow: the value, or the text that a flag would take for it. */
export function settingSchema(key: SettingKey): z.ZodType {
  const [type] = TABLE[key];
  const asText =
    key === "kinds"
      ? z.string()
      : key === "rate" || key === "targetYield"
        ? z.string().regex(/%$/)
        : undefined;
  return (asText ? z.union([type, asText]) : type).describe(`${describeSetting(key)}.`);
}

export type Parsed<T> = { readonly value: T } | { readonly problem: string };

/** `given` is a JSON value or a flag's text. */
export function parseSetting<Key extends SettingKey>(
  key: Key,
  given: unknown,
): Parsed<NonNullable<GivenSettings[Key]>> {
  for (const candidate of [
    given,
    typeof given === "string" ? interpret(key, given.trim()) : given,
  ]) {
    const { success, data } = TABLE[key][0].safeParse(candidate);
    if (success) return { value: data as NonNullable<GivenSettings[Key]> };
  }
  const text = typeof given === "string" ? given : String(JSON.stringify(given));
  return { problem: `Expected ${TABLE[key][2]}, not ${quoted(text)}.${numberHint(text)}` };
}

function interpret(key: SettingKey, text: string): unknown {
  const lowerCase = text.toLowerCase();
  if (key === "kinds")
    return lowerCase === "all"
      ? [...DEFECT_KINDS]
      : lowerCase.split(",").map((kind) => kind.trim());
  const takesShare = key === "rate" || key === "targetYield";
  return (takesShare || !text.endsWith("%") ? parseShare(text) : undefined) ?? lowerCase;
}

/** Later layers win. A rate and a density exclude each other, so giving one drops the other. */
export function mergeSettings(...layers: readonly GivenSettings[]): Settings {
  let merged: Settings = DEFAULT_SETTINGS;
  for (const layer of layers) {
    const given = Object.fromEntries(
      Object.entries(layer).filter(([, value]) => value !== undefined),
    );
    const level =
      "rate" in given || "density" in given ? { rate: undefined, density: undefined } : {};
    merged = { ...merged, ...level, ...given };
  }
  return merged;
}

/** A percentage is of `width`, and is rounded up to a multiple of `step`. */
export function trackCount(amount: number | string, width: number, step: number): number {
  if (typeof amount === "number") return amount;
  return step * Math.ceil(Number(((parseFloat(amount) * width) / (100 * step)).toPrecision(12)));
}
