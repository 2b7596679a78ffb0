/** Which of a plan's tasks are done, and how long the rest will take. */
import { sum } from "../../base/arrays";
import type { TaskGroup } from "./plan";
import type { Store } from "./store";
import type { BuildTask, Task } from "./tasks";

export interface Count {
  done: number;
  total: number;
}

export interface SweepProgress {
  readonly builds: Count;
  readonly shards: Count;
  /** Builds and shards take unlike times, so the estimate is for one kind at a time. */
  readonly phase: Task["kind"];
  readonly fraction: number;
  readonly secondsLeft?: number;
}

export class Ledger {
  /** Why a task was given up, by its id. */
  readonly faults = new Map<string, string>();
  private readonly pending = new Map<TaskGroup, Set<Task>>();
  private readonly finished = { build: 0, shard: 0 };
  private clock?: { readonly phase: Task["kind"]; readonly since: number; readonly work: number };

  constructor(
    readonly groups: readonly TaskGroup[],
    readonly store: Store,
  ) {
    for (const group of groups) {
      this.pending.set(group, new Set([group.build ?? [], [...group.shards.values()]].flat()));
      for (const task of this.tasksLeft(group)) this.check(group, task);
    }
  }

  /** The build comes first, if it is among them. */
  tasksLeft(group: TaskGroup): ReadonlySet<Task> {
    return this.pending.get(group) ?? new Set();
  }

  buildLeft(group: TaskGroup): BuildTask | undefined {
    return group.build && this.tasksLeft(group).has(group.build) ? group.build : undefined;
  }

  /** Takes a task as done if the store holds its result. */
  check(group: TaskGroup, task: Task): boolean {
    const record = task.kind === "build" ? this.store.build(task.id) : this.store.shard(task.id);
    if (!record) return false;
    this.finished[task.kind]++;
    this.strike(group, task, "diagnostics" in record);
    return true;
  }

  giveUp(group: TaskGroup, task: Task, reason: string): void {
    this.faults.set(task.id, reason);
    this.strike(group, task, task.kind === "build");
  }

  progress(now = performance.now()): SweepProgress {
    const left = this.groups.map((group) => {
      const tasks = this.tasksLeft(group);
      const build = Number(this.buildLeft(group) !== undefined);
      return { size: group.size, build, shard: tasks.size - build };
    });
    const countOf = (kind: Task["kind"]): Count => ({
      done: this.finished[kind],
      total: this.finished[kind] + sum(left.map((group) => group[kind])),
    });
    const [builds, shards] = [countOf("build"), countOf("shard")];
    const phase = builds.done < builds.total ? "build" : "shard";
    const work = sum(left.map((group) => group.size * group[phase]));
    if (this.clock?.phase !== phase) this.clock = { phase, since: now, work };
    const done = this.clock.work - work;
    const secondsLeft = done > 0 ? ((now - this.clock.since) * work) / done / 1000 : undefined;
    return { builds, shards, phase, fraction: done / (this.clock.work || 1), secondsLeft };
  }

  private strike(group: TaskGroup, task: Task, endsGroup: boolean): void {
    if (endsGroup) this.pending.get(group)?.clear();
    else this.pending.get(group)?.delete(task);
  }
}
