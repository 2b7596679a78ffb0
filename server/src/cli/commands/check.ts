import type { Command } from "commander";
import { hasErrors } from "../../base/diagnostic";
import { count } from "../../base/wording";
import { BUILD_SETTINGS } from "../../formats/project/settings";
import { check } from "../../runtime/check/check";
import { diagnosticReport } from "../../runtime/reports/diagnostic-report";
import { DESIGN_FLAGS, withExamples } from "../help";
import { addRunOptions, addSettings, CHIP_KEYS, type CommonFlags, EXIT } from "../options";
import { Session } from "../session";
import { printDiagnostics } from "../terminal";

export function addCheck(program: Command): void {
  const command = program
    .command("check")
    .description("Report what is wrong in a netlist, an architecture or any other input")
    .argument(
      "<files...>",
      "The files to check. A project is also routed, and held against its targets",
    )
    .option("--analyse", "Route netlists too, as the editor does");
  addSettings(command, DESIGN_FLAGS, [
    ...BUILD_SETTINGS,
    "targetPeriodNs",
    "targetYield",
    "chips",
    ...CHIP_KEYS,
  ]);
  withExamples(addRunOptions(command), [
    ["A netlist against an architecture", "cya check uart.blif --arch k4-n4-sparse"],
    [
      "What a tested chip's defects do to a design",
      "cya defects uart.cya.json --chip 7 > chip7.defects\ncya check uart.cya.json chip7.defects",
    ],
  ]).action(async (paths: string[], flags: CommonFlags & { analyse?: boolean }) => {
    const session = new Session(flags);
    const diagnostics = await check(
      paths,
      session.settings,
      flags.analyse ?? false,
      session.files,
      session.context,
    );
    session.show({ diagnostics: diagnostics.map(diagnosticReport) }, () => {
      printDiagnostics(diagnostics, process.stdout);
      const total = (severity: string): string =>
        count(diagnostics.filter((found) => found.severity === severity).length, severity);
      return `Checked ${count(paths.length, "file")}: ${total("error")}, ${total("warning")}.`;
    });
    if (hasErrors(diagnostics)) process.exitCode = EXIT.badInput;
  });
}
