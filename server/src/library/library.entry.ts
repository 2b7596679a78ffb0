/** The library for scripts. All that is exported here is promised to keep working. */
import { availableParallelism } from "node:os";
import { analysisNamed } from "../analyses/registry";
import { type Diagnostic, InputError, UsageError, valueOrThrow } from "../base/diagnostic";
import type {
  AlternativesAlgorithm,
  InputFreedom,
  LutRepair,
  PackingAim,
} from "../formats/choices";
import { LUT_REPAIR_OPTIONS } from "../formats/lut-options";
import {
  type GivenSettings,
  mergeSettings,
  settingRows,
  SETTINGS,
  settingsOfStages,
} from "../formats/project/settings";
import type { DefectKind } from "../formats/resource-name";
import type { BuildReport, DiagnosticReport, LoadReport, YieldReport } from "../protocol/reports";
import type { DelayReport, EnergyReport } from "../protocol/variation-reports";
import { build as buildInput, writeBitstream } from "../runtime/build/build";
import { DiskCache, NO_CACHE } from "../runtime/host/cache";
import type { Context } from "../runtime/host/context";
import { loadChosenChip } from "../runtime/load/chip-view";
import { buildReport } from "../runtime/reports/build-report";
import { citation, diagnosticReport } from "../runtime/reports/diagnostic-report";
import { type FrontEnd, quietFrontEnd } from "../runtime/run/front-end";
import { parseOptions } from "../runtime/run/options";
import { type KnownDesign, run } from "../runtime/run/run";
import { openToTry } from "../runtime/run/subjects";

export type { BuildReport, DelayReport, DiagnosticReport, EnergyReport, LoadReport, YieldReport };

/** Each means what the flag of that name means, and overrides a project's setting. */
export interface BuildOptions {
  readonly arch?: string;
  readonly top?: string;
  readonly defines?: readonly string[];
  readonly includes?: readonly string[];
  readonly sdc?: string;
  readonly device?: string;
  readonly width?: number | "min" | "auto";
  readonly extra?: number | `${number}%`;
  readonly reserved?: number | `${number}%`;
  readonly alternatives?: number;
  readonly algorithm?: AlternativesAlgorithm;
  readonly evict?: boolean;
  readonly lutForms?: number;
  readonly lutInputs?: InputFreedom;
  readonly pack?: PackingAim;
  readonly seed?: number;
  readonly jobs?: number;
  readonly cache?: boolean;
}

export interface ChipOptions {
  readonly rate?: number;
  readonly density?: number;
  readonly kinds?: "all" | readonly DefectKind[];
  readonly lutRepair?: LutRepair;
  readonly lutInputs?: InputFreedom;
  readonly extraRows?: number;
  readonly clustering?: number;
  readonly clusterTiles?: number;
  readonly chipSeed?: number;
}

export interface Design {
  readonly report: BuildReport;
  /** Writes the bitstream: `.cya` as text, or `.cyab` packed. */
  save(path: string): void;
  /** `chip` is the number of a simulated chip, or the path of a defect map. */
  load(chip: number | string, options?: ChipOptions & { readonly use?: number }): LoadReport;
  /** Short for `analyse("yield", design, options)`. */
  yield(
    options?: BuildOptions &
      ChipOptions & { readonly chips?: number; readonly use?: readonly number[] },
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

/** Each is a flag of the command, with a value or with the flag's text. */
export type AnalysisOptions = Pick<BuildOptions, "jobs" | "cache"> &
  Readonly<Record<string, unknown>>;

interface Origin {
  readonly path: string;
  readonly running: Pick<BuildOptions, "jobs" | "cache">;
  readonly known: KnownDesign;
}

const origins = new WeakMap<Design, Origin>();

/** Builds a netlist or a project, or opens a bitstream. */
export async function build(path: string, options: BuildOptions = {}): Promise<Design> {
  const { jobs, cache, ...given } = options;
  const frontEnd = frontEndFor({ jobs, cache });
  const { files, context } = frontEnd;
  const flags: GivenSettings = guarded(() => parseOptions(SETTINGS, given));
  const input = guarded(() => openToTry(path, flags, 0, frontEnd));
  const built = await buildInput(input, context).catch(rethrow);
  const { bitstream } = built;
  const design: Design = {
    report: buildReport(built),
    save: (target) => guarded(() => writeBitstream(files, target, built)),
    load: (chip, { use, lutRepair, extraRows, ...chips } = {}) =>
      guarded(() => {
        const source =
          typeof chip === "string" ? valueOrThrow(files.text(chip)) : wholeNumber("chip", chip);
        const table = settingRows("lutInputs", ...settingsOfStages("chips"));
        const settings = mergeSettings(input.settings, parseOptions(table, chips));
        const warn = (warnings: readonly Diagnostic[]): void =>
          warnings.forEach((found) => frontEnd.note(citation(diagnosticReport(found))));
        const repair = parseOptions(LUT_REPAIR_OPTIONS, { lutRepair, extraRows });
        const options = { ...repair, use: use === undefined ? use : wholeNumber("use", use) };
        return loadChosenChip(bitstream, settings, source, options, warn).report;
      }),
    yield: (chips) => analyse("yield", design, { ...chips }),
  };
  const known = { built: { ...built, settings: input.settings }, flags };
  origins.set(design, { path, running: { jobs, cache }, known });
  return design;
}

/**
 * What the command of that name prints with `--json`. The subject is a path, a design that is built
 * already, or nothing where the command takes none.
 */
export function analyse(
  name: "yield",
  subject: string | Design,
  options?: AnalysisOptions,
): Promise<YieldReport>;
export function analyse(
  name: "delay",
  subject: string | Design,
  options?: AnalysisOptions,
): Promise<DelayReport>;
export function analyse(
  name: "energy",
  subject: string | Design,
  options?: AnalysisOptions,
): Promise<EnergyReport>;
export function analyse<Report = unknown>(
  name: string,
  subject?: string | Design | null,
  options?: AnalysisOptions,
): Promise<Report>;
export async function analyse(
  name: string,
  subject?: string | Design | null,
  options: AnalysisOptions = {},
): Promise<unknown> {
  const origin = subject && typeof subject === "object" ? origins.get(subject) : undefined;
  if (subject && typeof subject !== "string" && !origin)
    throw new RangeError("The subject is a path, or a design that build() returned.");
  const { jobs = origin?.running.jobs, cache = origin?.running.cache, ...given } = options;
  const path = typeof subject === "string" ? subject : origin?.path;
  const analysis = guarded(() => analysisNamed(name));
  const request = { path, options: given, known: origin?.known };
  const { report } = await run(analysis, request, frontEndFor({ jobs, cache })).catch(rethrow);
  return JSON.parse(JSON.stringify(report));
}

function frontEndFor({ jobs = availableParallelism(), cache = true }: Origin["running"]): FrontEnd {
  const context: Context = {
    cache: cache ? new DiskCache() : NO_CACHE,
    jobs: wholeNumber("jobs", jobs, 1),
    progress: () => {},
  };
  return { ...quietFrontEnd(context), note: (text) => process.emitWarning(text, "CyaWarning") };
}

function wholeNumber(name: string, value: number, least = 0): number {
  if (Number.isInteger(value) && value >= least && value < 2 ** 32) return value;
  throw new RangeError(`${name}: Expected a whole number from ${least}, not ${value}.`);
}

function rethrow(error: unknown): never {
  if (error instanceof UsageError) throw new RangeError(error.message);
  throw error instanceof InputError ? new CyaError(error.diagnostics.map(diagnosticReport)) : error;
}

function guarded<T>(work: () => T): T {
  try {
    return work();
  } catch (error) {
    rethrow(error);
  }
}
