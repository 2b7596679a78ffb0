/**
 * The two kinds of work in a sweep, the same on a thread and on a cluster's node.
 *
 * Invariant: a task's id is a hash of all that its result depends on, and the result appears under
 * that id whole or not at all. So a task may run twice, anywhere, and still counts once. The files
 * that a shard reads are known only afterwards, so its result holds their hashes.
 */
import type { Analysis, Answer, Question } from "../../analyses/analysis";
import { analysisNamed } from "../../analyses/registry";
import type { Batch } from "../../base/batches";
import { InputError, UsageError, valueOrThrow } from "../../base/diagnostic";
import { bitstreamToPacked } from "../../engine/cya/stored/bitstream-file";
import type { OpenedBitstream } from "../../engine/cya/stored/from-document";
import {
  BUILD_SETTINGS,
  type GivenSettings,
  PATH_KEYS,
  type Settings,
} from "../../formats/project/settings";
import { type Build, build } from "../build/build";
import { keyOf } from "../host/cache";
import type { Context } from "../host/context";
import { Files } from "../host/files";
import { type DesignInput, fabricOf, openDesign } from "../open/design-input";
import { designSummary } from "../reports/build-report";
import { diagnosticReport, firstErrorOf } from "../reports/diagnostic-report";
import { type FrontEnd, quietFrontEnd } from "../run/front-end";
import type { OptionValues } from "../run/options";
import { answerTo } from "../run/run";
import { sampleChips } from "../run/sample";
import { openSubjectFile } from "../run/subjects";
import type { RunRefusal, ShardOutcome, Store, StoredAnswer } from "./store";

export interface BuildTask {
  readonly kind: "build";
  readonly id: string;
  /** Absolute, as are the paths among the flags. */
  readonly design: string;
  readonly flags: GivenSettings;
}

/** A question as a file can hold it. The subject is a build with its settings, a path, or nothing. */
export interface Asked {
  readonly build?: string;
  readonly settings?: Settings;
  readonly builtFrom?: string;
  readonly path?: string;
  readonly options: OptionValues;
}

export interface ShardTask {
  readonly kind: "shard";
  readonly id: string;
  readonly analysis: string;
  readonly asked: Asked;
  /** Without them, the shard is the whole answer. */
  readonly chips?: Batch;
}

export type Task = BuildTask | ShardTask;

/** Another release of the program gives other ids. */
export function idOf(...parts: unknown[]): string {
  return keyOf(...parts).slice(0, 20);
}

/** Stands for the contents of a design's files. */
export function contentIdOf(input: DesignInput): string {
  return input.kind === "bitstream"
    ? idOf(input.contentKey)
    : idOf(
        input.read.source.text,
        input.sdc?.text,
        fabricOf(input),
        input.imports?.key ?? input.architecture.tiling?.givenChannels?.encoded,
      );
}

export function buildIdOf(
  contentId: string,
  kind: DesignInput["kind"],
  settings: Settings,
): string {
  const keys = kind === "bitstream" ? [] : BUILD_SETTINGS.filter((key) => !PATH_KEYS.includes(key));
  return idOf(contentId, ...keys.map((key) => settings[key]));
}

export function storedAnswer(answer: Answer): StoredAnswer {
  return { report: answer.report, rows: answer.rows(), plots: answer.present().plots };
}

/** Keeps the last bitstream open, since the next shard most likely needs it too. */
export class TaskRunner {
  private open?: { readonly id: string; readonly built: OpenedBitstream };

  constructor(private readonly store: Store) {}

  async run(task: Task, context: Context): Promise<void> {
    if (task.kind === "build") return this.build(task, context);
    const frontEnd = quietFrontEnd(context);
    const outcome = await this.shard(task, frontEnd).catch(refusalOf);
    this.store.saveShard(task.id, outcome, frontEnd.files.opened);
  }

  questionOf(
    analysis: Analysis,
    { build, settings, builtFrom, path, options }: Asked,
    files: Files,
  ): Question {
    if (path !== undefined)
      return { subject: valueOrThrow(openSubjectFile(path, analysis, files)), options };
    if (build === undefined) return { subject: undefined, options };
    if (this.open?.id !== build) this.open = { id: build, built: this.store.bitstream(build) };
    return { subject: { ...this.open.built, settings, builtFrom }, options };
  }

  private async shard(task: ShardTask, frontEnd: FrontEnd): Promise<ShardOutcome> {
    const analysis = analysisNamed(task.analysis);
    const question = this.questionOf(analysis, task.asked, frontEnd.files);
    return task.chips
      ? { samples: await sampleChips(analysis, question, task.chips, frontEnd) }
      : { answer: storedAnswer(await answerTo(analysis, question, frontEnd)) };
  }

  private async build({ id, design, flags }: BuildTask, context: Context): Promise<void> {
    const input = valueOrThrow(openDesign(design, flags, new Files([], context)));
    if (buildIdOf(contentIdOf(input), input.kind, input.settings) !== id)
      throw new Error(`${design} or its architecture has changed since the sweep began.`);
    let built: Build;
    try {
      built = await build(input, context);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      // Not to fit or route is a result too: trying again would change nothing.
      return this.store.saveRefusal(id, error.diagnostics.map(diagnosticReport));
    }
    this.store.saveBuild(id, designSummary(built.bitstream, built), bitstreamToPacked(built));
  }
}

/** A bad file or option is a result too. Any other error is thrown on. */
export function refusalOf(error: unknown): { readonly refusal: RunRefusal } {
  if (error instanceof UsageError) return { refusal: { message: error.message, diagnostics: [] } };
  if (!(error instanceof InputError)) throw error;
  const diagnostics = error.diagnostics
    .map(diagnosticReport)
    .filter(({ severity }) => severity === "error");
  return { refusal: { message: firstErrorOf(diagnostics), diagnostics } };
}
