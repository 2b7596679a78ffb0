/** Which of a plan's tasks are done, and how long the rest will take. */
import { sum } from "../base/arrays";
import type { Lane } from "./plan";
import type { Store } from "./store";
import type { Task } from "./tasks";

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
  private readonly pending = new Map<Lane, Set<Task>>();
  private readonly finished = { build: 0, shard: 0 };
  private clock?: { readonly phase: Task["kind"]; readonly since: number; readonly work: number };

  constructor(
    readonly lanes: readonly Lane[],
    readonly store: Store,
  ) {
    for (const lane of lanes) {
      this.pending.set(lane, new Set([lane.build, ...lane.shards.values()]));
      for (const task of this.tasksLeft(lane)) this.check(lane, task);
    }
  }

  /** The build comes first, if it is among them. */
  tasksLeft(lane: Lane): ReadonlySet<Task> {
    return this.pending.get(lane) ?? new Set();
  }

  /** Takes a task as done if the store holds its result. */
  check(lane: Lane, task: Task): boolean {
    const record = task.kind === "build" ? this.store.build(task.id) : this.store.shard(task.id);
    if (!record) return false;
    this.finished[task.kind]++;
    this.strike(lane, task, "diagnostics" in record);
    return true;
  }

  giveUp(lane: Lane, task: Task, reason: string): void {
    this.faults.set(task.id, reason);
    this.strike(lane, task, task.kind === "build");
  }

  progress(now = performance.now()): SweepProgress {
    const left = this.lanes.map((lane) => {
      const tasks = this.tasksLeft(lane);
      const build = Number(tasks.has(lane.build));
      return { size: lane.size, build, shard: tasks.size - build };
    });
    const countOf = (kind: Task["kind"]): Count => ({
      done: this.finished[kind],
      total: this.finished[kind] + sum(left.map((lane) => lane[kind])),
    });
    const [builds, shards] = [countOf("build"), countOf("shard")];
    const phase = builds.done < builds.total ? "build" : "shard";
    const work = sum(left.map((lane) => lane.size * lane[phase]));
    if (this.clock?.phase !== phase) this.clock = { phase, since: now, work };
    const done = this.clock.work - work;
    const secondsLeft = done > 0 ? ((now - this.clock.since) * work) / done / 1000 : undefined;
    return { builds, shards, phase, fraction: done / (this.clock.work || 1), secondsLeft };
  }

  private strike(lane: Lane, task: Task, endsLane: boolean): void {
    if (endsLane) this.pending.get(lane)?.clear();
    else this.pending.get(lane)?.delete(task);
  }
}
