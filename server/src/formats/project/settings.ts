/** The settings of a design. A project file and the command line's flags share these rules. */
import * as z from "zod";
import { ORIENTATIONS } from "../../protocol/orientations";
import { ALGORITHMS } from "../choices";
import { LIMITS } from "../limits";
import { LUT_FORMS, LUT_INPUTS, PACKERS } from "../lut-options";
import {
  choiceOption,
  type GivenOptions,
  inputOption,
  mergeOptions,
  numberOption,
  type OptionRow,
  type OptionsOf,
  type Parsed,
  parseValue,
  shareOption,
  switchOption,
  wholeOption,
} from "../options";
import {
  CLUSTER_TILES,
  CLUSTERING_ALPHA,
  DEFAULT_CLUSTER_TILES,
} from "../process/clustering-section";
import { PROCESS_PRESETS } from "../process/process";
import { DEFECT_KINDS, KNOWN_DEFECT_KINDS } from "../resource-name";

export const DEFAULT_RATE = 1e-4;

/** In the order in which they run. The first four decide what the bitstream is. */
const STAGES = ["open", "place", "route", "alternatives", "chips", "check"] as const;

export type SettingStage = (typeof STAGES)[number];

interface SettingRow extends OptionRow {
  /** The first that reads it. */
  readonly stage: SettingStage;
  /** Opening a design reads it too, though it is of a later stage. */
  readonly isReadOnOpening?: true;
}

const tracks = (help: string): OptionRow<number | string> => ({
  type: z.union([z.int().min(0).max(LIMITS.tracks), z.string().regex(/^\d{1,4}(\.\d+)? ?%$/)]),
  help,
  takes: `0 to ${LIMITS.tracks}, or a percentage of the width such as 20%`,
  placeholder: "n|n%",
});

const seed = (help: string): OptionRow<number> => ({
  ...wholeOption(help, 0, 2 ** 32 - 1),
  takes: "a whole number below 2^32",
});

/** One value, and no list: a study varies it as a whole. */
const wordsOption = (help: string, word: z.ZodString): Omit<OptionRow<string[]>, "takes"> => ({
  type: z.array(word),
  help,
  placeholder: "list",
  fromText: (text) => text.split(",").map((item) => item.trim()),
  textType: z.string(),
});

export const SETTINGS = {
  arch: {
    ...inputOption("The architecture", "a file, or the name of a built-in fabric"),
    placeholder: "file|name",
    stage: "open",
  },
  top: {
    type: z.string().regex(/^[A-Za-z_][\w$]*$/),
    help: "The top module of Verilog",
    takes: "the name of a module",
    placeholder: "name",
    stage: "open",
  },
  defines: {
    ...wordsOption("Macros for Verilog", z.string().regex(/^[A-Za-z_]\w*(=[^\r\n]*)?$/)),
    takes: "a list of NAME or NAME=VALUE",
    stage: "open",
  },
  includes: {
    ...wordsOption("Where Verilog's included files are", z.string().min(1)),
    takes: "a list of folders",
    file: "folders",
    stage: "open",
  },
  sdc: { ...inputOption("Timing constraints", "an SDC file"), stage: "open" },
  device: {
    type: z.string().min(1),
    help: "The layout to build",
    takes: 'the name of a fixed layout of the architecture, or "auto"',
    placeholder: "name",
    stage: "place",
    isReadOnOpening: true,
  },
  width: {
    type: z.union([z.int().min(1).max(LIMITS.tracks), z.enum(["min", "auto"])]),
    help: "Base tracks per channel, before extras",
    takes: `1 to ${LIMITS.tracks}, "min" or "auto"`,
    placeholder: "n|min|auto",
    default: "auto",
    stage: "route",
  },
  extra: { ...tracks("Base tracks beyond the width"), default: 0, stage: "route" },
  reserved: { ...tracks("Tracks for alternatives only"), default: "20%", stage: "route" },
  alternatives: {
    ...wholeOption("Alternatives stored for each connection", 0, LIMITS.alternatives),
    takes: `0 to ${LIMITS.alternatives}`,
    default: 8,
    stage: "alternatives",
  },
  algorithm: {
    ...choiceOption("How alternatives are found", ALGORITHMS),
    default: "spare-trees",
    stage: "alternatives",
  },
  evict: {
    ...switchOption("Let an alternative evict a LUT that only its own cluster reads"),
    default: undefined,
    stage: "alternatives",
  },
  lutForms: { ...LUT_FORMS, stage: "alternatives" },
  lutInputs: { ...LUT_INPUTS, stage: "place" },
  pack: { ...PACKERS, stage: "place" },
  seed: { ...seed("The seed of the placement"), default: 1, stage: "place" },
  net: { ...inputOption("A packing by VPR, to import", "a .net file"), stage: "open" },
  place: { ...inputOption("A placement by VPR, to import", "a .place file"), stage: "open" },
  route: { ...inputOption("A routing by VPR, to import", "a .route file"), stage: "open" },
  rrGraph: {
    ...inputOption("A routing graph by VPR, to route on or of an imported routing", "an XML file"),
    stage: "open",
  },
  rate: {
    ...shareOption(
      "The chance that any one resource is bad",
      z.number().min(0).max(1),
      "0 to 1, as in 1e-4, 0.0001 or 0.01%",
    ),
    // No default as such: under variation, chips have defects only if they are asked for.
    defaultText: String(DEFAULT_RATE),
    excludes: "density",
    stage: "chips",
  },
  density: {
    ...numberOption("Defects per mm², in place of a rate", z.number().min(0).max(1e9), "0 to 1e9"),
    placeholder: "d",
    excludes: "rate",
    stage: "chips",
  },
  // One value, and no list: a study varies it as a whole.
  kinds: {
    type: z.array(z.enum(KNOWN_DEFECT_KINDS)).min(1),
    help: "The kinds of defect",
    takes: `some of ${KNOWN_DEFECT_KINDS.join(", ")}, or "all" for the first six`,
    placeholder: "list",
    fromText: (text) =>
      /^all$/i.test(text) ? DEFECT_KINDS : text.split(",").map((kind) => kind.trim().toLowerCase()),
    textType: z.string(),
    default: ["wire", "switch"],
    stage: "chips",
  },
  clustering: {
    ...numberOption(
      "How evenly defects spread over blocks of tiles",
      CLUSTERING_ALPHA,
      "a gamma shape from 0.01, for strong clusters, to 1e6",
    ),
    placeholder: "alpha",
    defaultText: "independent defects",
    stage: "chips",
  },
  clusterTiles: {
    ...wholeOption("The side of such a block, in tiles", 1, LIMITS.gridSide),
    type: CLUSTER_TILES,
    defaultText: String(DEFAULT_CLUSTER_TILES),
    stage: "chips",
  },
  chipSeed: { ...seed("The seed of the simulated chips"), default: 1, stage: "chips" },
  chips: {
    ...wholeOption("How many chips to simulate", 1, LIMITS.chips),
    takes: `1 to ${LIMITS.chips}`,
    default: 1000,
    stage: "chips",
  },
  defects: { ...inputOption("The defect map of one chip"), stage: "chips" },
  process: {
    ...inputOption("The process", `a file, or one of ${[...PROCESS_PRESETS.keys()].join(", ")}`),
    placeholder: "file|name",
    builtIn: [...PROCESS_PRESETS.keys()],
    stage: "chips",
    isReadOnOpening: true,
  },
  delays: {
    ...inputOption("A delay map of measured chips, in place of simulated variation"),
    stage: "chips",
    isReadOnOpening: true,
  },
  orientation: {
    ...choiceOption("How the design lies on a loaded chip", ["best", ...ORIENTATIONS]),
    defaultText: "upright",
    stage: "chips",
  },
  vdd: {
    ...numberOption(
      "The supply voltage",
      z.number().min(0.3).max(0.8),
      "0.3 to 0.8 volts, the range that the device model is fitted to",
    ),
    placeholder: "v",
    stage: "chips",
  },
  sigma: {
    ...numberOption(
      "The spread of threshold voltages",
      z.number().min(0).max(0.1),
      "0 to 0.1 volts, the range of the device model",
    ),
    placeholder: "v",
    stage: "chips",
  },
  targetPeriodNs: {
    ...numberOption(
      "The clock period to meet",
      z.number().positive(),
      "a time in nanoseconds, above 0",
    ),
    placeholder: "ns",
    stage: "check",
  },
  targetYield: {
    ...shareOption(
      "The yield to reach",
      z.number().gt(0).lt(1),
      "a share between 0 and 1, as in 0.99 or 99%",
    ),
    placeholder: "y",
    stage: "check",
  },
} satisfies Record<string, SettingRow>;

export type SettingKey = keyof typeof SETTINGS;
export type GivenSettings = GivenOptions<typeof SETTINGS>;
export type Settings = OptionsOf<typeof SETTINGS>;

export const SETTING_KEYS = Object.keys(SETTINGS) as SettingKey[];
export const PATH_KEYS = SETTING_KEYS.filter(
  (key) => (SETTINGS[key] as OptionRow).file === "input",
);

/** The settings that these stages are the first to read. */
export function settingsOfStages(...stages: SettingStage[]): SettingKey[] {
  return SETTING_KEYS.filter((key) => stages.includes(SETTINGS[key].stage));
}

/** They decide what a bitstream is, and so cannot change once it is built. */
export const BUILD_SETTINGS = settingsOfStages(...STAGES.slice(0, STAGES.indexOf("chips")));

/** A design that is open already cannot take other values of these. */
export const OPENING_SETTINGS = SETTING_KEYS.filter(
  (key) => SETTINGS[key].stage === "open" || "isReadOnOpening" in SETTINGS[key],
);

/** Some rows of the table, for an analysis or a command that reads them. */
export function settingRows<Key extends SettingKey>(
  ...keys: readonly Key[]
): Pick<typeof SETTINGS, Key> {
  return Object.fromEntries(keys.map((key) => [key, SETTINGS[key]])) as Pick<typeof SETTINGS, Key>;
}

/** `given` is a JSON value or a flag's text. */
export function parseSetting<Key extends SettingKey>(
  key: Key,
  given: unknown,
): Parsed<NonNullable<GivenSettings[Key]>> {
  return parseValue<unknown>(SETTINGS[key], given) as Parsed<NonNullable<GivenSettings[Key]>>;
}

/** Later layers win. A rate and a density exclude each other, so giving one drops the other. */
export function mergeSettings(...layers: readonly GivenSettings[]): Settings {
  return mergeOptions(SETTINGS, ...layers);
}

/** A percentage is of `width`, and is rounded up to a multiple of `step`. */
export function trackCount(amount: number | string, width: number, step: number): number {
  if (typeof amount === "number") return amount;
  return step * Math.ceil(Number(((parseFloat(amount) * width) / (100 * step)).toPrecision(12)));
}
