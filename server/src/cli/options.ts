/** The flags that several commands share. */
import { availableParallelism } from "node:os";
import { type Command, InvalidArgumentError, Option } from "commander";
import {
  defaultTextOf,
  describeOption,
  isSwitch,
  type OptionRow,
  parseOption,
  withDashes,
} from "../formats/options";
import {
  BUILD_SETTINGS,
  type GivenSettings,
  type SettingKey,
  SETTINGS,
} from "../formats/project/settings";
import { DESIGN_FLAGS, type HelpExample, RUNNING_FLAGS, withExamples } from "./help";

export const EXIT = { done: 0, badInput: 1, badUsage: 2, notLoaded: 3 } as const;

export interface CommonFlags extends GivenSettings {
  readonly json?: boolean;
  readonly jobs?: number;
  readonly cache: boolean;
}

function parserOf<Value>(row: OptionRow): (text: string) => Value {
  return (text) => {
    const parsed = parseOption(row, text);
    if ("problem" in parsed) throw new InvalidArgumentError(parsed.problem);
    return parsed.value as Value;
  };
}

export function settingParser<Key extends SettingKey>(
  key: Key,
): (text: string) => NonNullable<GivenSettings[Key]> {
  return parserOf(SETTINGS[key]);
}

export function wholeNumber(least: number, most: number): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(`Expected a whole number from ${least} to ${most}.`);
  };
}

/** Defaults are shown but not set, so that a project's own values are not overridden. */
export function flagFor(key: string, row: OptionRow): Option {
  const short = row.short ? `-${row.short}, ` : "";
  if (isSwitch(row))
    return new Option(`${short}--${row.default ? "no-" : ""}${withDashes(key)}`, row.help);
  const fallback = defaultTextOf(row);
  const help = describeOption(row) + (fallback === undefined ? "" : ` (default: ${fallback})`);
  return new Option(`${short}--${withDashes(key)} <${row.placeholder}>`, help)
    .argParser(parserOf(row))
    .conflicts(row.excludes ?? []);
}

export function settingOption(key: SettingKey): Option {
  return flagFor(key, SETTINGS[key]);
}

export function chipOption(): Option {
  return new Option("--chip <n>", "The simulated chip, counted from 0").argParser(
    wholeNumber(0, 2 ** 32 - 1),
  );
}

export function addSettings(command: Command, group: string, keys: readonly SettingKey[]): Command {
  for (const key of keys) command.addOption(settingOption(key).helpGroup(group));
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
  for (const option of options) command.addOption(option.helpGroup(RUNNING_FLAGS));
  return command;
}

export const CHIP_KEYS = [
  "rate",
  "density",
  "kinds",
  "clustering",
  "clusterTiles",
  "process",
  "chipSeed",
] as const;

/** A command that takes a DESIGN. */
export function designCommand(
  program: Command,
  name: string,
  description: string,
  examples: readonly HelpExample[],
): Command {
  const command = program
    .command(name)
    .description(description)
    .argument("<design>", "Verilog, a netlist, a project or a bitstream");
  return withExamples(addRunOptions(addSettings(command, DESIGN_FLAGS, BUILD_SETTINGS)), examples);
}
