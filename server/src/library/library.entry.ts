/** The library for scripts. All that is exported here is promised to keep working. */
import { availableParallelism } from "node:os";
import { InputError, valueOrThrow } from "../base/diagnostic";
import {
  type GivenSettings,
  mergeSettings,
  parseSetting,
  SETTING_KEYS,
} from "../formats/project/settings";
import type { BuildReport, DiagnosticReport, LoadReport, YieldReport } from "../protocol/reports";
import { build as buildInput, writeBitstream } from "../runtime/build/build";
import { DiskCache, NO_CACHE } from "../runtime/host/cache";
import type { Context } from "../runtime/host/context";
import { Files } from "../runtime/host/files";
import { loadChosenChip } from "../runtime/load/chip-view";
import { defaultUses, yieldStudy } from "../runtime/load/chips";
import { openDesign } from "../runtime/open/design-input";
import { buildReport } from "../runtime/reports/build-report";
import { diagnosticReport } from "../runtime/reports/diagnostic-report";
import { runYield } from "../runtime/run/yield";

export type { BuildReport, DiagnosticReport, LoadReport, YieldReport };

/** Each means what the flag of that name means, and overrides a project's setting. */
export interface BuildOptions {
  readonly arch?: string;
  readonly width?: number | "min" | "auto";
  readonly extra?: number | `${number}%`;
  readonly reserved?: number | `${number}%`;
  readonly alternatives?: number;
  readonly algorithm?: "spare-trees" | "path-cost" | "resource-cost";
  readonly seed?: number;
  readonly jobs?: number;
  readonly cache?: boolean;
}

export interface ChipOptions {
  readonly rate?: number;
  readonly density?: number;
  readonly kinds?: "all" | readonly ("wire" | "switch" | "bridge" | "mux" | "pin" | "lut")[];
  readonly chipSeed?: number;
}

export interface Design {
  readonly report: BuildReport;
  /** Writes the bitstream: `.cya` as text, or `.cyab` packed. */
  save(path: string): void;
  /** `chip` is the number of a simulated chip, or the path of a defect map. */
  load(chip: number | string, options?: ChipOptions & { readonly use?: number }): LoadReport;
  yield(
    options?: ChipOptions & { readonly chips?: number; readonly use?: readonly number[] },
  ): Promise<YieldReport>;
}

/** Thrown for a bad file, or a design that does not fit or route. A bad option is a `RangeError`. */
export class CyaError extends Error {
  override readonly name = "CyaError";

  constructor(readonly diagnostics: readonly DiagnosticReport[]) {
    super(
      diagnostics
        .filter(({ severity }) => severity === "error")
        .map(({ file, line, message }) => `${file}:${line}: ${message}`)
        .join("\n"),
    );
  }
}

/** Builds a netlist or a project, or opens a bitstream. */
export async function build(path: string, options: BuildOptions = {}): Promise<Design> {
  const { jobs = availableParallelism(), cache = true, ...given } = options;
  const context: Context = {
    cache: cache ? new DiskCache() : NO_CACHE,
    jobs: wholeNumber("jobs", jobs, 1),
    progress: () => {},
  };
  const files = new Files();
  const input = guarded(() => valueOrThrow(openDesign(path, settingsOf(given), files)));
  const built = await buildInput(input, context).catch(rethrow);
  const { bitstream } = built;
  return {
    report: buildReport(built),
    save: (target) => guarded(() => writeBitstream(files, target, built)),
    load: (chip, { use = bitstream.limit, ...chips } = {}) =>
      guarded(() => {
        const source =
          typeof chip === "string" ? valueOrThrow(files.text(chip)) : wholeNumber("chip", chip);
        const settings = mergeSettings(input.settings, settingsOf(chips));
        return loadChosenChip(bitstream, settings, source, { use: wholeNumber("use", use) }).report;
      }),
    yield: async ({ use = defaultUses(bitstream.limit), ...chips } = {}) => {
      const settings = mergeSettings(input.settings, settingsOf(chips));
      const study = yieldStudy(
        settings,
        use.map((count) => wholeNumber("use", count)),
      );
      return runYield(bitstream, study, settings.chips, context);
    },
  };
}

function settingsOf(options: object): GivenSettings {
  const given = Object.entries(options).filter(([, value]) => value !== undefined);
  return Object.fromEntries(
    given.map(([name, value]) => {
      const key = SETTING_KEYS.find((known) => known === name);
      const parsed = key ? parseSetting(key, value) : { problem: "There is no such option." };
      if ("problem" in parsed) throw new RangeError(`${name}: ${parsed.problem}`);
      return [name, parsed.value];
    }),
  );
}

function wholeNumber(name: string, value: number, least = 0): number {
  if (Number.isInteger(value) && value >= least && value < 2 ** 32) return value;
  throw new RangeError(`${name}: Expected a whole number from ${least}, not ${value}.`);
}

function rethrow(error: unknown): never {
  throw error instanceof InputError ? new CyaError(error.diagnostics.map(diagnosticReport)) : error;
}

function guarded<T>(work: () => T): T {
  try {
    return work();
  } catch (error) {
    rethrow(error);
  }
}
