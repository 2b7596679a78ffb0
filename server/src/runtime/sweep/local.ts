/** Runs a sweep's tasks on this machine's threads. */
import { once } from "node:events";
import { Worker } from "node:worker_threads";
import { sum } from "../../base/arrays";
import { installed } from "../host/installed";
import type { Ledger } from "./ledger";
import type { TaskGroup } from "./plan";
import type { Task } from "./tasks";

export interface LocalOptions {
  readonly jobs: number;
  readonly cache: boolean;
}

export interface Order extends LocalOptions {
  readonly task: Task;
}

export async function runLocally(
  ledger: Ledger,
  { jobs, cache }: LocalOptions,
  onProgress: () => void,
): Promise<void> {
  const idle: Worker[] = [];
  const running = new Map<Task, Promise<void>>();
  const startWorker = (): Worker =>
    new Worker(installed("dist", "sweep-worker.js"), { workerData: ledger.store.folder });

  const run = async (group: TaskGroup, task: Task): Promise<void> => {
    const worker = idle.pop() ?? startWorker();
    // With fewer tasks than threads, each task gets several.
    const share = Math.floor(jobs / parallelTasks(ledger));
    try {
      worker.postMessage({ task, cache, jobs: Math.max(1, share) } satisfies Order);
      await once(worker, "message");
      idle.push(worker);
      if (!ledger.check(group, task)) throw new Error("Its result could not be read back.");
    } catch (error) {
      ledger.giveUp(group, task, (error as Error).message);
    }
    running.delete(task);
    onProgress();
  };

  for (;;) {
    for (const [group, task] of readyTasks(ledger)) {
      if (running.size >= jobs) break;
      if (!running.has(task)) running.set(task, run(group, task));
    }
    if (running.size === 0) break;
    await Promise.race(running.values());
  }
  await Promise.all(idle.map((worker) => worker.terminate()));
}

/** Every build, then the shards of those that are built. */
function* readyTasks(ledger: Ledger): Generator<[TaskGroup, Task]> {
  for (const group of ledger.groups) {
    const build = ledger.buildLeft(group);
    if (build) yield [group, build];
  }
  for (const group of ledger.groups.filter((group) => !ledger.buildLeft(group)))
    for (const task of ledger.tasksLeft(group)) yield [group, task];
}

function parallelTasks(ledger: Ledger): number {
  return sum(
    ledger.groups.map((group) => (ledger.buildLeft(group) ? 1 : ledger.tasksLeft(group).size)),
  );
}
