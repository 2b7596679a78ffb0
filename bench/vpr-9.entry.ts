/** Any folder of netlists through our flow and VPR 9's, in turns. VPR checks and times both results. */
import { mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { geometricMean } from "../server/src/base/statistics";
import type { BuildReport } from "../server/src/protocol/reports";
import { benchCommand, columns, cya, LIKE_VPR, machine, printResults } from "./harness";
import { judgeByVpr9, runVpr9 } from "./vpr";

const command = benchCommand("Time and quality beside VPR 9, by VPR's own figures")
  .argument("<folder>", "Of BLIF files")
  .requiredOption("--arch <file>", "An architecture in VTR's XML")
  .requiredOption("--vpr <binary>", "VPR 9")
  .parse();
const [folder] = command.args;
const { arch, vpr, circuits } = command.opts<{ arch: string; vpr: string; circuits?: string[] }>();

const names = readdirSync(folder)
  .filter((file) => file.endsWith(".blif"))
  .map((file) => basename(file, ".blif"))
  .sort();
const unknown = circuits?.find((name) => !names.includes(name));
if (unknown) command.error(`${folder} has no ${unknown}.blif.`);
if (names.length === 0) command.error(`${folder} has no BLIF files.`);

function compare(netlist: string, scratch: string): number[] {
  const theirs = runVpr9({ vpr, flags: [], netlist, arch, folder: scratch });
  const [bitstream, exported] = [join(scratch, "design.cyab"), join(scratch, "export")];
  const ours = cya<BuildReport>("build", netlist, "--arch", arch, ...LIKE_VPR, "-o", bitstream);
  const { min, base } = ours.report.tracks;
  cya("build", bitstream, "--emit-vpr", exported);
  const judged = judgeByVpr9(vpr, arch, exported, base);
  return [
    ours.seconds,
    theirs.seconds,
    ours.seconds / theirs.seconds,
    ours.processorSeconds / theirs.processorSeconds,
    (min ?? NaN) / theirs.minWidth,
    judged.wirelength / theirs.wirelength,
    judged.criticalPathNs / theirs.criticalPathNs,
  ];
}

const rows = new Map<string, number[]>();
for (const name of circuits ?? names) {
  const scratch = mkdtempSync(join(tmpdir(), "cya-bench-"));
  rows.set(name, compare(join(folder, `${name}.blif`), scratch));
  rmSync(scratch, { recursive: true });
}

/** The names take turns, in the order of the alphabet. */
const isForTuning = (name: string): boolean => names.indexOf(name) % 2 === 0;
const GROUPS: Record<string, (name: string) => boolean> = {
  "The half for tuning": isForTuning,
  "The half held out": (name) => !isForTuning(name),
};
const heads = [
  ...columns(2, "Seconds", "VPR's"),
  ...columns(3, "Time", "Processor time", "Minimum width", "Wirelength", "Critical path"),
];
const mean = { title: "Geometric mean", of: geometricMean };

console.log(`${machine()}. Ours over VPR 9's, on ${basename(arch)}`);
for (const [title, belongs] of Object.entries(GROUPS)) {
  const half = new Map([...rows].filter(([name]) => belongs(name)));
  if (half.size === 0) continue;
  console.log(`\n${title}`);
  printResults(heads, half, mean);
}
console.log("\nBoth halves");
printResults(heads, rows, { ...mean, isAlone: true });
