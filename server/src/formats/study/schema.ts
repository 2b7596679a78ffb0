import * as z from "zod";
import { groupBy } from "../../base/group";
import { versioned } from "../json-shape";
import { optionSchema } from "../options";
import { mayBeListed, spellingsOf, type StudiedAnalysis } from "./flags";
import { MOST_JOBS, STUDY_VERSION } from "./study";

/** A flag that several analyses take may have the type that any of them gives it. */
function flagShape(
  analyses: readonly StudiedAnalysis[],
  typeOf: (one: z.ZodType, mayBeList: boolean) => z.ZodType,
): Record<string, z.ZodType> {
  const rows = analyses.flatMap(({ flags }) => Object.entries(flags));
  return Object.fromEntries(
    [...groupBy(rows, ([flag]) => flag)].flatMap(([flag, own]) => {
      const types = own.map(([, row]) => optionSchema(row));
      const distinct = groupBy(types, (type) => JSON.stringify(z.toJSONSchema(type)));
      const [first, ...others] = [...distinct.values()].map(([type]) => type);
      const one = others.length > 0 ? z.union([first, ...others]) : first;
      const mayBeList = own.some(([, row]) => mayBeListed(flag, row));
      const type = typeOf(one, mayBeList).describe(first.description ?? "");
      return spellingsOf(flag).map((spelling) => [spelling, type.optional()]);
    }),
  );
}

export function studySchema(analyses: readonly StudiedAnalysis[]): object {
  const fixed = flagShape(analyses, (one, mayBeList) =>
    mayBeList ? z.union([one, z.array(one).min(1), z.string()]) : one,
  );
  const noCache = z.boolean().optional().describe("Neither read nor keep finished stages.");
  const jobs = z.int().min(1).max(MOST_JOBS).optional().describe("Threads to use.");
  const name = z.string().optional().describe("What tables and plots call this case.");
  const study = versioned(STUDY_VERSION, {
    title: z.string().optional().describe("The heading of the report."),
    description: z.string().optional().describe("A paragraph under that heading."),
    designs: z
      .array(z.string().min(1))
      .min(1)
      .optional()
      .describe(
        "What the analysis is asked of: files or patterns, relative to this file or --designs.",
      ),
    analysis: z.enum(analyses.map(({ name }) => name)).describe("What to measure."),
    options: z
      .strictObject({ ...fixed, jobs, "no-cache": noCache, noCache })
      .optional()
      .describe("Flags that are the same throughout, named without their dashes."),
    vary: z
      .strictObject(flagShape(analyses, (one) => z.array(one).min(1)))
      .optional()
      .describe("Flags with a list of values each. Every combination is run."),
    cases: z
      .array(z.strictObject({ name, ...fixed }))
      .min(1)
      .optional()
      .describe("Sets of flags that change together. Each is run with every combination."),
  });
  return {
    title: "CYA study",
    allowComments: true,
    allowTrailingCommas: true,
    ...z.toJSONSchema(study, { target: "draft-7", reused: "ref" }),
  };
}
