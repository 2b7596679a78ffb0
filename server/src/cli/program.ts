import { Command, CommanderError } from "commander";
import { version } from "../../../package.json";
import { InputError, UsageError } from "../base/diagnostic";
import { type Step, STEPS } from "../protocol/analyses";
import { installed } from "../runtime/host/installed";
import { diagnosticReport } from "../runtime/reports/diagnostic-report";
import { HELP_LAYOUT, withExamples } from "./help";
import { EXIT } from "./options";
import { note, printDiagnostics, printJson, progressBar } from "./terminal";

interface Listed {
  /** Under which help lists it: before the analyses of that step, or last. */
  readonly step?: Step;
  readonly isLast?: true;
  load(): Promise<(program: Command) => void>;
}

/** Every other command is an analysis. A command's code is loaded only if it is the one that runs. */
const COMMANDS: Readonly<Record<string, Listed>> = {
  check: { step: "build", load: async () => (await import("./commands/check")).addCheck },
  synthesise: {
    step: "build",
    load: async () => (await import("./commands/synthesise")).addSynthesise,
  },
  build: { step: "build", load: async () => (await import("./commands/build")).addBuild },
  net: { step: "build", load: async () => (await import("./commands/net")).addNet },
  view: {
    step: "build",
    isLast: true,
    load: async () => (await import("./commands/view")).addView,
  },
  defects: {
    step: "measure",
    isLast: true,
    load: async () => (await import("./commands/defects")).addDefects,
  },
  load: { step: "repair", load: async () => (await import("./commands/load")).addLoad },
  sweep: {
    step: "repair",
    isLast: true,
    load: async () => (await import("./commands/sweep")).addSweep,
  },
  init: { load: async () => (await import("./commands/init")).addInit },
  lsp: { load: async () => (await import("./commands/lsp")).addLsp },
};

const QUESTIONS: Readonly<Record<Step, string>> = {
  build: "does my design fit, route and meet timing on my fabric?",
  plan: "how many spares, and how large a switch?",
  measure: "what is wrong with this chip, and what are my chips like?",
  repair: "does it work all the same? How many do, how fast, at what energy?",
  arrays: "the same questions, for caches and nanofabrics",
};

async function addCommands(program: Command, wanted = ""): Promise<void> {
  const name = wanted === "sweep-task" ? "sweep" : wanted;
  if (Object.hasOwn(COMMANDS, name)) return (await COMMANDS[name].load())(program);
  const { addAnalyses } = await import("./commands/analyses");
  if (addAnalyses(program, ({ name }) => name.split(" ")[0] === wanted)) return;

  // Help, or a mistyped command: all of them, step by step.
  for (const step of [...(Object.keys(STEPS) as Step[]), undefined]) {
    program.commandsGroup(step ? `${STEPS[step]}: ${QUESTIONS[step]}` : "Tools:");
    const own = Object.values(COMMANDS).filter((listed) => listed.step === step);
    for (const { isLast, load } of own) if (!isLast) (await load())(program);
    addAnalyses(program, (analysis) => analysis.step === step);
    for (const { isLast, load } of own) if (isLast) (await load())(program);
  }
  program.helpCommand(true);
}

async function createProgram(wanted?: string): Promise<Command> {
  const program = new Command("cya")
    .description("Route an FPGA design with spare paths, and load it onto imperfect chips.")
    .version(version)
    .configureHelp(HELP_LAYOUT)
    .exitOverride()
    .showHelpAfterError("Add --help for the flags and examples.");
  await addCommands(program, wanted);
  return withExamples(program, [
    ["Route a netlist and write its bitstream", "cya build uart.blif -o uart.cya"],
    ["See how one chip is repaired", "cya load uart.cya --chip 7 --rate 1e-3"],
    ["See how many chips can be", "cya yield uart.cya --rate 1e-4,1e-3"],
  ]).addHelpText(
    "after",
    `
Exit status: 0 done; 1 the input has errors, or does not fit or route; 2 wrong usage; 3 the chip did not load.
Each command has a --help of its own. The manual starts at ${installed("README.md")}`,
  );
}

/** The one place where a failure becomes a message and an exit status. */
export async function main(args: readonly string[]): Promise<void> {
  try {
    await (await createProgram(args[0])).parseAsync(args, { from: "user" });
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
