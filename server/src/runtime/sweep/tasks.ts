/**
 * The two kinds of work in a sweep, the same on a thread and on a cluster's node.
 *
 * Invariant: a task's id is a hash of all that its result depends on, and the result appears under
 * that id whole or not at all. So a task may run twice, anywhere, and still counts once.
 */
import { InputError, valueOrThrow } from "../../base/diagnostic";
import type { Bitstream } from "../../engine/cya/bitstream";
import { bitstreamToPacked } from "../../engine/cya/stored/bitstream-file";
import { type GivenSettings, PATH_KEYS, type Settings } from "../../formats/project/settings";
import { type AnalysisName, BUILD_SETTINGS } from "../../formats/study/flags";
import { type Build, build } from "../build/build";
import { keyOf } from "../host/cache";
import type { Context } from "../host/context";
import { Files } from "../host/files";
import { type DesignInput, fabricOf, openDesign } from "../open/design-input";
import { designSummary } from "../reports/build-report";
import { diagnosticReport } from "../reports/diagnostic-report";
import type { Batch } from "../run/jobs";
import { ANALYSIS_BY_NAME, type Question } from "./analyses";
import type { Store } from "./store";

export interface BuildTask {
  readonly kind: "build";
  readonly id: string;
  /** Absolute, as are the paths among the flags. */
  readonly design: string;
  readonly flags: GivenSettings;
}

export interface ShardTask {
  readonly kind: "shard";
  readonly id: string;
  readonly build: string;
  readonly analysis: AnalysisName;
  readonly question: Question;
  readonly chips: Batch;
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
    : idOf(input.read.source.text, fabricOf(input), input.imports?.key);
}

export function buildIdOf(
  contentId: string,
  kind: DesignInput["kind"],
  settings: Settings,
): string {
  const keys = kind === "bitstream" ? [] : BUILD_SETTINGS.filter((key) => !PATH_KEYS.includes(key));
  return idOf(contentId, ...keys.map((key) => settings[key]));
}

/** Keeps the last bitstream open, since the next shard most likely needs it too. */
export class TaskRunner {
  private open?: { readonly id: string; readonly bitstream: Bitstream };

  constructor(private readonly store: Store) {}

  async run(task: Task, context: Context): Promise<void> {
    if (task.kind === "build") return this.build(task, context);
    if (this.open?.id !== task.build)
      this.open = { id: task.build, bitstream: this.store.bitstream(task.build) };
    const { sample } = ANALYSIS_BY_NAME[task.analysis];
    const samples = await sample(this.open.bitstream, task.question, task.chips, context);
    this.store.saveShard(task.id, samples);
  }

  private async build({ id, design, flags }: BuildTask, context: Context): Promise<void> {
    const input = valueOrThrow(openDesign(design, flags, new Files()));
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
