import { realpathSync } from "node:fs";
import { availableParallelism } from "node:os";
import { type Command, Option } from "commander";
import { readStudy } from "../../analyses/studies";
import { sum } from "../../base/arrays";
import { UsageError, valueOrThrow } from "../../base/diagnostic";
import { Cancelled } from "../../base/progress";
import { count } from "../../base/wording";
import { LIMITS } from "../../formats/limits";
import type { Study } from "../../formats/study/study";
import { quoted } from "../../formats/suggest";
import { installed } from "../../runtime/host/installed";
import { findDesigns, type NamedDesign } from "../../runtime/sweep/designs";
import { Ledger, type SweepProgress } from "../../runtime/sweep/ledger";
import { runLocally } from "../../runtime/sweep/local";
import { Outputs } from "../../runtime/sweep/outputs";
import { type Failure, type Plan, planSweep, runTitle } from "../../runtime/sweep/plan";
import { gatherResults } from "../../runtime/sweep/results";
import { SlurmError } from "../../runtime/sweep/slurm/commands";
import { runJobTask } from "../../runtime/sweep/slurm/job-file";
import { isReservedOption } from "../../runtime/sweep/slurm/reserved";
import { runOnSlurm } from "../../runtime/sweep/slurm/run";
import { Store } from "../../runtime/sweep/store";
import { withExamples } from "../help";
import { addRunOptions, type CommonFlags, EXIT, settingParser, wholeNumber } from "../options";
import { Session } from "../session";
import { note, progressBar } from "../terminal";

const TASK_COMMAND = "sweep-task";
const INTERRUPTED = 130;
/** Between lines of progress in a log. */
const LOG_INTERVAL_MS = 10_000;

interface Flags extends CommonFlags {
  readonly output: string;
  readonly designs?: string;
  readonly only?: string;
  readonly shardChips?: number;
  readonly dryRun?: boolean;
  readonly slurm?: boolean;
  readonly retries: number;
}

export function addSweep(program: Command): void {
  const retries = new Option("--retries <n>", "How often Slurm gets a failed task again");
  const command = program
    .command("sweep")
    .description("Run a study over many designs and flags, here or on a Slurm cluster")
    .argument("<study>", "A study file")
    .argument("[sbatch...]", "After --, options for every sbatch")
    .requiredOption("-o, --output <folder>", "Where results go; a sweep resumes from what is there")
    .option("--designs <folder>", "Where the study's designs are (default: beside the study)")
    .option("--only <name,name…>", "Run just these of the study's designs")
    .option("--chips <n>", "How many chips, in place of the study's", settingParser("chips"))
    .option("--shard-chips <n>", "Chips in one shard", wholeNumber(1, LIMITS.chips))
    .option("--dry-run", "Check the study and count its work, but do none")
    .option("--slurm", "Run builds and shards as Slurm jobs")
    .addOption(retries.argParser(wholeNumber(0, 100)).default(2));
  withExamples(addRunOptions(command), [
    [
      "Every netlist beside the study, on this machine",
      "cya sweep yield.study.json -o out --chips 100",
    ],
    [
      "On a cluster, with all the study's chips",
      "cya sweep yield.study.json -o out --slurm -- --partition=short --mem=4G",
    ],
  ]).action(sweep);

  addRunOptions(program.command(TASK_COMMAND, { hidden: true }).argument("<job>")).action(
    async (job: string, flags: CommonFlags) => {
      const { SLURM_ARRAY_TASK_ID: index = 0, SLURM_CPUS_PER_TASK: cpus = 1 } = process.env;
      const { context } = new Session({ ...flags, jobs: flags.jobs ?? Number(cpus) });
      if (!(await runJobTask(job, Number(index), context))) process.exitCode = EXIT.badInput;
    },
  );
}

async function sweep(path: string, sbatch: string[], flags: Flags): Promise<void> {
  checkSbatchOptions(sbatch, flags);
  const session = new Session(flags);
  const { files } = session;
  const study = valueOrThrow(readStudy(valueOrThrow(files.text(path))));
  const plan = planSweep(study, chosenDesigns(study, flags), flags, files);
  const builds = plan.groups.filter(({ build }) => build).length;
  const shards = sum(plan.groups.map((group) => group.shards.size));
  const size = `${builds > 0 ? `${count(builds, "bitstream")} and ` : ""}${count(shards, "shard")}`;
  if (flags.dryRun) {
    reportFailures(plan.failures);
    return session.show({ builds, shards, failures: plan.failures }, () => `This takes ${size}.`);
  }

  const outputs = new Outputs(flags.output, files);
  outputs.prepare();
  const store = new Store(realpathSync(flags.output));
  store.create();
  const ledger = new Ledger(plan.groups, store);
  const before = ledger.progress();
  const resumed = { builds: before.builds.done, shards: before.shards.done };
  const done = `${builds > 0 ? `${resumed.builds} and ` : ""}${resumed.shards}`;
  note(`${size}${resumed.builds + resumed.shards > 0 ? `, of which ${done} are done` : ""}.`);
  if (!(await runTasks(plan, ledger, sbatch, flags))) return;

  const results = await gatherResults(plan, ledger, session.context);
  const plots = outputs.write(plan, results);
  const { rows, failures } = results;
  reportFailures(failures);
  session.show(
    { ...outputs.paths, plots, rows: rows.length, builds, shards, resumed, failures },
    ({ results, report }) =>
      `Wrote ${count(rows.length, "row")} to ${results}, and ${count(plots.length, "plot")}. Open ${report}`,
  );
}

function checkSbatchOptions(sbatch: readonly string[], { slurm }: Flags): void {
  if (sbatch.length > 0 && !(slurm && sbatch[0].startsWith("-")))
    throw new UsageError(`Unexpected ${quoted(sbatch[0])}. Options for sbatch follow --slurm --.`);
  const taken = sbatch.find(isReservedOption);
  if (taken) throw new UsageError(`A sweep cannot follow its jobs with sbatch's ${quoted(taken)}.`);
}

function chosenDesigns(study: Study, flags: Flags): NamedDesign[] {
  const designs = findDesigns(study, flags.designs);
  const names = designs.map(({ name }) => name);
  const chosen = flags.only?.split(",") ?? names;
  const unknown = chosen.find((name) => !names.includes(name));
  if (unknown !== undefined)
    throw new UsageError(`The study has no design ${quoted(unknown)}, only ${names.join(", ")}.`);
  return designs.filter(({ name }) => chosen.includes(name));
}

/** Returns false if the sweep was cut short. */
async function runTasks(
  { study: { running } }: Plan,
  ledger: Ledger,
  sbatch: readonly string[],
  flags: Flags,
): Promise<boolean> {
  const onProgress = progressReporter(ledger);
  const cache = flags.cache && !running.noCache;
  if (!flags.slurm) {
    const jobs = flags.jobs ?? running.jobs ?? availableParallelism();
    await runLocally(ledger, { jobs, cache }, onProgress);
    return true;
  }
  const stop = new AbortController();
  const abort = (): void => stop.abort();
  process.on("SIGINT", abort).on("SIGTERM", abort);
  const command = [
    process.execPath,
    installed("dist", "cli.js"),
    TASK_COMMAND,
    ...(cache ? [] : ["--no-cache"]),
  ];
  try {
    const { retries } = flags;
    await runOnSlurm(ledger, { sbatch, retries, command, signal: stop.signal, note }, onProgress);
    return true;
  } catch (error) {
    if (error instanceof SlurmError) note(`error: ${error.message}`);
    else if (error instanceof Cancelled) note("The jobs are cancelled. The same command resumes.");
    else throw error;
    process.exitCode = stop.signal.aborted ? INTERRUPTED : EXIT.badInput;
    return false;
  } finally {
    process.off("SIGINT", abort).off("SIGTERM", abort);
  }
}

function progressReporter(ledger: Ledger): () => void {
  let last = { at: -Infinity, done: 0 };
  const report = (): void => {
    const progress = ledger.progress();
    const done = progress.builds.done + progress.shards.done;
    if (process.stderr.isTTY) progressBar.show(describeProgress(progress), progress.fraction);
    else if (progress.secondsLeft && done > last.done && Date.now() - last.at > LOG_INTERVAL_MS) {
      note(describeProgress(progress));
      last = { at: Date.now(), done };
    }
  };
  report();
  return report;
}

function describeProgress({ builds, shards, phase, secondsLeft }: SweepProgress): string {
  const done = `${builds.done}/${builds.total} built, ${shards.done}/${shards.total} shards`;
  if (secondsLeft === undefined) return done;
  const time =
    secondsLeft < 100
      ? `${Math.ceil(secondsLeft)} s`
      : secondsLeft < 6000
        ? `${Math.round(secondsLeft / 60)} min`
        : `${(secondsLeft / 3600).toFixed(1)} h`;
  return `${done}, about ${time} left${phase === "build" ? " to build" : ""}`;
}

function reportFailures(failures: readonly Failure[]): void {
  for (const failure of failures) note(`${runTitle(failure)} failed: ${failure.message}`);
  if (failures.length > 0) process.exitCode = EXIT.badInput;
}
