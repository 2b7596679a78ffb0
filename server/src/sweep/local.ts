/** Runs a sweep's tasks on this machine's threads. */
import { once } from "node:events";
import { join } from "node:path";
import { Worker } from "node:worker_threads";
import { sum } from "../base/arrays";
import type { Ledger } from "./ledger";
import type { Lane } from "./plan";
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
  const hire = (): Worker =>
    new Worker(join(__dirname, "sweep-worker.js"), { workerData: ledger.store.folder });

  const run = async (lane: Lane, task: Task): Promise<void> => {
    const worker = idle.pop() ?? hire();
    // With fewer tasks than threads, each task gets several.
    const share = Math.floor(jobs / parallelTasks(ledger));
    try {
      worker.postMessage({ task, cache, jobs: Math.max(1, share) } satisfies Order);
      await once(worker, "message");
      idle.push(worker);
      if (!ledger.check(lane, task)) throw new Error("Its result could not be read back.");
    } catch (error) {
      ledger.giveUp(lane, task, (error as Error).message);
    }
    running.delete(task);
    onProgress();
  };

  for (;;) {
    for (const [lane, task] of readyTasks(ledger)) {
      if (running.size >= jobs) break;
      if (!running.has(task)) running.set(task, run(lane, task));
    }
    if (running.size === 0) break;
    await Promise.race(running.values());
  }
  await Promise.all(idle.map((worker) => worker.terminate()));
}

/** Every build, then the shards of those that are built. */
function* readyTasks(ledger: Ledger): Generator<[Lane, Task]> {
  const isBuilt = (lane: Lane): boolean => !ledger.tasksLeft(lane).has(lane.build);
  for (const lane of ledger.lanes) if (!isBuilt(lane)) yield [lane, lane.build];
  for (const lane of ledger.lanes.filter(isBuilt))
    for (const task of ledger.tasksLeft(lane)) yield [lane, task];
}

function parallelTasks(ledger: Ledger): number {
  return sum(
    ledger.lanes.map((lane) => {
      const tasks = ledger.tasksLeft(lane);
      return tasks.has(lane.build) ? 1 : tasks.size;
    }),
  );
}
