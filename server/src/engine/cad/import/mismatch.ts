import { diagnose, InputError } from "../../../base/diagnostic";
import type { Source, Span } from "../../../base/source";
import { VPR_RULES } from "../../../formats/vpr/rules";

/** A parsed file, with the text that its spans point into. */
export interface ParsedFile<T> {
  readonly source: Source;
  readonly file: T;
}

/** Names both files, and the first thing that differs. */
export function mismatch(
  source: Source,
  { start, end }: Span,
  otherPath: string,
  difference: string,
): InputError {
  const message = `${source.path} and ${otherPath} do not belong together: ${difference}.`;
  return new InputError([
    diagnose(VPR_RULES["import-mismatch"], { source, span: { start, end } }, message),
  ]);
}
