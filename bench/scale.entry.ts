/** Time and memory at sizes beyond the benchmark circuits. */
import { mkdtempSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Command } from "commander";
import { table } from "../server/src/cli/terminal";
import type { BuildReport } from "../server/src/protocol/reports";
import { generatedBlif } from "./generated-design";
import { cya, machine, type Run } from "./harness";

const { luts, width } = new Command()
  .description("Builds a generated design, and reads a routing graph of over 100 MB")
  .option("--luts <n>", "The size of the design", Number, 85_000)
  .option("--width <n>", "Its base tracks", Number, 60)
  .parse()
  .opts<{ luts: number; width: number }>();
const scratch = mkdtempSync(join(tmpdir(), "cya-bench-"));
const rows = [["Measure", "Seconds", "Peak MB"]];
const record = (what: string, { seconds, peakMegabytes }: Run<unknown>): unknown =>
  rows.push([what, seconds.toFixed(1), peakMegabytes.toFixed(0)]);

const [large, small] = [luts, 4000].map((size) => {
  const path = join(scratch, `design${size}.blif`);
  writeFileSync(path, generatedBlif(size));
  return path;
});
const built = cya<BuildReport>("build", large, "--width", width, "--alternatives", 8, "--no-cache");
record(
  `${built.report.luts} LUTs and ${built.report.connections} connections, with 8 alternatives`,
  built,
);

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
