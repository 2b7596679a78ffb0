import type { Diagnostic } from "../../base/diagnostic";
import type { Context } from "../host/context";
import { Files } from "../host/files";

/** What the command line, the library, a sweep or an editor lends to a run. */
export interface FrontEnd {
  readonly files: Files;
  readonly context: Context;
  note(text: string): void;
  warn(diagnostics: readonly Diagnostic[]): void;
}

/** For a run whose caller reports on the files itself. */
export function quietFrontEnd(context: Context, files = new Files([], context)): FrontEnd {
  return { files, context, note: () => {}, warn: () => {} };
}
