import { availableParallelism } from "node:os";
import { parentPort, receiveMessageOnPort, workerData } from "node:worker_threads";
import { InputError, UsageError } from "../../base/diagnostic";
import { Cancelled } from "../../base/progress";
import { DiskCache, NO_CACHE } from "../host/cache";
import type { Context } from "../host/context";
import { LiveBuild } from "./live-build";
import { yieldToKeystrokes } from "./priority";
import { Queries, Refusal } from "./queries";
import type { LiveEvent, LiveRequest } from "./results";
import type { FromWorker, ToWorker } from "./worker-messages";

const PROGRESS_INTERVAL_MS = 150;
/** One core stays free for the editor and the protocol thread. */
const JOBS = Math.max(1, availableParallelism() - 1);

yieldToKeystrokes();

/** On shared memory, so that a busy worker learns that its revision is no longer wanted. */
const latest = workerData as Int32Array;
const post = (message: FromWorker): void => parentPort?.postMessage(message);

function stopIfSuperseded(revision: number): void {
  if (Atomics.load(latest, 0) !== revision) throw new Cancelled("Cancelled.");
}

const live = new LiveBuild();
const queries = new Queries(live);

async function update(request: LiveRequest): Promise<void> {
  const { revision } = request;
  const emit = (event: LiveEvent): void => post({ type: "event", revision, event });
  let lastReport = { stage: "", time: 0 };
  const context: Context = {
    cache: request.usesCache ? new DiskCache() : NO_CACHE,
    jobs: JOBS,
    progress(stage, fraction) {
      stopIfSuperseded(revision);
      if (stage === lastReport.stage && performance.now() - lastReport.time < PROGRESS_INTERVAL_MS)
        return;
      lastReport = { stage, time: performance.now() };
      emit({ type: "progress", stage, fraction });
      if (stage === "widthSearch" || stage === "route") answerWhileRouting();
    },
  };
  try {
    stopIfSuperseded(revision);
    emit({ type: "finished", failure: await live.run(request, context, emit) });
  } catch (error) {
    if (!(error instanceof Cancelled)) throw error;
  }
}

async function answer({ id, name, argument }: ToWorker & { type: "query" }): Promise<void> {
  try {
    post({
      type: "answer",
      id,
      result: await (queries[name] as (argument: unknown) => unknown)(argument),
    });
  } catch (error) {
    if (!(
      error instanceof Refusal ||
      error instanceof UsageError ||
      error instanceof InputError ||
      error instanceof Cancelled
    ))
      throw error;
    post({ type: "answer", id, problem: error.message });
  }
}

// Updates run one after the other. Any other error ends the thread, which the server reports and replaces.
let queue = Promise.resolve();

function receive(message: ToWorker): void {
  if (message.type === "update") queue = queue.then(() => update(message.request));
  else void answer(message);
}

/** The router never returns to the event loop, and a viewer should show the placement meanwhile. */
function answerWhileRouting(): void {
  for (let next; (next = parentPort && receiveMessageOnPort(parentPort));) {
    const message = next.message as ToWorker;
    if (message.type === "query" && message.name === "scene")
      post({ type: "answer", id: message.id, result: queries.scene() });
    else queueMicrotask(() => receive(message));
  }
}

parentPort?.on("message", receive);
