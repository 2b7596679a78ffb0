/**
 * Options as rows of a table. A row serves alike as a flag, a key of a project or a study, an
 * option of the library and a field in the editor.
 */
import * as z from "zod";
import { numberHint, parseShare } from "./numbers";
import { quoted } from "./suggest";

export interface OptionRow<Value = unknown> {
  /** Of one value. A boolean option is a flag without an argument. */
  readonly type: z.ZodType<Value>;
  /** What it is for, and what it takes. Neither ends in a full stop. */
  readonly help: string;
  readonly takes: string;
  readonly placeholder: string;
  /** The value that a flag's text stands for, if that is not the text or the number in it. */
  fromText?(text: string): unknown;
  /** The texts that a JSON Schema should allow beside `type`. */
  readonly textType?: z.ZodType;
  readonly default?: unknown;
  /** In words, for a default that depends on other things. */
  readonly defaultText?: string;
  readonly isRequired?: true;
  /** It takes several values, which a flag divides by commas. */
  readonly isList?: true;
  /** What "all" stands for in such a list. */
  readonly all?: readonly unknown[];
  /** The key of an option that this one replaces. */
  readonly excludes?: string;
  /** It is named after a setting, but a project does not give it its value. */
  readonly isNotInherited?: true;
  /** Its values are paths. */
  readonly file?: "input" | "output" | "folders";
  /** Names that stand in place of such a file. */
  readonly builtIn?: readonly string[];
  /** A letter, for a short flag. */
  readonly short?: string;
}

export type OptionTable = Readonly<Record<string, OptionRow>>;

type ValueOf<Row extends OptionRow> = Row extends { readonly isList: true }
  ? readonly z.infer<Row["type"]>[]
  : z.infer<Row["type"]>;

type AlwaysSet = { readonly default: unknown } | { readonly isRequired: true };

export type GivenOptions<Table extends OptionTable> = {
  readonly [Key in keyof Table]?: ValueOf<Table[Key]>;
};

/** With the defaults filled in. */
export type OptionsOf<Table extends OptionTable> = GivenOptions<Table> & {
  readonly [Key in keyof Table as Table[Key] extends AlwaysSet ? Key : never]: ValueOf<Table[Key]>;
};

export type Parsed<T> = { readonly value: T } | { readonly problem: string };

export function wholeOption(help: string, least: number, most: number): OptionRow<number> {
  const takes = `a whole number from ${least} to ${most}`;
  return { type: z.int().min(least).max(most), help, takes, placeholder: "n" };
}

export function numberOption(help: string, type: z.ZodNumber, takes: string): OptionRow<number> {
  return { type, help, takes, placeholder: "x" };
}

/** A number that may be written as a percentage. */
export function shareOption(help: string, type: z.ZodNumber, takes: string): OptionRow<number> {
  const textType = z.string().regex(/%$/);
  return { type, help, takes, placeholder: "p", fromText: parseShare, textType };
}

/** Letter case and dashes do not matter, so `full-knowledge` is `fullKnowledge`. */
export function choiceOption<const Name extends string>(
  help: string,
  names: readonly Name[],
): OptionRow<Name> {
  const bare = (name: string): string => name.toLowerCase().replaceAll("-", "");
  const dashed = names.map(withDashes).filter((name) => !names.some((own) => own === name));
  return {
    type: z.enum(names),
    help,
    takes: names.join(", "),
    placeholder: "name",
    fromText: (text) => names.find((name) => bare(name) === bare(text)),
    textType: dashed.length > 0 ? z.enum(dashed) : undefined,
  };
}

export function choicesOption<const Name extends string>(
  help: string,
  names: readonly Name[],
): OptionRow<Name> & { readonly isList: true } {
  const takes = `"all", or some of ${names.join(", ")}`;
  return { ...listOf(choiceOption(help, names)), takes, all: names };
}

/** One that is on by default is turned off as `--no-NAME`, which is what its help describes. */
export function switchOption(
  help: string,
  isOn = false,
): OptionRow<boolean> & { readonly default: boolean } {
  const fromText = (text: string): unknown =>
    [true, false].find((value) => String(value) === text.toLowerCase());
  return {
    type: z.boolean(),
    help,
    takes: "true or false",
    placeholder: "",
    fromText,
    default: isOn,
  };
}

export function inputOption(help: string, takes = "a file"): OptionRow<string> {
  return { type: z.string().min(1), help, takes, placeholder: "file", file: "input" };
}

export function outputOption(help: string, takes = "a file"): OptionRow<string> {
  return { ...inputOption(help, takes), file: "output" };
}

export function listOf<Row extends OptionRow>(row: Row): Row & { readonly isList: true } {
  return { ...row, isList: true, placeholder: `${row.placeholder},${row.placeholder}…` };
}

export function isSwitch({ type }: OptionRow): boolean {
  return type instanceof z.ZodBoolean;
}

/** `chipSeed` as `chip-seed`. */
export function withDashes(key: string): string {
  return key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
}

export function describeOption(row: OptionRow): string {
  return isSwitch(row) || row.file === "output" ? row.help : `${row.help}: ${row.takes}`;
}

export function defaultTextOf(row: OptionRow): string | undefined {
  return row.defaultText ?? (row.default === undefined ? undefined : String(row.default));
}

/** What a JSON Schema should allow for one value. */
export function optionSchema(row: OptionRow): z.ZodType {
  const others = [row.textType ?? [], row.all ? z.literal("all") : []].flat();
  const type = others.length > 0 ? z.union([row.type, ...others]) : row.type;
  return type.describe(`${describeOption(row)}.`);
}

/** One value, also of a list. `given` is a JSON value or a flag's text. */
export function parseValue<Value>(row: OptionRow<Value>, given: unknown): Parsed<Value> {
  const { fromText = plainValue } = row;
  for (const candidate of typeof given === "string" ? [given, fromText(given.trim())] : [given]) {
    const { success, data } = row.type.safeParse(candidate);
    if (success) return { value: data };
  }
  const text = typeof given === "string" ? given : String(JSON.stringify(given));
  return { problem: `Expected ${row.takes}, not ${quoted(text)}.${numberHint(text)}` };
}

function plainValue(text: string): unknown {
  return (text.endsWith("%") ? undefined : parseShare(text)) ?? text.toLowerCase();
}

/** The items of a list that is written as a flag takes it. "0,001" is a decimal comma, not a list. */
export function itemsOf(row: OptionRow, given: unknown): readonly unknown[] {
  if (typeof given !== "string" || /(^|,)0,0\d/.test(given)) return [given];
  return row.all && given.trim().toLowerCase() === "all" ? row.all : given.split(",");
}

/** The whole of an option: for a list, all of its values. */
export function parseOption(row: OptionRow, given: unknown): Parsed<unknown> {
  if (!row.isList) return parseValue(row, given);
  // A file's name may hold a comma.
  const isDivided = Array.isArray(given) && row.file !== undefined;
  const items = isDivided ? given : [given].flat().flatMap((item) => itemsOf(row, item));
  if (items.length === 0) return { problem: "Expected one value or more." };
  const values: unknown[] = [];
  for (const item of items) {
    const parsed = parseValue(row, item);
    if ("problem" in parsed) return parsed;
    values.push(parsed.value);
  }
  return { value: values };
}

/** Later layers win over earlier ones and the defaults, and drop what they exclude. */
export function mergeOptions<Table extends OptionTable>(
  table: Table,
  ...layers: readonly GivenOptions<Table>[]
): OptionsOf<Table> {
  const merged = new Map<string, unknown>();
  for (const [key, row] of Object.entries(table))
    if (row.default !== undefined) merged.set(key, row.default);
  for (const [key, value] of layers.flatMap((layer) => Object.entries(layer))) {
    if (value === undefined) continue;
    merged.delete(table[key]?.excludes ?? "");
    merged.set(key, value);
  }
  return Object.fromEntries(merged) as OptionsOf<Table>;
}
