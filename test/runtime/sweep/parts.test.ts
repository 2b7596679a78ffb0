import { execFileSync } from "node:child_process";
import { resolve } from "node:path";
import { expect, test } from "vitest";
import { SETTINGS } from "../../../server/src/formats/project/settings";
import { withPathsBeside } from "../../../server/src/runtime/run/options";
import { figuresOf } from "../../../server/src/runtime/sweep/figures";
import { Ledger } from "../../../server/src/runtime/sweep/ledger";
import { arrayLimitIn, jobScript } from "../../../server/src/runtime/sweep/slurm/commands";
import { canNeverStart } from "../../../server/src/runtime/sweep/slurm/reasons";
import {
  isReservedOption,
  slurmEnvironment,
} from "../../../server/src/runtime/sweep/slurm/reserved";
import { joinRows } from "../../../server/src/runtime/sweep/table";

test("a job script hands over its words unchanged", () => {
  const words = ["a b", "it's", "$HOME `x`", "new\nline", "#SBATCH \\"];
  const script = jobScript([
    process.execPath,
    "-p",
    "JSON.stringify(process.argv.slice(1))",
    ...words,
  ]);
  expect(JSON.parse(execFileSync("sh", { input: script, encoding: "utf8" }))).toEqual(words);
});

test.each([
  ["MaxArraySize            = 4\n", 4],
  ["MaxArraySize            = 0\n", 0],
  ["MaxArraySize            = 100001\n", 1000],
  ["MaxArraySize = 1001\nSchedulerParameters = defer,max_array_tasks=50\n", 50],
])("the array limit of %j is %i", (config, limit) => expect(arrayLimitIn(config)).toBe(limit));

test("sbatch's reserved options are known however they are spelled", () => {
  const reserved = [
    "--array=1-2",
    "--arr=1",
    "--dep",
    "--job=x",
    "--wait",
    "--cluster=b",
    "-a1",
    "-HW",
  ];
  const free = [
    "--account=a",
    "--wait-all-nodes=1",
    "--cluster-constraint=x",
    "-Aa",
    "-pdebug",
    "-H",
    "add",
  ];
  expect([...reserved, ...free].filter(isReservedOption)).toEqual(reserved);
});

test("a job's own variables do not reach the jobs that it submits", () => {
  const kept = { SLURM_CONF: "a", SBATCH_PARTITION: "b", PATH: "c" };
  const inJob = { SLURM_JOB_ID: "1", SLURM_ARRAY_TASK_ID: "2", SLURM_MEM_PER_CPU: "3" };
  expect(slurmEnvironment({ ...kept, ...inJob, SBATCH_WAIT: "1", SQUEUE_USERS: "x" })).toEqual(
    kept,
  );
  expect(slurmEnvironment({ SLURM_HINT: "nomultithread" })).toEqual({
    SLURM_HINT: "nomultithread",
  });
});

test("a limit on one job is final, and a limit on all of a user's jobs is not", () => {
  const final = [
    "PartitionTimeLimit",
    "QOSMaxWallDurationPerJobLimit",
    "AssocMaxMemPerNode",
    "QOSMinGRES",
  ];
  const passing = [
    "Priority",
    "Resources",
    "QOSMaxJobsPerUserLimit",
    "AssocGrpCpuLimit",
    "PartitionDown",
  ];
  expect([...final, ...passing].filter(canNeverStart)).toEqual(final);
});

test("the time left weighs each task by the size of its design", () => {
  const group = (id, size) => ({ build: { kind: "build", id }, shards: new Map(), size });
  const groups = [group("large", 300), group("small", 100)];
  const built = new Map();
  const ledger = new Ledger(groups, { build: (id) => built.get(id) });
  expect(ledger.progress(0).secondsLeft).toBeUndefined();
  built.set("small", { summary: {} });
  ledger.check(groups[1], groups[1].build);
  expect(ledger.progress(10_000)).toMatchObject({ builds: { done: 1, total: 2 }, secondsLeft: 30 });
});

const MEASURE = { column: "yield", title: "Yield", scale: "percent" } as const;
const plotsOf = (rows, ...dimensions) =>
  figuresOf({ rows, dimensions, failures: [], plots: [] }, { measure: MEASURE }).map(
    ({ plot }) => plot,
  );

test("the mean over designs leaves out points that some design lacks", () => {
  const [mean, ...own] = plotsOf(
    [
      { design: "a", rate: 0.1, yield: 0.9 },
      { design: "a", rate: 0.2, yield: 0.5 },
      { design: "b", rate: 0.1, yield: 0.4 },
    ],
    "rate",
  );
  expect(mean.series[0].points).toEqual([{ x: 0.1, y: expect.closeTo(0.6) }]);
  expect(own.map(({ title }) => title)).toEqual(["a", "b"]);
});

test("percentages make an axis, and names make bars", () => {
  const rows = (column, values) =>
    values.map((value) => ({ design: "a", [column]: value, yield: 1 }));
  const [curve] = plotsOf(rows("reserved", ["10%", "25%"]), "rate", "reserved");
  expect(curve.series[0].points.map(({ x }) => x)).toEqual([10, 25]);
  expect(plotsOf(rows("seed", [1, 2]), "seed")[0].x.categories).toEqual(["seed 1", "seed 2"]);
});

test("a column of the analysis overwrites neither a flag nor a figure of the build", () => {
  const run = (grid, side) => ({
    design: "a",
    choices: { grid, rate: 0.1 },
    built: { luts: 9 },
    rows: [{ grid: side, luts: 2, rate: undefined }],
  });
  const { rows, varied } = joinRows([run("auto", 12), run(14, 14)]);
  expect(varied).toEqual(["askedGrid", "rate"]);
  expect(rows).toEqual([
    { design: "a", askedGrid: "auto", grid: 12, builtLuts: 9, luts: 2, rate: 0.1 },
    { design: "a", askedGrid: 14, grid: 14, builtLuts: 9, luts: 2, rate: 0.1 },
  ]);
});

test("the folders of included Verilog are relative to the study", () => {
  const options = withPathsBeside(SETTINGS, { includes: ["rtl", "../lib"] }, "/lab/a/b.study.json");
  expect(options.includes).toEqual(["/lab/a/rtl", "/lab/lib"].map((path) => resolve(path)));
});
