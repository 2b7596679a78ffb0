/**
 * Runs the batches of a job on this thread and on workers.
 *
 * Invariant: batches do not depend on each other and come back in order, so the number of threads
 * never shows in a result. This is no pool library because the calling thread works too, and
 * each worker sets up once and then draws batches from a shared counter, without messages.
 */
import { setImmediate } from "node:timers/promises";
import { Worker } from "node:worker_threads";
import { sharedArray } from "../../base/arrays";
import type { Batch } from "../../base/batches";
import type { Context, Stage } from "./context";
import { installed } from "./installed";

/** A worker takes about this long to become useful, so shorter jobs do without. */
const WORTH_A_WORKER_MS = 400;
/** Until then the code is being compiled, and its pace says little about the rest. */
const WARM_UP_MS = 200;

export type Work<Result> = (batch: Batch) => Result | Promise<Result>;

/** Work that can be split among threads. Each sets up once, then answers for any batch. */
export interface Job<Input, Result> {
  /** By which a worker finds it: see run/worker.entry.ts. */
  readonly name: string;
  readonly stage: Stage;
  /** Setting up takes far longer than a batch, so the workers start at once. */
  readonly isSlowToStart?: boolean;
  start(input: Input): Work<Result>;
}

export interface Assignment<Input = unknown> {
  readonly name: string;
  readonly input: Input;
  readonly batches: readonly Batch[];
  /** On shared memory: the next batch that no thread has taken. */
  readonly next: Int32Array;
}

/** A batch's number with its result, or with none if it threw. */
export type Finished<Result> = readonly [at: number, result?: { readonly value: Result }];

/** Takes batches until none is left. */
export function* batchNumbers({ batches, next }: Assignment): Generator<number> {
  for (let at; (at = Atomics.add(next, 0, 1)) < batches.length;) yield at;
}

/** `onPartial` gets the results so far, with gaps. Throws `Cancelled` if the progress does. */
export async function runJob<Input, Result>(
  job: Job<Input, Result>,
  input: Input,
  batches: readonly Batch[],
  { jobs: threads, progress }: Context,
  onPartial?: (results: readonly Result[]) => void | Promise<void>,
): Promise<Result[]> {
  const assignment = { name: job.name, input, batches, next: sharedArray(Int32Array, 1) };
  const results = new Array<Result>(batches.length);
  const workers: Worker[] = [];
  // An error loses its class between threads, so a batch that threw there is run again here.
  const retries: number[] = [];
  let finished = 0;
  let failure: Error | undefined;
  let wake = (): void => {};

  const collect = ([at, result]: Finished<Result>): void => {
    if (result) [results[at], finished] = [result.value, finished + 1];
    else retries.push(at);
    wake();
  };
  const startWorker = (): Worker =>
    new Worker(installed("dist", "worker.js"), { workerData: assignment })
      .on("message", collect)
      .on("error", (error: Error) => {
        failure = error;
        wake();
      });
  const report = async (): Promise<void> => {
    progress(job.stage, finished / batches.length);
    await onPartial?.(results);
  };

  progress(job.stage, 0);
  try {
    if (job.isSlowToStart)
      while (workers.length < Math.min(threads, batches.length) - 1) workers.push(startWorker());
    const started = performance.now();
    const work = job.start(input);
    for (const at of batchNumbers(assignment)) {
      const batchStarted = performance.now();
      collect([at, { value: await work(batches[at]) }]);
      const [now, left] = [performance.now(), batches.length - finished];
      const msLeft = now - started > WARM_UP_MS ? (now - batchStarted) * left : 0;
      while (
        msLeft > WORTH_A_WORKER_MS * (workers.length + 1) &&
        workers.length < Math.min(threads - 1, left)
      )
        workers.push(startWorker());
      await setImmediate();
      await report();
    }
    while (finished < batches.length) {
      const at = retries.pop();
      if (at !== undefined) collect([at, { value: await work(batches[at]) }]);
      else if (failure) throw failure;
      else await new Promise<void>((resolve) => (wake = resolve));
      await report();
    }
    return results;
  } finally {
    for (const worker of workers) void worker.terminate();
  }
}
