/**
 * An analysis is one question that a user can ask. docs/architecture.md shows how to add one.
 *
 * Invariant: its declaration is all that help, studies and menus read. Its procedure is loaded only
 * when it runs, and reaches files and threads through its host alone.
 */
import type { Batch } from "../base/batches";
import type { Diagnostic } from "../base/diagnostic";
import type { Progress } from "../base/progress";
import type { Location, Source } from "../base/source";
import type { RoutedDesign } from "../engine/cad/design";
import type { Bitstream } from "../engine/cya/bitstream";
import type { OpenedBitstream } from "../engine/cya/stored/from-document";
import type { Architecture } from "../engine/fabric/architecture";
import { FILE_KINDS, type FileKind, isDesign } from "../formats/file-kinds";
import type { OptionsOf, OptionTable } from "../formats/options";
import { BUILD_SETTINGS, settingRows, type Settings } from "../formats/project/settings";
import type { Step } from "../protocol/analyses";
import type { Axis, Presentation } from "../protocol/presentation";
import type { LoadReport } from "../protocol/reports";

/** What an analysis is asked of. */
export interface SubjectKind<Subject> {
  readonly kinds: readonly FileKind[];
  /** A design is built first. Any other file is handed over as text. */
  readonly isDesign?: true;
  readonly isOptional?: true;
  /** For a file that a user names at will, and whose first line says what it is. */
  readonly takesAnyName?: true;
  /** The key of a list of files, to which a command line adds those after the first. */
  readonly restOption?: string;
  readonly placeholder: string;
  /** Never set: it only carries the type. */
  readonly subject?: Subject;
}

export interface BuiltDesign extends OpenedBitstream {
  readonly settings: Settings;
  /** Of its project or netlist. Absent if it came as a bitstream. */
  readonly builtFrom?: string;
}

export const A_DESIGN: SubjectKind<BuiltDesign> = {
  kinds: (Object.keys(FILE_KINDS) as FileKind[]).filter(isDesign),
  isDesign: true,
  placeholder: "design",
};

export function aFile(placeholder: string, ...kinds: FileKind[]): SubjectKind<Source> {
  return { kinds, placeholder };
}

export function orNothing<Subject>(kind: SubjectKind<Subject>): SubjectKind<Subject | undefined> {
  return { ...kind, isOptional: true };
}

/** One line of a sweep's `results.csv`, or a part of one. */
export type ResultRow = Readonly<Record<string, string | number | null | undefined>>;

export interface Declaration<Subject = unknown, Table extends OptionTable = OptionTable> {
  /** The words of its command, as in "delay" or "memory yield". */
  readonly name: string;
  readonly summary: string;
  /** For a name of two words: the summary of all that share the first. */
  readonly family?: string;
  readonly step: Step;
  readonly on: SubjectKind<Subject>;
  /** One that is named after a setting is taken from a design's project, unless it is given. */
  readonly options: Table;
  /** Comments and command lines, on files of `examples`. The tests run them in order. */
  readonly examples: readonly (readonly [comment: string, command: string])[];
  /** If present, the option `chips` says how many are sampled, and a sweep takes so many at a time. */
  readonly shardChips?: number;
  /** If it can do without them, which saves finding them. */
  needsAlternatives?(options: Readonly<Record<string, unknown>>): boolean;
  /** The columns that tell the rows of one answer apart, the best x axis first. */
  readonly dimensions: readonly string[];
  /** The column that a sweep plots. */
  readonly measure: Axis & { readonly column: string };
  /** One that it plots instead, where the rows have it. */
  readonly preferredMeasure?: Declaration["measure"];
  /** The titles of the methods that it compares, by their names in its rows. */
  readonly methods?: Readonly<Record<string, string>>;
}

/** Only infers the types, which `QuestionOf` then gives to the procedure. */
export function declareAnalysis<Subject, Table extends OptionTable>(
  declaration: Declaration<Subject, Table>,
): Declaration<Subject, Table> {
  return declaration;
}

/** Plain data, since it passes between threads. */
export interface Question<Subject = unknown, Options = Readonly<Record<string, unknown>>> {
  readonly subject: Subject;
  readonly options: Options;
}

export type QuestionOf<Of> =
  Of extends Declaration<infer Subject, infer Table> ? Question<Subject, OptionsOf<Table>> : never;

export interface FileAccess {
  /** Throws an `InputError`. `citedAt` is where another file names this one. */
  read(path: string, citedAt?: Location): Source;
  /** The bytes as they are, of a file that is too large to hold. "-" is standard input. */
  stream(path: string): AsyncIterable<Uint8Array>;
  /** The path that one file means by a path written in it. */
  beside(file: string, written: string): string;
}

export interface TimedLoad {
  readonly report: LoadReport;
  /** The design as it lies on the chip, and the delay of each connection. Absent if it does not work. */
  readonly timed?: { readonly design: RoutedDesign; readonly delays: Float64Array };
}

export interface AnalysisHost<Asked = Question, Sample = unknown> extends FileAccess {
  readonly progress: Progress;
  /** For what the user should know, but what is no part of the report. */
  note(text: string): void;
  warn(diagnostics: readonly Diagnostic[]): void;
  /** Shares out more sampling among the threads, for an answer that takes several rounds. */
  sample(question: Asked, chips: Batch): Promise<Sample[]>;
  /** As `cya load` does: a simulated chip by its number, or the chip of a defect map. */
  load(design: BuiltDesign, chip: number | Source): Promise<TimedLoad>;
  /** With other reserved tracks, and given `builtFrom` on another architecture. Nothing if it fails. */
  rebuild(design: BuiltDesign, reserved: number, on?: Architecture): Promise<Bitstream | undefined>;
}

/** Samples survive JSON, and those of consecutive batches are simply joined. */
export interface Sampling<Asked = Question, Sample = unknown> {
  /** Chips enough to pay for a message, and few enough to cancel soon. */
  batchSize(question: Asked): number;
  /** A thread takes far longer to set up than to sample, so all of them start at once. */
  readonly isSlowToStart?: true;
  /** Runs once on each thread. How the chips are batched must not show in the answer. */
  start(question: Asked, files: FileAccess): (chips: Batch) => Sample[] | Promise<Sample[]>;
}

export interface Answer<Report = unknown> {
  /** What `--json` prints. */
  readonly report: Report;
  present(): Presentation;
  rows(): readonly ResultRow[];
  /** What to write, by the key of an output option. Only those that were given are made. */
  readonly outputs?: Readonly<Record<string, () => string | Uint8Array>>;
  /** The answer is that the design, or one chip, cannot do what was asked. A command exits with 1 or 3. */
  readonly shortfall?: "design" | "chip";
}

/** Throws an `InputError` for a bad file, and a `UsageError` for options that do not fit. */
export interface Procedure<Asked = Question, Sample = unknown, Report = unknown> {
  readonly sampling?: Sampling<Asked, Sample>;
  /** While sampling goes on, an editor also asks for the answer from the samples so far. */
  answer(
    question: Asked,
    samples: readonly Sample[],
    host: AnalysisHost<Asked, Sample>,
  ): Answer<Report> | Promise<Answer<Report>>;
}

export interface Analysis extends Declaration {
  procedure(): Promise<Procedure>;
}

/** `load` imports the module whose default export is the procedure. */
export function register<Subject, Table extends OptionTable, Sample>(
  declaration: Declaration<Subject, Table>,
  load: () => Promise<{
    readonly default: Procedure<NoInfer<Question<Subject, OptionsOf<Table>>>, Sample>;
  }>,
): Analysis {
  return { ...declaration, procedure: async () => (await load()).default as Procedure };
}

/** Its own options and, if it is asked of a design, the settings that build one. */
export function allOptionsOf({ on, options }: Analysis): OptionTable {
  return on.isDesign ? { ...settingRows(...BUILD_SETTINGS), ...options } : options;
}
