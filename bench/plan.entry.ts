/** Plans spares for benchmark circuits, and tries each plan with `cya yield` on chips of another seed. */
import { mkdtempSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { SparePlanReport } from "../server/src/analyses/plan/spares/plan-spares";
import { percent } from "../server/src/base/wording";
import { table } from "../server/src/cli/terminal";
import type { YieldReport } from "../server/src/protocol/reports";
import { benchCommand, dataPath, machine } from "./harness";

type Library = typeof import("../server/src/library/library.entry");
const { analyse } = createRequire(__filename)("./library.js") as Library;

/** Of processor time on all threads together, which other work on the machine hardly changes. */
const MOST_SECONDS = 60;
const TARGET = 0.95;
const OTHER_CHIPS = { chipSeed: 7, chips: 2000, use: [8] };

/** The folder of circuits, the fabric, the kinds of defect and their rate. */
const CASES = [
  ["mcnc-k4", "k4-n4-full", "wire,switch", 1e-3],
  ["mcnc-k4", "k4-n4-sparse", "wire,switch", 1e-3],
  ["mcnc-k4", "k4-n4-sparse", "wire,switch", 3e-3],
  ["mcnc-k6", "k6-n8-spares", "wire,switch", 1e-3],
  ["mcnc-k6", "k6-n8-spares", "all", 1e-4],
] as const;

const { circuits = ["des"] } = benchCommand("Plans spares, and confirms each plan on other chips")
  .parse()
  .opts<{ circuits?: string[] }>();
const scratch = mkdtempSync(join(tmpdir(), "cya-bench-"));
const misses: string[] = [];

async function measure(
  circuit: string,
  [folder, arch, kinds, rate]: (typeof CASES)[number],
): Promise<string[]> {
  const design = dataPath(folder, `${circuit}.blif`);
  const common = { arch, kinds, rate, cache: false };
  const writeArch = arch === "k6-n8-spares" ? join(scratch, "planned.xml") : undefined;
  const [started, before] = [performance.now(), process.cpuUsage()];
  const plan = (await analyse("plan spares", design, {
    ...common,
    targetYield: TARGET,
    writeArch,
  })) as SparePlanReport;
  const { user, system } = process.cpuUsage(before);
  const [seconds, elapsed] = [(user + system) / 1e6, (performance.now() - started) / 1000];

  const { estimate, chosen, candidates, met } = plan;
  const planned = { ...common, arch: writeArch ?? arch, reserved: chosen.tracks, ...OTHER_CHIPS };
  const [point] = ((await analyse("yield", design, planned)) as YieldReport).points;
  if (met && point.yield < TARGET)
    misses.push(`Other chips refute a plan for ${circuit} on ${arch}.`);
  if (circuit === "des" && seconds > MOST_SECONDS)
    misses.push(`A plan for des on ${arch} took over ${MOST_SECONDS} s.`);
  return [
    ...[circuit, arch, kinds, rate.toExponential()],
    ...[estimate, chosen].map(({ tracks, pins, luts }) => `${tracks}, ${pins}, ${luts}`),
    String(candidates.length),
    percent(chosen.overhead),
    met ? percent(point.yield) : `${percent(point.yield)}, reported unmet`,
    ...[seconds, elapsed].map((time) => time.toFixed(1)),
  ];
}

async function main(): Promise<void> {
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
      "Processor (s)",
      "Elapsed (s)",
    ],
  ];
  for (const circuit of circuits) for (const one of CASES) rows.push(await measure(circuit, one));
  const heading = `Tracks, pins and LUTs for a yield of ${percent(TARGET)}:`;
  console.log([machine(), heading, table(rows), ...misses].join("\n"));
  process.exitCode = misses.length > 0 ? 1 : 0;
}

void main().finally(() => rmSync(scratch, { recursive: true }));
