import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { percent } from "../server/src/base/wording";
import { table } from "../server/src/cli/terminal";
import type { YieldReport } from "../server/src/protocol/reports";
import { benchCommand, cya, dataPath, machine } from "./harness";

const RATES = [1e-3, 2.5e-3, 5e-3, 1e-2];
/** The time is of a whole command at this rate, which opens the bitstream too. */
const TIMED_RATE = 2.5e-3;

const { circuits = ["tseng", "ex5p", "alu4", "clma"] } = benchCommand(
  "Yield with three stored forms and real routing, and the time that 1,000 chips take",
)
  .parse()
  .opts<{ circuits?: string[] }>();

const folder = mkdtempSync(join(tmpdir(), "cya-lut-yield-"));
const rows = circuits.map((circuit) => {
  const bitstream = join(folder, `${circuit}.cyab`);
  cya(
    "build",
    dataPath("mcnc-k4", `${circuit}.blif`),
    "--arch",
    "k4-n4-spare",
    "--lut-forms",
    3,
    "-o",
    bitstream,
  );
  const chips = [
    "yield",
    bitstream,
    "--kinds",
    "lut-mux",
    "--use",
    8,
    "--chips",
    1000,
    "--jobs",
    2,
  ];
  const { points } = cya<YieldReport>(...chips, "--rate", RATES.join()).report;
  const { seconds, processorSeconds } = cya(...chips, "--rate", TIMED_RATE);
  return [
    circuit,
    ...points.map((point) => percent(point.yield)),
    seconds.toFixed(1),
    processorSeconds.toFixed(1),
  ];
});
rmSync(folder, { recursive: true });
console.log(`1,000 chips with failed multiplexers, on ${machine()}`);
console.log(
  table([["", ...RATES.map((rate) => `${100 * rate}%`), "Seconds", "Processor"], ...rows]),
);
