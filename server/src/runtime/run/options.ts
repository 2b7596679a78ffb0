/** From the options that a front end was given to those that an analysis gets. */
import { resolve } from "node:path";
import type { Analysis } from "../../analyses/analysis";
import { largest } from "../../base/arrays";
import { UsageError } from "../../base/diagnostic";
import { BUILTIN_FABRICS } from "../../engine/fabric/builtin";
import {
  describeOption,
  mergeOptions,
  type OptionRow,
  type OptionTable,
  parseOption,
  withDashes,
} from "../../formats/options";
import { type GivenSettings, SETTING_KEYS, type Settings } from "../../formats/project/settings";
import { besideFile } from "../open/design-input";

export type OptionValues = Readonly<Record<string, unknown>>;

/** Each is a value or the text of a flag, under either spelling. Throws a `UsageError`. */
export function parseOptions(table: OptionTable, given: object): OptionValues {
  const parsed: Record<string, unknown> = {};
  for (const [name, value] of Object.entries(given)) {
    if (value === undefined) continue;
    const key = Object.keys(table).find((key) => key === name || withDashes(key) === name);
    if (key === undefined) throw new UsageError(`${name}: There is no such option here.`);
    const result = parseOption(table[key], value);
    if ("problem" in result) throw new UsageError(`${name}: ${result.problem}`);
    parsed[key] = result.value;
  }
  for (const key of Object.keys(parsed)) {
    const { excludes = "" } = table[key];
    if (excludes in parsed) throw new UsageError(`Give either ${key} or ${excludes}.`);
  }
  return parsed;
}

/** Those that are given, then those of the design, then the defaults. */
export function resolveOptions(
  { options: table }: Analysis,
  given: OptionValues,
  settings?: Settings,
): OptionValues {
  const inherited = SETTING_KEYS.filter(
    (key) => key in table && !table[key].isNotInherited && settings?.[key] !== undefined,
  ).map((key) => [key, table[key].isList ? [settings?.[key]] : settings?.[key]]);
  const own = Object.entries(given).filter(([key]) => key in table);
  const options = mergeOptions(table, Object.fromEntries(inherited), Object.fromEntries(own));
  const missing = Object.keys(table).find((key) => table[key].isRequired && !(key in options));
  if (missing === undefined) return options;
  throw new UsageError(`--${withDashes(missing)} is needed. ${describeOption(table[missing])}.`);
}

/** Those of the given options that are settings of a design. */
export function settingsAmong(table: OptionTable, given: OptionValues): GivenSettings {
  const keys = SETTING_KEYS.filter((key) => key in given && !table[key].isList);
  return Object.fromEntries(keys.map((key) => [key, given[key]]));
}

/** The most alternatives that the loader will try, if that is said. */
export function alternativesTried({ use = [] }: OptionValues): number {
  return largest([use].flat() as number[]);
}

/** The values of the options that name a file of this role. */
export function pathsAmong(
  table: OptionTable,
  options: OptionValues,
  role: OptionRow["file"],
): string[] {
  return Object.keys(table).flatMap((key) =>
    table[key].file === role ? ([options[key] ?? []].flat() as string[]) : [],
  );
}

/** How many chips are sampled before the answer is worked out. */
export function chipsSampled({ shardChips }: Analysis, { chips }: OptionValues): number {
  return shardChips !== undefined && typeof chips === "number" ? chips : 0;
}

/** Takes the paths among the options as relative to a file, and not to the working folder. */
export function withPathsBeside(
  table: OptionTable,
  options: OptionValues,
  file: string,
): OptionValues {
  const entries = Object.entries(options).map(([key, value]) => {
    const locate = (written: unknown): unknown =>
      isPath(key, table[key], written) ? resolve(besideFile(file, written)) : written;
    return [key, Array.isArray(value) ? value.map(locate) : locate(value)];
  });
  return Object.fromEntries(entries);
}

export function isPath(key: string, { file, builtIn }: OptionRow, value: unknown): value is string {
  if (!file || typeof value !== "string") return false;
  return key === "arch" ? !BUILTIN_FABRICS.has(value) : !builtIn?.includes(value);
}
