import { availableParallelism } from "node:os";
import { InputError } from "../base/diagnostic";
import { type GivenSettings, SETTING_KEYS } from "../formats/project/settings";
import { DiskCache, NO_CACHE } from "../runtime/host/cache";
import type { Context } from "../runtime/host/context";
import { Files } from "../runtime/host/files";
import { type DesignInput, openDesign } from "../runtime/open/design-input";
import { BUILD_KEYS, type CommonFlags, flagOf, UsageError } from "./options";
import { note, print, printDiagnostics, printJson, progressBar } from "./terminal";

const WARNINGS_SHOWN = 5;

/** One run of one command. */
export class Session {
  readonly files = new Files();
  readonly context: Context;
  /** Without those that the command takes as lists. */
  readonly settings: GivenSettings;

  constructor(private readonly flags: CommonFlags) {
    this.context = {
      cache: flags.cache ? new DiskCache() : NO_CACHE,
      jobs: flags.jobs ?? availableParallelism(),
      progress: (stage, fraction) => progressBar.showStage(stage, fraction),
    };
    this.settings = Object.fromEntries(
      SETTING_KEYS.filter((key) => key === "kinds" || !Array.isArray(flags[key])).map((key) => [
        key,
        flags[key],
      ]),
    );
  }

  /** `use` is the most alternatives that the command will try. */
  open(path: string, use = 0): DesignInput {
    const { value, diagnostics } = openDesign(path, this.settings, this.files);
    if (!value) throw new InputError(diagnostics);
    const warnings = diagnostics.filter(
      ({ severity, code }) => severity === "warning" || code === "legacy-encoding",
    );
    printDiagnostics(warnings.slice(0, WARNINGS_SHOWN), process.stderr);
    if (warnings.length > WARNINGS_SHOWN)
      note(`"cya check" lists ${warnings.length - WARNINGS_SHOWN} more warnings.`);

    const stored =
      value.kind === "bitstream" ? value.opened.bitstream.limit : value.settings.alternatives;
    if (value.kind === "bitstream") {
      const ignored = BUILD_KEYS.filter((key) => this.settings[key] !== undefined);
      if (ignored.length > 0)
        note(
          `A bitstream is already built, so this has no effect: ${ignored.map(flagOf).join(", ")}.`,
        );
    } else if (use > stored && this.settings.alternatives === undefined) {
      return { ...value, settings: { ...value.settings, alternatives: use } };
    }
    if (use > stored)
      note(
        `Only ${stored} alternatives are stored for each connection, so --use ${use} tries no more than those.`,
      );
    return value;
  }

  /** Checks outputs before the work starts, so that a refusal costs no time. */
  planOutputs(...paths: readonly (string | undefined)[]): void {
    const given = paths.filter((path) => path !== undefined);
    if (new Set(given).size < given.length) throw new UsageError("Two outputs have the same name.");
    for (const path of given) this.files.requireNotInput(path);
  }

  show<T>(report: T, asText: (report: T) => string): void {
    progressBar.clear();
    if (this.flags.json) printJson(report);
    else print(asText(report));
  }
}
