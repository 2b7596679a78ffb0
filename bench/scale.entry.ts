/** Time and memory at sizes beyond the benchmark circuits. */
import { mkdtempSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Command } from "commander";
import { table } from "../server/src/cli/terminal";
import type { BuildReport } from "../server/src/protocol/reports";
import { generatedBlif } from "./generated-design";
import { cya, machine, type Run, runBuild } from "./harness";

const { luts, width, beside } = new Command()
  .description("Builds a generated design, and reads a routing graph of over 100 MB")
  .option("--luts <n>", "The size of the design", Number, 85_000)
  .option("--width <n>", "Its base tracks", Number, 60)
  .option("--beside <cli>", "Build it with the dist/cli.js of another build too")
  .parse()
  .opts<{ luts: number; width: number; beside?: string }>();
const scratch = mkdtempSync(join(tmpdir(), "cya-bench-"));
const rows = [["Measure", "Seconds", "Peak MB"]];
const record = (what: string, { seconds, peakMegabytes }: Run<unknown>): unknown =>
  rows.push([what, seconds.toFixed(1), peakMegabytes.toFixed(0)]);

const [large, small] = [luts, 4000].map((size) => {
  const path = join(scratch, `design${size}.blif`);
  writeFileSync(path, generatedBlif(size));
  return path;
});
const flags = ["build", large, "--width", width, "--alternatives", 8, "--no-cache"];
const built = cya<BuildReport>(...flags);
record(
  `${built.report.luts} LUTs and ${built.report.connections} connections, with 8 alternatives`,
  built,
);
if (beside) record("The same by the other build", runBuild(beside, flags));

cya(
  "build",
  small,
  "--width",
  width,
  "--alternatives",
  0,
  "--no-cache",
  "--emit-route",
  join(scratch, "small.route"),
);
const graph = join(scratch, "small.rr_graph.xml");
record(
  `Reading a routing graph of ${Math.round(statSync(graph).size / 1e6)} MB`,
  cya("check", graph),
);
rmSync(scratch, { recursive: true });
console.log(`${machine()}\n${table(rows)}\nSeconds by stage:`, built.report.seconds);
