/** Plans spares for benchmark circuits, and tries each plan with `cya yield` on chips of another seed. */
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { SparePlanReport } from "../server/src/analyses/plan/spares/plan-spares";
import { percent } from "../server/src/base/wording";
import { table } from "../server/src/cli/terminal";
import type { YieldReport } from "../server/src/protocol/reports";
import { benchCommand, cya, dataPath, machine } from "./harness";

const MOST_SECONDS = 60;
const TARGET = 0.95;
const OTHER_CHIPS = ["--chip-seed", 7, "--chips", 2000, "--use", 8];

/** The folder of circuits, the fabric, the kinds of defect and their rate. */
const CASES = [
  ["mcnc-k4", "k4-n4-full", "wire,switch", 1e-3],
  ["mcnc-k4", "k4-n4-sparse", "wire,switch", 1e-3],
  ["mcnc-k6", "k6-n8-spares", "wire,switch", 1e-3],
  ["mcnc-k6", "k6-n8-spares", "all", 1e-4],
] as const;

const { circuits = ["des"] } = benchCommand("Plans spares, and confirms each plan on other chips")
  .parse()
  .opts<{ circuits?: string[] }>();
const scratch = mkdtempSync(join(tmpdir(), "cya-bench-"));
const rows = [
  [
    "Circuit",
    "Fabric",
    "Kinds",
    "Rate",
    "Estimate",
    "Plan",
    "Tried",
    "Overhead",
    "Other chips",
    "Seconds",
  ],
];
const misses: string[] = [];

for (const circuit of circuits) {
  for (const [folder, fabric, kinds, rate] of CASES) {
    const design = [
      dataPath(folder, `${circuit}.blif`),
      "--kinds",
      kinds,
      "--rate",
      rate,
      "--no-cache",
    ];
    const planned = fabric === "k6-n8-spares" ? join(scratch, "planned.xml") : fabric;
    const written = planned === fabric ? [] : ["--write-arch", planned];
    const { report, seconds } = cya<SparePlanReport>(
      "plan",
      "spares",
      ...design,
      "--arch",
      fabric,
      "--target-yield",
      TARGET,
      ...written,
    );
    const { estimate, chosen, candidates, met } = report;
    const [point] = cya<YieldReport>(
      "yield",
      ...design,
      "--arch",
      planned,
      "--reserved",
      chosen.tracks,
      ...OTHER_CHIPS,
    ).report.points;
    rows.push([
      ...[circuit, fabric, kinds, rate.toExponential()],
      ...[estimate, chosen].map(({ tracks, pins, luts }) => `${tracks}, ${pins}, ${luts}`),
      String(candidates.length),
      percent(chosen.overhead),
      met ? percent(point.yield) : `${percent(point.yield)}, reported unmet`,
      seconds.toFixed(1),
    ]);
    if (met && point.yield < TARGET)
      misses.push(`Other chips refute the plan for ${circuit} on ${fabric}.`);
    if (circuit === "des" && seconds > MOST_SECONDS)
      misses.push(`des on ${fabric} took over ${MOST_SECONDS} s.`);
  }
}
rmSync(scratch, { recursive: true });
console.log(
  [
    machine(),
    `Tracks, pins and LUTs for a yield of ${percent(TARGET)}:`,
    table(rows),
    ...misses,
  ].join("\n"),
);
process.exitCode = misses.length > 0 ? 1 : 0;
