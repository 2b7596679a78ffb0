/** The tasks of one Slurm job, as the submitting side writes them and a node runs them. */
import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import type { Context } from "../../host/context";
import { Files } from "../../host/files";
import { Store } from "../store";
import { idOf, type Task, TaskRunner } from "../tasks";

export const JOB_FOLDER = "slurm";

interface JobFile {
  /** Stands for the release that wrote the file. No other may run it. */
  readonly program: string;
  readonly tasks: readonly Task[];
}

export function writeJobFile({ folder }: Store, tasks: readonly Task[]): string {
  const path = join(folder, JOB_FOLDER, `${idOf(tasks)}.json`);
  new Files().write(path, JSON.stringify({ program: idOf(), tasks } satisfies JobFile));
  return path;
}

/** Returns false for a design that does not build, so that Slurm drops the shards that wait. */
export async function runJobTask(path: string, index: number, context: Context): Promise<boolean> {
  const { program, tasks }: JobFile = JSON.parse(readFileSync(path, "utf8"));
  if (program !== idOf()) throw new Error("cya has been replaced since this job was submitted.");
  const store = new Store(dirname(dirname(path)));
  const task = tasks[index];
  const result = (): object | undefined =>
    task.kind === "build" ? store.build(task.id) : store.shard(task.id);
  if (!result()) await new TaskRunner(store).run(task, context);
  return !("diagnostics" in (result() ?? {}));
}
