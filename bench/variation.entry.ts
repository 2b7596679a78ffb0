/** The loaders of chips that vary: what they recover, where they save energy, and how fast they run. */
import { existsSync, mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Command } from "commander";
import { sum } from "../server/src/base/arrays";
import { percent } from "../server/src/base/wording";
import { table } from "../server/src/cli/terminal";
import type { LoadingMethod } from "../server/src/protocol/methods";
import type { DelayReport, EnergyReport } from "../server/src/protocol/variation-reports";
import {
  circuitsOf,
  CLI,
  columns,
  cya,
  dataPath,
  machine,
  onSparesFabric,
  printResults,
  runBuild,
} from "./harness";

const scratch = mkdtempSync(join(tmpdir(), "cya-bench-"));
const listed = (text: string): string[] => text.split(",");
const program = new Command().description("Benchmarks of delay and energy under variation");

interface LoaderFlags {
  readonly chips: string;
  readonly vdd: string;
  readonly methods: LoadingMethod[];
  readonly bitstreams: string;
}

program
  .command("loaders", { isDefault: true })
  .description("The share of the lost delay that each loader recovers, and the tests that it runs")
  .option("--circuits <names>", "Only these, with commas between", listed)
  .option("--chips <n>", "Chips for each circuit", "50")
  .option("--vdd <volts>", "The supply", "0.6")
  .option("--methods <names>", "The loaders", listed, ["published", "relaxed", "pathwise"])
  .option("--bitstreams <folder>", "Where to keep the builds for another run", scratch)
  .action(({ chips, vdd, methods, bitstreams }: LoaderFlags, command: Command) => {
    mkdirSync(bitstreams, { recursive: true });
    const rows = circuitsOf(command).map((circuit): [string, number[]] => {
      const path = join(bitstreams, `${circuit}.cyab`);
      if (!existsSync(path)) cya("build", ...onSparesFabric(circuit), "-o", path);
      const flags = ["--vdd", vdd, "--chips", chips, "--methods", methods.join()];
      const { report } = cya<DelayReport>("delay", path, ...flags);
      const figures = methods.flatMap((method) => {
        const { recoveredUncorrected, recovered, pathsTested = NaN } = report.methods[method] ?? {};
        const shares = [recoveredUncorrected, recovered].map((share) => 100 * (share ?? NaN));
        return [...shares, pathsTested / report.testsPerLoad];
      });
      const lost = (report.methods.oblivious.medianNs ?? NaN) / report.nominalNs - 1;
      return [circuit, [100 * lost, ...figures]];
    });
    const heads = methods.flatMap((method) => [
      ...columns(1, `${method}, %`, "Corrected"),
      ...columns(2, "Loads"),
    ]);
    const mean = { title: "Mean", of: (values: number[]) => sum(values) / values.length };
    printResults([...columns(1, "Lost, %"), ...heads], new Map(rows), mean);
  });

/** Reserved tracks, sigma, defect rate and whether there is gating. */
const SETTINGS = [
  [16, 0.0364, 0, false],
  [4, 0.0364, 0, false],
  [4, 0.0364, 0, true],
  [4, 0.0364, 3e-4, false],
  [16, 0.07, 0, false],
  [4, 0.05, 0, false],
  [4, 0.05, 0, true],
  [4, 0.07, 0, false],
  [4, 0.07, 0, true],
] as const;

program
  .command("spare-free")
  .description(
    "Energy against the same fabric without spares, by tracks, sigma, defects and gating",
  )
  .option("--circuit <name>", "The circuit", "tseng")
  .option("--chips <n>", "Chips for each setting", "5")
  .action(({ circuit, chips }: { circuit: string; chips: string }) => {
    const methods = ["spareFree", "oblivious", "relaxed", "pathwise"] as const;
    const rows = SETTINGS.map(([reserved, sigma, rate, gating]) => {
      const { report } = cya<EnergyReport>(
        ...["energy", dataPath("mcnc-k6", `${circuit}.blif`), "--arch", "k6-n8-spares"],
        ...["--width", "min", "--extra", "20%", "--reserved", reserved, "--alternatives", 64],
        ...["--sigma", sigma, "--chips", chips, "--methods", methods.join(), "--jobs", 1],
        ...(rate > 0 ? ["--rate", rate] : []),
        ...(gating ? ["--gating"] : []),
      );
      const cells = methods.map((method) => {
        const { medianPj, failed } = report.methods[method] ?? {};
        return `${medianPj?.toFixed(2) ?? "-"}${failed ? `, ${failed} failed` : ""}`;
      });
      const saving = report.methods.pathwise?.savingOverSpareFree;
      return [
        reserved,
        sigma,
        rate,
        gating ? "yes" : "no",
        ...cells,
        saving ? percent(saving) : "-",
      ];
    });
    console.log(table([["Reserved", "Sigma", "Rate", "Gating", ...methods, "Saving"], ...rows]));
  });

program
  .command("speed")
  .description(
    "Processor time of cya delay and cya energy with their default methods, beside another build",
  )
  .argument("<cli>", "The other build's dist/cli.js")
  .option("--delay-chips <n>", "Chips for cya delay", "500")
  .option("--energy-chips <n>", "Chips for cya energy", "100")
  .action((other: string, { delayChips, energyChips }: Record<string, string>) => {
    // Each times a build of its own, whose budgets fit its device model.
    const builds = [CLI, other].map((cli, at) => ({ cli, path: join(scratch, `${at}.cyab`) }));
    for (const { cli, path } of builds)
      runBuild(cli, ["build", ...onSparesFabric("des"), "-o", path]);
    const runs = [
      ["delay", "--chips", delayChips],
      ["delay", "--chips", delayChips, "--vdd", "0.6"],
      ["energy", "--chips", energyChips],
    ];
    const rows = runs.map(([command, ...flags]) => {
      const [ours, theirs] = builds.map(
        ({ cli, path }) => runBuild(cli, [command, path, ...flags, "--jobs", 1]).processorSeconds,
      );
      return [
        [command, ...flags].join(" "),
        ours.toFixed(1),
        theirs.toFixed(1),
        (ours / theirs).toFixed(2),
      ];
    });
    console.log(`${machine()}\n${table([["On des", "Seconds", "The other's", "Ratio"], ...rows])}`);
  });

try {
  program.parse();
} finally {
  rmSync(scratch, { recursive: true });
}
