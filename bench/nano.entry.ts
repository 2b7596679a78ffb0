/** Both nanofabric flows, beside their papers' tables. */
import { sum } from "../server/src/base/arrays";
import { table } from "../server/src/cli/terminal";
import { analyse } from "../server/src/library/library.entry";
import type { MappingReport, MetSynthesisReport } from "../server/src/protocol/nano-reports";
import { benchCommand, cya, dataPath, machine } from "./harness";
import { circuitFile, FAILURES, TABLE_2_LATENCIES, TABLE_III } from "./nano-paper";

const MOST_EXTRA_CYCLES = 4;
const LEAST_MEAN_SAVING = 0.04;
const MOST_SECONDS_FOR_9SYM = 60;

const { circuits = Object.keys(TABLE_III), effort } = benchCommand(
  "Synthesises two kernels, and maps the circuits of Table III to diodes",
)
  .option("--effort <x>", "Of the mappings in the table", Number, 1)
  .parse()
  .opts<{ circuits?: string[]; effort: number }>();
const missed: string[] = [];
const circuitPath = (name: string): string => dataPath(circuitFile(name));

const latencies = Object.entries(TABLE_2_LATENCIES).flatMap(([kernel, published]) =>
  FAILURES.map((failure, at) => {
    const path = dataPath("kernels", `${kernel}.dot`);
    const { report, seconds } = cya<MetSynthesisReport>(
      "nano",
      "synthesise",
      path,
      "--failure",
      failure,
    );
    if (report.latency > published[at] + MOST_EXTRA_CYCLES)
      missed.push(`the latency of ${kernel} at ${failure}`);
    const phases = report.phases.map(({ latency }) => latency);
    return [kernel, failure.toExponential(), ...phases, published[at], seconds.toFixed(1)].map(
      String,
    );
  }),
);
console.log(machine());
console.log(
  table([
    ["Kernel", "Failure", "Greedy", "Boundary moves", "Annealing", "Paper", "Seconds"],
    ...latencies,
  ]),
);

const savings: number[] = [];
const mappings = circuits.map((name) => {
  const [grid, published] = TABLE_III[name];
  const { report, seconds } = cya<MappingReport>(
    "nano",
    "map",
    circuitPath(name),
    "--grid",
    grid,
    "--complements",
    "free",
    "--effort",
    effort,
  );
  const stages = report.stages.map(({ devices }) => devices);
  const devices = report.devices ?? Infinity;
  const saving = 1 - devices / Math.min(...stages.slice(0, -1));
  savings.push(saving);
  if (devices > published) missed.push(`the devices of ${name}`);
  return [
    name,
    grid,
    report.blocks,
    ...stages,
    published,
    `${(100 * saving).toFixed(1)}%`,
    seconds.toFixed(1),
  ].map(String);
});
const meanSaving = sum(savings) / savings.length;
if (meanSaving < LEAST_MEAN_SAVING) missed.push("the mean saving");
const titles = [
  "Circuit",
  "Grid",
  "Blocks",
  "Initial",
  "By density",
  "By length",
  "Integrated",
  "Paper",
  "Saving",
  "Seconds",
];
console.log(`${table([titles, ...mappings])}\nMean saving: ${(100 * meanSaving).toFixed(1)}%`);

/** In this process, so that its processor time is known: on a busy machine the clock says little. */
async function time9sym(): Promise<void> {
  const [started, before] = [performance.now(), process.cpuUsage()];
  await analyse("nano map", circuitPath("9sym"), { grid: TABLE_III["9sym"][0] });
  const { user, system } = process.cpuUsage(before);
  const [processor, clock] = [(user + system) / 1e6, (performance.now() - started) / 1000];
  console.log(
    `9sym with both rails: ${processor.toFixed(1)} s of processor time, ${clock.toFixed(1)} s by the clock`,
  );
  if (processor > MOST_SECONDS_FOR_9SYM) missed.push("the time for 9sym");
}

void time9sym().then(() => {
  if (missed.length === 0) return;
  console.error(`Missed: ${missed.join("; ")}.`);
  process.exitCode = 1;
});
