import { availableParallelism } from "node:os";
import type { Diagnostic } from "../base/diagnostic";
import { type GivenSettings, SETTING_KEYS } from "../formats/project/settings";
import { DiskCache, NO_CACHE } from "../runtime/host/cache";
import type { Context } from "../runtime/host/context";
import { Files } from "../runtime/host/files";
import type { DesignInput } from "../runtime/open/design-input";
import type { FrontEnd } from "../runtime/run/front-end";
import { openToTry } from "../runtime/run/subjects";
import type { CommonFlags } from "./options";
import { note, print, printDiagnostics, printJson, progressBar } from "./terminal";

const WARNINGS_SHOWN = 5;

/** One run of one command. */
export class Session implements FrontEnd {
  readonly files: Files;
  readonly context: Context;
  readonly settings: GivenSettings;

  constructor(private readonly flags: CommonFlags) {
    this.context = {
      cache: flags.cache ? new DiskCache() : NO_CACHE,
      jobs: flags.jobs ?? availableParallelism(),
      progress: (stage, fraction) => progressBar.showStage(stage, fraction),
    };
    this.files = new Files([], this.context);
    this.settings = Object.fromEntries(SETTING_KEYS.map((key) => [key, flags[key]]));
  }

  /** `use` is the most alternatives that the command will try. */
  open(path: string, use = 0): DesignInput {
    return openToTry(path, this.settings, use, this);
  }

  note(text: string): void {
    note(text);
  }

  warn(warnings: readonly Diagnostic[]): void {
    printDiagnostics(warnings.slice(0, WARNINGS_SHOWN), process.stderr);
    if (warnings.length > WARNINGS_SHOWN)
      note(`"cya check" lists ${warnings.length - WARNINGS_SHOWN} more warnings.`);
  }

  show<T>(report: T, asText: (report: T) => string): void {
    progressBar.clear();
    if (this.flags.json) printJson(report);
    else print(asText(report));
  }
}
