import { Command, CommanderError } from "commander";
import { version } from "../../../package.json";
import { InputError } from "../base/diagnostic";
import { diagnosticReport } from "../runtime/reports/diagnostic-report";
import { addBuild } from "./commands/build";
import { addCheck } from "./commands/check";
import { addDefects } from "./commands/defects";
import { addInit } from "./commands/init";
import { addLoad } from "./commands/load";
import { addLsp } from "./commands/lsp";
import { addNet } from "./commands/net";
import { addSweep } from "./commands/sweep";
import { addDelay, addEnergy } from "./commands/variation";
import { addView } from "./commands/view";
import { addYield } from "./commands/yield";
import { EXIT, UsageError, withExamples } from "./options";
import { note, printDiagnostics, printJson, progressBar } from "./terminal";

const COMMANDS = [
  addCheck,
  addBuild,
  addNet,
  addDefects,
  addLoad,
  addYield,
  addDelay,
  addEnergy,
  addView,
  addSweep,
  addInit,
  addLsp,
];

function createProgram(): Command {
  const program = new Command("cya")
    .description("Route an FPGA design with spare paths, and load it onto imperfect chips.")
    .version(version)
    .exitOverride()
    .showHelpAfterError("Add --help for the flags and examples.");
  for (const add of COMMANDS) add(program);
  return withExamples(program, [
    ["Route a netlist and write its bitstream", "cya build uart.blif -o uart.cya"],
    ["See how one chip is repaired", "cya load uart.cya --chip 7 --rate 1e-3"],
    ["See how many chips can be", "cya yield uart.cya --rate 1e-4,1e-3"],
  ]).addHelpText(
    "after",
    "\nExit status: 0 done; 1 the input has errors, or does not fit or route; 2 wrong usage; 3 the chip did not load.",
  );
}

/** The one place where a failure becomes a message and an exit status. */
export async function main(args: readonly string[]): Promise<void> {
  try {
    await createProgram().parseAsync(args, { from: "user" });
  } catch (error) {
    progressBar.clear();
    process.exitCode = report(error, args.includes("--json"));
  }
}

function report(error: unknown, asJson: boolean): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.done : EXIT.badUsage;
  if (error instanceof UsageError) {
    note(`error: ${error.message}`);
    return EXIT.badUsage;
  }
  if (error instanceof InputError) {
    printDiagnostics(
      error.diagnostics.filter(({ severity }) => severity !== "info"),
      process.stderr,
    );
    if (asJson) printJson({ diagnostics: error.diagnostics.map(diagnosticReport) });
  } else {
    const detail =
      error instanceof Error
        ? process.env.CYA_DEBUG
          ? error.stack
          : error.message
        : String(error);
    note(
      `cya failed for a reason of its own: ${detail}\nPlease report this; CYA_DEBUG=1 shows where it happened.`,
    );
  }
  return EXIT.badInput;
}
