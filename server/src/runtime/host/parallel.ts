/**
 * Runs the batches of a job on this thread and on workers.
 *
 * Invariant: batches do not depend on each other and come back in order, so the number of threads
 * never shows in a result. This is no pool library because the calling thread works too, and
 * each worker sets up once and then draws batches from a shared counter, without messages.
 */
import { join } from "node:path";
import { setImmediate } from "node:timers/promises";
import { Worker } from "node:worker_threads";
import { sharedArray } from "../../base/arrays";
import {
  type Assignment,
  type Batch,
  type JobInput,
  type JobName,
  type JobResult,
  work,
} from "../run/jobs";
import type { Context } from "./context";

/** A worker takes about this long to become useful, so shorter jobs do without. */
const WORTH_A_WORKER_MS = 250;

export function batchesOf(start: number, end: number, size: number): Batch[] {
  const batches: Batch[] = [];
  for (let at = start; at < end; at += size)
    batches.push({ start: at, end: Math.min(end, at + size) });
  return batches;
}

/** `onPartial` gets the results so far, in any order. Throws `Cancelled` if the progress does. */
export async function runJob<Name extends JobName>(
  name: Name,
  input: JobInput<Name>,
  batches: readonly Batch[],
  { jobs: threads, progress }: Context,
  onPartial?: (finished: readonly JobResult<Name>[]) => void,
): Promise<JobResult<Name>[]> {
  const assignment: Assignment<Name> = { name, input, batches, next: sharedArray(Int32Array, 1) };
  const results = new Array<JobResult<Name>>(batches.length);
  const finished: JobResult<Name>[] = [];
  const workers: Worker[] = [];
  let failure: Error | undefined;
  let wake = (): void => {};

  const collect = ([at, result]: [number, JobResult<Name>]): void => {
    finished.push((results[at] = result));
    wake();
  };
  const startWorker = (): Worker =>
    new Worker(join(__dirname, "worker.js"), { workerData: assignment })
      .on("message", collect)
      .on("error", (error: Error) => {
        failure = error;
        wake();
      });
  const report = (): void => {
    progress(name === "alternatives" ? "alternatives" : "chips", finished.length / batches.length);
    onPartial?.(finished);
  };

  try {
    // Each thread first fills the tables of the device model, which takes far longer than a chip.
    if (name === "variation")
      while (workers.length < Math.min(threads, batches.length) - 1) workers.push(startWorker());
    const started = performance.now();
    for (const result of work(assignment)) {
      collect(result);
      const left = batches.length - finished.length;
      const msLeft = ((performance.now() - started) * left) / finished.length;
      while (
        msLeft > WORTH_A_WORKER_MS * (workers.length + 1) &&
        workers.length < Math.min(threads - 1, left)
      )
        workers.push(startWorker());
      await setImmediate();
      report();
    }
    while (finished.length < batches.length) {
      if (failure) throw failure;
      await new Promise<void>((resolve) => (wake = resolve));
      report();
    }
    return results;
  } finally {
    for (const worker of workers) void worker.terminate();
  }
}
