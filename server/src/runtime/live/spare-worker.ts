/** A worker takes as long to load as the server itself, so that of the first design starts beside it. */
import { Worker } from "node:worker_threads";
import { sharedArray } from "../../base/arrays";
import { installed } from "../host/installed";

export const LIVE_WORKER = installed("dist", "live-worker.js");

export interface SpareWorker {
  readonly worker: Worker;
  /** The number of the revision that is wanted, which the worker was given. */
  readonly latest: Int32Array;
}

let spare: SpareWorker | undefined;

export function startSpareWorker(): void {
  const latest = sharedArray(Int32Array, 1);
  const worker = new Worker(LIVE_WORKER, { workerData: latest });
  // If it fails, the first design starts its own and reports why.
  const drop = (): void => (spare = undefined);
  spare = { worker: worker.on("error", drop).on("exit", drop), latest };
  worker.unref();
}

export function takeSpareWorker(): SpareWorker | undefined {
  const taken = spare;
  spare = undefined;
  return taken;
}
