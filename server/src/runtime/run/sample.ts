/** Samples chips for an analysis on all threads, and lends its procedure what it may use. */
import type { Analysis, Answer, FileAccess, Question, Sampling } from "../../analyses/analysis";
import { type Batch, batchesOf } from "../../base/batches";
import type { Source } from "../../base/source";
import { accepted } from "../../formats/accepted";
import { rebuild } from "../build/rebuild";
import { Files } from "../host/files";
import { type Job, runJob } from "../host/parallel";
import { besideFile } from "../open/design-input";
import type { FrontEnd } from "./front-end";

interface SamplingInput {
  readonly question: Question;
  readonly unsaved: readonly Source[];
}

function accessTo(frontEnd: Pick<FrontEnd, "files" | "warn">): FileAccess {
  const { files } = frontEnd;
  return {
    read: (path, citedAt) => accepted(files.text(path, citedAt), frontEnd),
    stream: (path) => files.stream(path),
    beside: besideFile,
  };
}

/** Only the calling thread has a front end, so each warning is given once. */
export async function samplingJob(
  analysis: Analysis,
  frontEnd?: FrontEnd,
): Promise<Job<SamplingInput, unknown[]> & Pick<Sampling, "batchSize">> {
  const { sampling } = await analysis.procedure();
  if (!sampling) throw new Error(`The ${analysis.name} analysis samples no chips.`);
  return {
    ...sampling,
    name: analysis.name,
    stage: "chips",
    start: ({ question, unsaved }) =>
      sampling.start(question, accessTo(frontEnd ?? { files: new Files(unsaved), warn: () => {} })),
  };
}

/** `onPartial` gets a function that gives the samples so far, in the order of their chips. */
export async function sampleChips(
  analysis: Analysis,
  question: Question,
  { start, end }: Batch,
  frontEnd: FrontEnd,
  onPartial?: (samples: () => unknown[]) => Promise<void>,
): Promise<unknown[]> {
  const job = await samplingJob(analysis, frontEnd);
  const input = { question, unsaved: frontEnd.files.unsaved };
  const batches = batchesOf(start, end, job.batchSize(question));
  const results = await runJob(job, input, batches, frontEnd.context, (soFar) =>
    onPartial?.(() => soFar.flat()),
  );
  return results.flat();
}

export async function answerFrom(
  analysis: Analysis,
  question: Question,
  samples: readonly unknown[],
  frontEnd: FrontEnd,
): Promise<Answer> {
  return (await analysis.procedure()).answer(question, samples, {
    ...accessTo(frontEnd),
    progress: (fraction) => frontEnd.context.progress("answer", fraction),
    note: (text) => frontEnd.note(text),
    warn: (diagnostics) => frontEnd.warn(diagnostics),
    sample: (other, chips) => sampleChips(analysis, other, chips, frontEnd),
    load: async (design, chip) =>
      (await import("./timed-load")).loadForTiming(design, chip, frontEnd),
    rebuild: (design, reserved, on) => rebuild(design, reserved, on, frontEnd),
  });
}
