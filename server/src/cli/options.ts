/** The flags that several commands share. */
import { availableParallelism } from "node:os";
import { type Command, InvalidArgumentError, Option } from "commander";
import {
  DEFAULT_RATE,
  DEFAULT_SETTINGS,
  describeSetting,
  type GivenSettings,
  parseSetting,
  type SettingKey,
} from "../formats/project/settings";

export const EXIT = { done: 0, badInput: 1, badUsage: 2, notLoaded: 3 } as const;

export class UsageError extends Error {}

export interface CommonFlags extends GivenSettings {
  readonly json?: boolean;
  readonly jobs?: number;
  readonly cache: boolean;
}

/** The settings that decide what a bitstream is, and so cannot change once it is built. */
export const BUILD_KEYS = [
  "width",
  "extra",
  "reserved",
  "alternatives",
  "algorithm",
  "seed",
  "net",
  "place",
  "route",
  "rrGraph",
] as const;

const PLACEHOLDERS: Partial<Record<SettingKey, string>> = {
  arch: "file|name",
  width: "n|min|auto",
  extra: "n|n%",
  reserved: "n|n%",
  algorithm: "name",
  net: "file",
  place: "file",
  route: "file",
  rrGraph: "file",
  defects: "file",
  rate: "p",
  density: "d",
  kinds: "list",
  vdd: "v",
  sigma: "v",
  targetYield: "y",
  targetPeriodNs: "ns",
};

export function flagOf(key: SettingKey): string {
  return `--${key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}

export function settingParser<Key extends SettingKey>(
  key: Key,
): (text: string) => NonNullable<GivenSettings[Key]> {
  return (text) => {
    const parsed = parseSetting(key, text);
    if ("problem" in parsed) throw new InvalidArgumentError(parsed.problem);
    return parsed.value;
  };
}

export function listParser<T>(parseOne: (text: string) => T): (text: string) => T[] {
  return (text) => {
    // Read as a list, "0,001" would silently be 0 and 1.
    if (/(^|,)0,0\d/.test(text))
      throw new InvalidArgumentError("Commas divide the list. Write a decimal comma as a point.");
    return text.split(",").map(parseOne);
  };
}

export function wholeNumber(least: number, most: number): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(`Expected a whole number from ${least} to ${most}.`);
  };
}

/** Defaults are shown but not set, so that a project's own values are not overridden. */
export function settingOption(key: SettingKey): Option {
  const defaults: GivenSettings = { ...DEFAULT_SETTINGS, rate: DEFAULT_RATE };
  const fallback = key in defaults ? ` (default: ${defaults[key]})` : "";
  return new Option(
    `${flagOf(key)} <${PLACEHOLDERS[key] ?? "n"}>`,
    describeSetting(key) + fallback,
  ).argParser(settingParser(key));
}

export function listOption(key: "rate" | "density" | "vdd", description: string): Option {
  const one = PLACEHOLDERS[key];
  return new Option(`${flagOf(key)} <${one},${one}…>`, description).argParser(
    listParser(settingParser(key)),
  );
}

export function chipOption(): Option {
  return new Option("--chip <n>", "The simulated chip, counted from 0").argParser(
    wholeNumber(0, 2 ** 32 - 1),
  );
}

export function addSettings(command: Command, group: string, keys: readonly SettingKey[]): Command {
  for (const key of keys) {
    const option = settingOption(key).helpGroup(group);
    command.addOption(key === "density" ? option.conflicts("rate") : option);
  }
  return command;
}

export function addRunOptions(command: Command): Command {
  const jobs = new Option(
    "--jobs <n>",
    `Threads to use; the result is the same (default: ${availableParallelism()})`,
  );
  const options = [
    jobs.argParser(wholeNumber(1, 1024)),
    new Option("--no-cache", "Neither read nor keep finished stages"),
    new Option("--json", "Print one JSON object"),
  ];
  for (const option of options) command.addOption(option.helpGroup("Running:"));
  return command;
}

export const CHIP_KEYS = ["rate", "density", "kinds", "chipSeed"] as const;

/** A command that takes a DESIGN. Each example is a comment and a command line. */
export function designCommand(
  program: Command,
  name: string,
  description: string,
  examples: readonly (readonly [string, string])[],
): Command {
  const command = program
    .command(name)
    .description(description)
    .argument("<design>", "A netlist, a project or a bitstream");
  return withExamples(
    addRunOptions(
      addSettings(command, "The design (flags override a project):", ["arch", ...BUILD_KEYS]),
    ),
    examples,
  );
}

export function withExamples(
  command: Command,
  examples: readonly (readonly [string, string])[],
): Command {
  return command.addHelpText(
    "after",
    `\nExamples:\n${examples.map(([what, line]) => `  # ${what}\n  ${line}`).join("\n")}`,
  );
}
