import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { chmodSync, existsSync, readdirSync } from "node:fs";
import { afterAll, beforeAll, expect, test, vi } from "vitest";
import { SweepFolder } from "../support/sweep";

const STUDY = { options: { chips: 50, use: [0, 2] }, vary: { rate: [1e-3, 1e-2] } };
const WAIT = { timeout: 60_000, interval: 100 };

/** Preloaded into every task. The first of an array's second tasks dies, as if pre-empted. */
const DIE_ONCE = `
if (process.env.SLURM_ARRAY_TASK_ID === "1")
  require("fs").mkdir(__dirname + "/died", (error) => error || process.kill(process.pid, "SIGKILL"));`;

let cluster;
let env;

beforeAll(async () => {
  // The cluster lives until its standard input closes.
  cluster = spawn("bash", ["test/support/with-slurm.sh", "sh", "-c", 'echo "$SLURM_CONF"; cat'], {
    stdio: ["pipe", "pipe", "inherit"],
  });
  const [line] = await Promise.race([once(cluster.stdout, "data"), once(cluster, "exit")]);
  if (cluster.exitCode !== null)
    throw new Error("This needs root, and Debian's slurmctld, slurmd, slurm-client and munge.");
  env = { SLURM_CONF: String(line).trim() };
});

afterAll(async () => {
  cluster.stdin.end();
  if (cluster.exitCode === null) await once(cluster, "exit");
});

const slurm = (command, ...args) =>
  execFileSync(command, args, { env: { ...process.env, ...env }, encoding: "utf8" });
const queue = (format, ...args) =>
  slurm("squeue", "--noheader", `--format=${format}`, ...args)
    .split("\n")
    .filter(Boolean);

test("Slurm gives the same bytes, although a task dies once", async () => {
  const folder = new SweepFolder(STUDY, env);
  folder.write("die-once.cjs", DIE_ONCE);
  const preload = `--export=ALL,NODE_OPTIONS=--require=${folder.path("die-once.cjs")}`;
  const output = "it's $HOME é 20%j";
  const run = await folder.sweep(
    output,
    "--shard-chips",
    "10",
    "--slurm",
    "--",
    preload,
    "--comment=mine",
  );
  expect(run, run.stderr).toMatchObject({ status: 0, json: { shards: 10 } });
  expect(existsSync(folder.path("died"))).toBe(true);
  expect(run.stderr.match(/Retrying/g)).toHaveLength(1);
  // Two builds, five shards each in arrays of at most four, and one shard again.
  const ended = queue("%T", "--states=all", "--array");
  expect(ended.sort()).toEqual([...Array(12).fill("COMPLETED"), "FAILED"]);
  expect(new Set(queue("%k", "--states=all"))).toEqual(new Set(["mine"]));

  await folder.sweep("here");
  expect(folder.read(`${output}/results.csv`)).toBe(folder.read("here/results.csv"));
});

test("shards wait for their build, a second start adopts the jobs, and Ctrl-C cancels them", async () => {
  const folder = new SweepFolder({ ...STUDY, designs: ["counter.blif"] }, env);
  const args = ["--shard-chips", "20", "--slurm", "--", "--hold"];
  const first = folder.startSweep("out", ...args);
  await vi.waitUntil(() => queue("%F").length === 2, WAIT);
  const jobs = queue("%F", "--sort=i");
  expect(queue("%K %E", `--jobs=${jobs[1]}`)[0]).toMatch(`0-2 afterok:${jobs[0]}`);
  first.child.kill("SIGKILL");
  await first.ended;

  const other = slurm("sbatch", "--parsable", "--hold", "--wrap=true").trim();
  const second = folder.startSweep("out", ...args);
  await once(second.child.stderr, "data");
  await new Promise((resolve) => setTimeout(resolve, 1500));
  expect(queue("%F", "--sort=i")).toEqual([...jobs, other]);
  second.child.kill("SIGINT");
  expect((await second.ended).status).toBe(130);
  expect(queue("%F")).toEqual([other]);
  slurm("scancel", other);
});

test("what cannot route or keeps dying is reported, and leaves no job behind", async () => {
  const folder = new SweepFolder(
    { designs: ["crc.blif"], options: { chips: 5 }, vary: { width: [1, "auto"] } },
    env,
  );
  folder.write("die.cjs", "if (process.env.SLURM_ARRAY_TASK_ID) process.exit(9);");
  const preload = `--export=ALL,NODE_OPTIONS=--require=${folder.path("die.cjs")}`;
  const { status, json } = await folder.sweep("out", "--retries", "1", "--slurm", "--", preload);
  expect(status).toBe(1);
  expect(json.failures).toMatchObject([
    { diagnostics: expect.arrayContaining([expect.objectContaining({ code: "unroutable" })]) },
    { message: expect.stringContaining("2 attempts") },
  ]);
  expect(existsSync(json.failures[1].message.split("see ")[1])).toBe(true);
  await vi.waitUntil(() => queue("%F").length === 0, WAIT);
});

test("an option that sbatch refuses stops the sweep at once", async () => {
  const folder = new SweepFolder(STUDY, env);
  const { status, stderr } = await folder.sweep("out", "--slurm", "--", "--partition=none");
  expect([status, readdirSync(folder.path("out/builds"))]).toEqual([1, []]);
  expect(stderr).toMatch(/sbatch failed.*invalid partition/is);
});

const ONE_DESIGN = { ...STUDY, designs: ["counter.blif"] };

/** Stands for a QOS with MaxSubmitJobs=2, which would take an accounting database. */
const LIMITED_SBATCH = `#!/bin/bash
tasks=1
for option; do [[ $option =~ ^--array=0-([0-9]+) ]] && tasks=$((BASH_REMATCH[1] + 1)); done
if ((tasks + $(squeue --noheader --array | wc -l) > 2)); then
  echo "sbatch: error: QOSMaxSubmitJobPerUserLimit" >&2
  echo "sbatch: error: Batch job submission failed: Job violates accounting/QOS policy (job submit limit, user's size and/or time limits)" >&2
  exit 1
fi
PATH=\${PATH#*:} exec sbatch "$@"
`;

test("an array above the submit limit is split", async () => {
  const limited = { ...env };
  const folder = new SweepFolder(ONE_DESIGN, limited);
  folder.write("bin/sbatch", LIMITED_SBATCH);
  chmodSync(folder.path("bin/sbatch"), 0o755);
  limited.PATH = `${folder.path("bin")}:${process.env.PATH}`;
  const run = await folder.sweep("out", "--shard-chips", "10", "--slurm");
  expect(run, run.stderr).toMatchObject({ status: 0, json: { shards: 5, failures: [] } });
  expect(run.stderr).toContain("QOSMaxSubmitJobPerUserLimit");
  expect(run.stderr).not.toContain("Retrying");
});

test("a job that can never start ends the sweep with Slurm's reason", async () => {
  const folder = new SweepFolder(ONE_DESIGN, env);
  const { status, stderr } = await folder.sweep(
    "out",
    "--slurm",
    "--",
    "--partition=brief",
    "--time=60",
  );
  expect([status, stderr]).toEqual([1, expect.stringMatching(/never start .* PartitionTimeLimit/)]);
  await vi.waitUntil(() => queue("%F").length === 0, WAIT);
});

test("a sweep works from inside an array task, whatever sbatch's variables say", async () => {
  const folder = new SweepFolder(ONE_DESIGN, {
    ...env,
    ...{ SLURM_JOB_ID: "999", SLURM_ARRAY_TASK_ID: "3", SLURM_CPUS_PER_TASK: "many" },
    ...{ SBATCH_ARRAY_INX: "1-3", SBATCH_WAIT: "1", SBATCH_CLUSTERS: "other" },
  });
  const run = await folder.sweep("out", "--retries", "0", "--slurm");
  expect(run, run.stderr).toMatchObject({ status: 0, json: { failures: [] } });
  expect(run.stderr).toMatch(/SBATCH_ARRAY_INX or SBATCH_WAIT or SBATCH_CLUSTERS/);
  expect(
    readdirSync(folder.path("out/slurm")).filter((name) => name.endsWith(".log")),
  ).toHaveLength(2);
});
