/** Slurm's own commands. No shell stands between them and their arguments. */
import { execFile } from "node:child_process";
import { slurmEnvironment } from "./reserved";

/** Slurm's default limit, and as many tasks as one job file should hold. */
const LARGEST_ARRAY = 1000;

export class SlurmError extends Error {}

function call(command: string, args: readonly string[], input = ""): Promise<string> {
  const env = slurmEnvironment(process.env);
  return new Promise((resolve, reject) => {
    const child = execFile(command, args, { env, maxBuffer: Infinity }, (error, output, errors) => {
      if (!error) return resolve(output);
      const cause = error.code === "ENOENT" ? "it is not on the PATH" : errors.trim();
      reject(new SlurmError(`Slurm's ${command} failed: ${cause || error.message}`));
    });
    // A command that refuses its options does not read on; its exit status tells why.
    child.stdin?.on("error", () => {}).end(input);
  });
}

/** The most tasks in one array, by `scontrol show config`; 0 if arrays are turned off. */
export function arrayLimitIn(config: string): number {
  const limits = [/^MaxArraySize\s*=\s*(\d+)/m, /\bmax_array_tasks=(\d+)/].map((pattern) =>
    Number(pattern.exec(config)?.[1] ?? LARGEST_ARRAY),
  );
  return Math.min(LARGEST_ARRAY, ...limits);
}

export async function arrayLimit(): Promise<number> {
  return arrayLimitIn(await call("scontrol", ["show", "config"]));
}

/** Returns the job's id. */
export async function submit(
  options: readonly string[],
  command: readonly string[],
): Promise<string> {
  const output = await call("sbatch", ["--parsable", ...options], jobScript(command));
  const id = /^(\d+)(;.*)?$/m.exec(output)?.[1];
  if (id === undefined) throw new SlurmError(`Slurm's sbatch gave no job id: ${output.trim()}`);
  return id;
}

export function jobScript(command: readonly string[]): string {
  const words = command.map((word) => `'${word.replaceAll("'", "'\\''")}'`);
  return `#!/bin/sh\nexec ${words.join(" ")}\n`;
}

export interface QueuedJob {
  readonly id: string;
  readonly name: string;
  /** Why it has not started. */
  readonly reason: string;
}

/** The user's jobs that have not ended yet. */
export async function queuedJobs(): Promise<QueuedJob[]> {
  const output = await call("squeue", ["--me", "--all", "--noheader", "--format=%F|%r|%j"]);
  return [...output.matchAll(/^(\d+)\|([^|]*)\|(.*)$/gm)].map(([, id, reason, name]) => ({
    id,
    name,
    reason,
  }));
}

export async function cancel(ids: readonly string[]): Promise<void> {
  if (ids.length > 0) await call("scancel", ["--quiet", ...new Set(ids)]);
}
