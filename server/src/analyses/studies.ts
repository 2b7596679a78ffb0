/** The study format, with the analyses that a study may name. */
import type { Checked } from "../base/diagnostic";
import type { Source } from "../base/source";
import type { StudiedAnalysis } from "../formats/study/flags";
import { studySchema } from "../formats/study/schema";
import { parseStudy, type Study } from "../formats/study/study";
import { allOptionsOf } from "./analysis";
import { ANALYSES } from "./registry";

const STUDIED: readonly StudiedAnalysis[] = ANALYSES.map((analysis) => ({
  name: analysis.name,
  // A sweep has outputs of its own.
  flags: Object.fromEntries(
    Object.entries(allOptionsOf(analysis)).filter(([, { file }]) => file !== "output"),
  ),
  needsDesigns: !analysis.on.isOptional,
}));

export function readStudy(source: Source): Checked<Study> {
  return parseStudy(source, STUDIED);
}

/** The source of schemas/study.schema.json. */
export function publishedStudySchema(): object {
  return studySchema(STUDIED);
}
