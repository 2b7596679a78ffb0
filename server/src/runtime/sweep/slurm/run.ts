/**
 * Runs a sweep's tasks as Slurm jobs: one for each build, and arrays of shards that wait for it.
 *
 * Only the store says what is done, and only the queue what is under way. Jobs are named after
 * their folder and bitstream, so a sweep that is started again finds those of the one before.
 */
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { Cancelled } from "../../../base/progress";
import { count } from "../../../base/wording";
import { Files } from "../../host/files";
import type { Ledger } from "../ledger";
import type { TaskGroup } from "../plan";
import { idOf, type Task } from "../tasks";
import { arrayLimit, cancel, type QueuedJob, queuedJobs, SlurmError, submit } from "./commands";
import { JOB_FOLDER, writeJobFile } from "./job-file";
import { canNeverStart, isQueueFull, mayBeTooMany, needsSomebody } from "./reasons";
import { reservedVariables } from "./reserved";

/** Polling slows as a sweep goes on, to spare the controller. */
const POLL_MS = { least: 1000, most: 30_000, shareOfElapsed: 0.05 };
/** So many refusals in a row, with no job of ours in the queue to explain them, end the sweep. */
const REFUSALS = 5;

export interface SlurmOptions {
  /** The user's own, for every job. */
  readonly sbatch: readonly string[];
  readonly retries: number;
  /** Runs one task, given a job file. */
  readonly command: readonly string[];
  /** Cancels the jobs. */
  readonly signal: AbortSignal;
  note(text: string): void;
}

export async function runOnSlurm(
  ledger: Ledger,
  options: SlurmOptions,
  onProgress: () => void,
): Promise<void> {
  new Files().makeFolder(join(ledger.store.folder, JOB_FOLDER));
  const ignored = reservedVariables(process.env);
  if (ignored.length > 0)
    options.note(
      `A sweep cannot follow its jobs with ${ignored.join(" or ")}, and leaves that out.`,
    );
  const jobs = new Jobs(ledger, options, await arrayLimit());
  const { signal } = options;
  const started = performance.now();
  while (!signal.aborted && (await jobs.poll())) {
    onProgress();
    const pause = POLL_MS.least + POLL_MS.shareOfElapsed * (performance.now() - started);
    await setTimeout(Math.min(pause, POLL_MS.most), undefined, { signal }).catch(() => {});
  }
  if (!signal.aborted) return;
  await jobs.cancel();
  throw new Cancelled();
}

class Jobs {
  /** By task: how often it was submitted, and where its last log is. */
  private readonly attempts = new Map<Task, { readonly count: number; readonly log: string }>();
  /** The groups that had a job in the queue at the last poll. */
  private readonly busy = new Set<TaskGroup>();
  private refusals = 0;
  private lastRefusal?: string;
  /** The user's jobs at the last poll, those of other programs among them. */
  private queue: readonly QueuedJob[] = [];
  private readonly reasonsNoted = new Set<string>();
  /** The most tasks to offer in the next array. */
  private arraySize: number;

  constructor(
    private readonly ledger: Ledger,
    private readonly options: SlurmOptions,
    private readonly arrayLimit: number,
  ) {
    this.arraySize = Math.max(1, arrayLimit);
  }

  /** Returns whether any task is left. */
  async poll(): Promise<boolean> {
    const before = this.queue;
    try {
      await this.advance();
      this.refusals = 0;
    } catch (error) {
      if (!(error instanceof SlurmError)) throw error;
      if (!this.options.signal.aborted) this.throwUnlessPassing(error);
    }
    await this.heedReasons(before);
    return this.ledger.groups.some((group) => this.ledger.tasksLeft(group).size > 0);
  }

  async cancel(): Promise<void> {
    await cancel(this.ownAmong(await queuedJobs()).map(({ id }) => id));
  }

  private ownAmong(jobs: readonly QueuedJob[]): QueuedJob[] {
    const names = new Set(this.ledger.groups.map((group) => this.nameOf(group)));
    return jobs.filter(({ name }) => names.has(name));
  }

  /** All jobs ask for the same, so one that can never start ends the sweep. It must say so twice. */
  private async heedReasons(before: readonly QueuedJob[]): Promise<void> {
    for (const { id, reason } of this.ownAmong(this.queue)) {
      if (canNeverStart(reason) && before.some((job) => job.id === id && job.reason === reason)) {
        await this.cancel();
        throw new SlurmError(
          `Slurm can never start job ${id}, for the reason ${reason}, so the jobs are cancelled. Change the options after --, and run the same command again.`,
        );
      }
      if (!needsSomebody(reason) || this.reasonsNoted.has(reason)) continue;
      this.reasonsNoted.add(reason);
      this.options.note(`Job ${id} is waiting, for the reason ${reason}.`);
    }
  }

  /** A full queue empties and a busy controller recovers, but a wrong option stays wrong. */
  private throwUnlessPassing(error: SlurmError): void {
    const hasCause = this.busy.size > 0 || (isQueueFull(error.message) && this.queue.length > 0);
    if (!hasCause && (this.attempts.size === 0 || ++this.refusals >= REFUSALS)) throw error;
    if (error.message !== this.lastRefusal) this.options.note(`${error.message}\nWill try again.`);
    this.lastRefusal = error.message;
  }

  private async advance(): Promise<void> {
    const { ledger, busy } = this;
    this.queue = await queuedJobs();
    const queued = new Set(this.queue.map(({ name }) => name));
    const listed = ledger.store.listed();
    const free = ledger.groups.filter((group) => {
      for (const task of ledger.tasksLeft(group))
        if (listed.has(task.id) && !ledger.check(group, task)) ledger.store.discard(task.id);
      // A group rests for one poll after its jobs end, since a shared disk may show files late.
      const wasBusy = busy.delete(group);
      if (queued.has(this.nameOf(group))) busy.add(group);
      return !wasBusy && !busy.has(group);
    });
    for (const group of free) await this.submitGroup(group);
  }

  private nameOf(group: TaskGroup): string {
    return `cya-${idOf(this.ledger.store.folder, group.id).slice(0, 12)}`;
  }

  private async submitGroup(group: TaskGroup): Promise<void> {
    const left = this.ledger.tasksLeft(group);
    const waits: string[] = [];
    const build = this.ledger.buildLeft(group);
    if (build) {
      // Shards that waited for a build in vain have not had their turn.
      for (const shard of group.shards.values()) this.attempts.delete(shard);
      if (!this.mayRun(group, build)) return;
      const job = await this.submitJob(group, [build], []);
      waits.push(`--dependency=afterok:${job}`, "--kill-on-invalid-dep=yes");
    }
    const shards = [...left].filter((task) => task.kind === "shard" && this.mayRun(group, task));
    while (shards.length > 0 && !this.options.signal.aborted)
      shards.splice(0, await this.submitSome(group, shards, waits));
  }

  /** A submit limit counts each task of an array, so a refused array is halved. Returns its size. */
  private async submitSome(
    group: TaskGroup,
    shards: Task[],
    waits: readonly string[],
  ): Promise<number> {
    for (;;) {
      const tasks = shards.slice(0, this.arraySize);
      try {
        await this.submitJob(group, tasks, waits);
        this.arraySize = Math.max(1, Math.min(this.arrayLimit, 2 * this.arraySize));
        return tasks.length;
      } catch (error) {
        if (!(error instanceof SlurmError && mayBeTooMany(error.message) && tasks.length > 1))
          throw error;
        this.arraySize = tasks.length >> 1;
      }
    }
  }

  private mayRun(group: TaskGroup, task: Task): boolean {
    const last = this.attempts.get(task);
    if (!last || last.count <= this.options.retries) return true;
    const reason = `A ${task.kind} did not finish in ${count(last.count, "attempt")}; see ${last.log}`;
    this.ledger.giveUp(group, task, reason);
    return false;
  }

  private async submitJob(
    group: TaskGroup,
    tasks: Task[],
    waits: readonly string[],
  ): Promise<string> {
    const { store } = this.ledger;
    const isArray = tasks[0].kind === "shard" && this.arrayLimit > 0;
    const logOf = (job: string, index: string | number): string =>
      join(JOB_FOLDER, isArray ? `${job}_${index}.log` : `${job}.log`);
    const options = [
      `--output=${join(store.folder.replaceAll("%", "%%"), logOf(isArray ? "%A" : "%j", "%a"))}`,
      ...this.options.sbatch,
      `--job-name=${this.nameOf(group)}`,
      ...(isArray ? [`--array=0-${tasks.length - 1}`] : []),
      ...waits,
    ];
    const job = await submit(options, [...this.options.command, writeJobFile(store, tasks)]);
    this.busy.add(group);
    tasks.forEach((task, index) => {
      const last = this.attempts.get(task);
      if (last) this.options.note(`Retrying a ${task.kind} that did not finish; see ${last.log}`);
      const count = (last?.count ?? 0) + 1;
      this.attempts.set(task, { count, log: join(store.folder, logOf(job, index)) });
    });
    return job;
  }
}
