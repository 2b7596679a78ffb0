/** The source of schemas/study.schema.json. */
import * as z from "zod";
import { ANALYSES, type Flag, FLAGS, flagSchema, LIST_FLAGS, spellingsOf } from "./flags";
import { MOST_JOBS, STUDY_VERSION } from "./study";

function flagShape(typeOf: (one: z.ZodType, flag: Flag) => z.ZodType): Record<string, z.ZodType> {
  return Object.fromEntries(
    FLAGS.flatMap((flag) => {
      const one = flagSchema(flag);
      const type = typeOf(one, flag).describe(one.description ?? "");
      return spellingsOf(flag).map((spelling) => [spelling, type.optional()]);
    }),
  );
}

export function studySchema(): object {
  const fixed = flagShape((one, flag) =>
    LIST_FLAGS.includes(flag) ? z.union([one, z.array(one).min(1), z.string()]) : one,
  );
  const noCache = z.boolean().optional().describe("Neither read nor keep finished stages.");
  const jobs = z.int().min(1).max(MOST_JOBS).optional().describe("Threads to use.");
  const name = z.string().optional().describe("What tables and plots call this case.");
  const study = z.strictObject({
    $schema: z.string().optional(),
    version: z.literal(STUDY_VERSION).optional().describe("The version of this format."),
    title: z.string().optional().describe("The heading of the report."),
    description: z.string().optional().describe("A paragraph under that heading."),
    designs: z
      .array(z.string().min(1))
      .min(1)
      .describe("Netlists, projects, bitstreams or patterns, relative to this file or --designs."),
    analysis: z.enum(ANALYSES).describe("What to measure."),
    options: z
      .strictObject({ ...fixed, jobs, "no-cache": noCache, noCache })
      .optional()
      .describe("Flags that are the same throughout, named without their dashes."),
    vary: z
      .strictObject(flagShape((one) => z.array(one).min(1)))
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
    ...z.toJSONSchema(study, { target: "draft-7" }),
  };
}
