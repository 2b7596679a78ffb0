/** How long the studies of variation take, and how much of the lost delay CYA recovers. */
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { percent } from "../server/src/base/wording";
import { table } from "../server/src/cli/terminal";
import type { DelayReport } from "../server/src/protocol/variation-reports";
import { cya, machine, onSparesFabric } from "./harness";

const [DELAY_CHIPS, ENERGY_CHIPS] = [500, 100];
/** By supply, from section 5.2.3 of the dissertation. */
const PUBLISHED_SHARES = new Map([
  [0.8, "a third"],
  [0.7, "66%"],
  [0.6, "87%"],
]);

const scratch = mkdtempSync(join(tmpdir(), "cya-bench-"));
const bitstream = join(scratch, "des.cyab");
cya("build", ...onSparesFabric("des"), "-o", bitstream);

const rows = [["Volts", "Seconds", "Nominal (ns)", "Oblivious", "CYA", "Recovered", "Published"]];
for (const [vdd, published] of PUBLISHED_SHARES) {
  const { report, seconds } = cya<DelayReport>(
    "delay",
    bitstream,
    "--chips",
    DELAY_CHIPS,
    "--vdd",
    vdd,
  );
  const periods = [report.nominalNs, report.methods.oblivious.medianNs, report.correctedCyaNs];
  rows.push([
    String(vdd),
    seconds.toFixed(1),
    ...periods.map((period) => period?.toFixed(2) ?? "-"),
    report.recovered === null ? "-" : percent(report.recovered),
    published,
  ]);
}
const energy = cya("energy", bitstream, "--chips", ENERGY_CHIPS);
rmSync(scratch, { recursive: true });
console.log(`${machine()}\ncya delay on ${DELAY_CHIPS} chips of des\n${table(rows)}`);
console.log(`cya energy on ${ENERGY_CHIPS} chips takes ${energy.seconds.toFixed(1)} s.`);
