/** How long `cya check` of a small netlist takes, beside another build of `cya`. */
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { Command } from "commander";
import { quantile } from "../server/src/base/statistics";
import { table } from "../server/src/cli/terminal";
import { CLI } from "./harness";

const NETLIST = join(__dirname, "..", "examples", "counter", "counter.blif");

const command = new Command()
  .description("Time the start of cya against another build, turn by turn")
  .argument("<cli>", "The dist/cli.js of the other build")
  .option("--rounds <n>", "How often each is run", Number, 40)
  .parse();

const programs = { "This build": CLI, "The other": command.args[0] };
const times = Object.values(programs).map((): number[] => []);
for (let round = 0; round < command.opts<{ rounds: number }>().rounds; round++) {
  Object.values(programs).forEach((cli, at) => {
    const started = performance.now();
    execFileSync(process.execPath, [cli, "check", NETLIST]);
    times[at].push(performance.now() - started);
  });
}

const medians = times.map((own) => quantile(own, 0.5));
const rows = Object.keys(programs).map((name, at) => [name, medians[at].toFixed(0)]);
console.log(table([["cya check", "Median (ms)"], ...rows]));
console.log(`The ratio is ${(medians[0] / medians[1]).toFixed(2)}, and should be 1 or less.`);
if (medians[0] > medians[1]) process.exitCode = 1;
