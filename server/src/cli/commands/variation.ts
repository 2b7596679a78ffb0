/** `cya delay` and `cya energy`. */
import { type Command, InvalidArgumentError } from "commander";
import { stringify } from "csv-stringify/sync";
import {
  delayPlots,
  delayTable,
  energyPlots,
  energyTable,
  variationHeading,
} from "../../analyses/delay/figures";
import type { Bitstream } from "../../engine/cya/bitstream";
import type { Settings } from "../../formats/project/settings";
import { parseMethod, piecesOf } from "../../formats/study/flags";
import { plotsToSvg } from "../../picture/plot";
import type { Plot } from "../../protocol/messages";
import { type DelayReport, type EnergyReport, type Method, METHODS } from "../../protocol/reports";
import { build } from "../../runtime/build/build";
import type { Context } from "../../runtime/host/context";
import {
  CHEAP_METHODS,
  delayReport,
  energyReport,
  sampleDelay,
  sampleEnergy,
} from "../../runtime/run/variation";
import { addSettings, CHIP_KEYS, type CommonFlags, designCommand } from "../options";
import { Session } from "../session";
import { table } from "../terminal";

interface Flags extends CommonFlags {
  readonly plot?: string;
  readonly csv?: string;
  readonly methods?: readonly Method[];
}

interface Study<Report> {
  run(bitstream: Bitstream, settings: Settings, context: Context, flags: Flags): Promise<Report>;
  table(report: Report): string[][];
  plots(report: Report): Plot[];
}

function parseMethods(text: string): readonly Method[] {
  return piecesOf("methods", text).map((name) => {
    const parsed = parseMethod(name);
    if ("problem" in parsed) throw new InvalidArgumentError(parsed.problem);
    return parsed.value;
  });
}

function addStudy<Report extends DelayReport | EnergyReport>(
  command: Command,
  study: Study<Report>,
): void {
  command
    .option("--plot <file>", "Write the plots as SVG")
    .option("--csv <file>", "Write the table as CSV");
  addSettings(command, "Chips (they have defects only if a rate or density is given):", [
    "chips",
    "sigma",
    ...CHIP_KEYS,
  ]).action(async (path: string, flags: Flags) => {
    const session = new Session(flags);
    const input = session.open(path);
    session.planOutputs(flags.plot, flags.csv);
    const report = await study.run(
      (await build(input, session.context)).bitstream,
      input.settings,
      session.context,
      flags,
    );
    if (flags.plot !== undefined) session.files.write(flags.plot, plotsToSvg(study.plots(report)));
    if (flags.csv !== undefined)
      session.files.write(
        flags.csv,
        stringify(study.table(report).map((row) => row.map((cell) => (cell === "-" ? "" : cell)))),
      );
    session.show(report, () => `${variationHeading(report)}\n${table(study.table(report))}`);
  });
}

export function addDelay(program: Command): void {
  const command = designCommand(
    program,
    "delay",
    "Find each chip's fastest clock under threshold variation, with and without CYA",
    [
      [
        "100 chips at 0.6 V",
        "cya delay cpu.blif --arch k6-n8-spares --reserved 16 --chips 100 --vdd 0.6 --plot delay.svg",
      ],
    ],
  );
  addStudy(addSettings(command, "Supply:", ["vdd"]), {
    run: async (bitstream, settings, context) =>
      delayReport(
        bitstream,
        settings,
        await sampleDelay(bitstream, settings, { start: 0, end: settings.chips }, context),
      ),
    table: delayTable,
    plots: delayPlots,
  });
}

export function addEnergy(program: Command): void {
  const command = designCommand(
    program,
    "energy",
    "Find each chip's lowest energy per operation, by up to seven methods",
    [
      [
        "All methods on a few chips",
        "cya energy uart.blif --arch k6-n8-spares --reserved 16 --chips 10 --methods all",
      ],
    ],
  ).option(
    "--methods <list>",
    `"all", or some of ${METHODS.join(", ")} (default: the first four)`,
    parseMethods,
  );
  addStudy(command, {
    run: async (bitstream, settings, context, { methods = CHEAP_METHODS }) =>
      energyReport(
        bitstream,
        settings,
        methods,
        await sampleEnergy(
          bitstream,
          settings,
          methods,
          { start: 0, end: settings.chips },
          context,
        ),
      ),
    table: energyTable,
    plots: energyPlots,
  });
}
