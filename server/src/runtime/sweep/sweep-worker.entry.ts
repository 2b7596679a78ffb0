import { parentPort, workerData } from "node:worker_threads";
import { DiskCache, NO_CACHE } from "../host/cache";
import type { Order } from "./local";
import { Store } from "./store";
import { TaskRunner } from "./tasks";

const runner = new TaskRunner(new Store(workerData));

// A task that throws ends this thread, and the sweep hears of it as the thread's error.
parentPort?.on("message", async ({ task, jobs, cache }: Order) => {
  await runner.run(task, { jobs, cache: cache ? new DiskCache() : NO_CACHE, progress: () => {} });
  parentPort?.postMessage("done");
});
