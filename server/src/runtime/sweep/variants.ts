/** The combinations of a study's flags. */
import { allOptionsOf } from "../../analyses/analysis";
import { analysisNamed } from "../../analyses/registry";
import { diagnose, InputError } from "../../base/diagnostic";
import { startOf } from "../../base/source";
import { grouped } from "../../base/wording";
import { LIMIT_RULES } from "../../formats/limits";
import type { FlagLists } from "../../formats/study/flags";
import type { Study } from "../../formats/study/study";
import type { OptionValues } from "../run/options";

const MOST_COMBINATIONS = 10_000;

export interface Variant {
  /** What tells it from the others: its case, and the flags that have several values. */
  readonly choices: Readonly<Record<string, string | number>>;
  readonly flags: OptionValues;
  /** The flags whose values one pass over the chips answers together. */
  readonly lists: FlagLists;
}

export function variantsOf(study: Study): Variant[] {
  const table = allOptionsOf(analysisNamed(study.analysis));
  const cases = study.cases.length > 0 ? study.cases : [{ name: undefined, flags: {} }];
  return cases.flatMap(({ name, flags }) => {
    const entries = Object.entries({ ...study.flags, ...flags });
    const lists = Object.fromEntries(entries.filter(([flag]) => table[flag].isList));
    let variants: Variant[] = [
      { choices: name === undefined ? {} : { case: name }, flags: {}, lists },
    ];
    for (const [flag, values] of entries.filter(([flag]) => !table[flag].isList)) {
      const combinations = cases.length * variants.length * values.length;
      requireAtMost(study, combinations, MOST_COMBINATIONS, "combinations of flags");
      variants = variants.flatMap(({ choices, flags }) =>
        values.map((value) => ({
          choices: values.length > 1 ? { ...choices, [flag]: cellOf(value) } : choices,
          flags: { ...flags, [flag]: value },
          lists,
        })),
      );
    }
    return variants;
  });
}

/** A flag's value as the command line would take it. */
export function cellOf(value: unknown): string | number {
  return typeof value === "number" ? value : String(value);
}

export function requireAtMost(study: Study, amount: number, limit: number, what: string): void {
  if (amount <= limit) return;
  const message = `This study is past the limit of ${grouped(limit)} ${what}.`;
  throw new InputError([diagnose(LIMIT_RULES["past-limit"], startOf(study.source), message)]);
}
