import type { Command } from "commander";
import { UsageError, valueOrThrow } from "../../base/diagnostic";
import { count } from "../../base/wording";
import { readBack } from "../../engine/cya/read-back";
import { netlistToBlif } from "../../engine/netlist/write-blif";
import { LUT_REPAIR_OPTIONS } from "../../formats/lut-options";
import { choiceOption, type GivenOptions } from "../../formats/options";
import { TIMED_LOADERS } from "../../protocol/methods";
import { ORIENTATION_TITLES } from "../../protocol/orientations";
import type { LoadReport } from "../../protocol/reports";
import { sinkText } from "../../protocol/sinks";
import { build } from "../../runtime/build/build";
import { loadChosenChip } from "../../runtime/load/chip-view";
import type { LoadOptions } from "../../runtime/load/load";
import { type ExportFlags, exportForVpr } from "../exports";
import {
  addSettings,
  CHIP_KEYS,
  chipOption,
  type CommonFlags,
  designCommand,
  EXIT,
  flagFor,
  settingOption,
  settingParser,
} from "../options";
import { Session } from "../session";
import { table, wroteLines } from "../terminal";

interface Flags
  extends CommonFlags, ExportFlags, LoadOptions, GivenOptions<typeof LUT_REPAIR_OPTIONS> {
  readonly chip?: number;
  readonly emitBlif?: string;
}

const ROWS_SHOWN = 40;

const LOADER = choiceOption(
  "The loader. The conventional one tests nothing, and those after cya are for chips that vary",
  ["conventional", ...TIMED_LOADERS],
);

export function addLoad(program: Command): void {
  const command = designCommand(
    program,
    "load",
    "Load a design onto one chip, and show its repairs",
    [
      ["A simulated chip", "cya load uart.blif --chip 7 --rate 1e-3"],
      [
        "A tested chip, and the circuit that it then computes",
        "cya defects uart.blif --chip 7 --rate 1e-3 > chip7.defects\ncya load uart.blif --defects chip7.defects --emit-blif chip7.blif",
      ],
      [
        "Failed multiplexers inside LUTs, with three stored forms of each function",
        "cya load uart.blif --arch k4-n4-spare --lut-forms 3 --kinds lut-mux --rate 4e-3 --chip 7",
      ],
    ],
  )
    .addOption(chipOption().conflicts("defects"))
    .addOption(settingOption("defects"))
    .option("--use <k>", "Try only the first k alternatives", settingParser("alternatives"))
    .addOption(flagFor("loader", LOADER))
    .addOption(flagFor("lutRepair", LUT_REPAIR_OPTIONS.lutRepair))
    .addOption(flagFor("extraRows", LUT_REPAIR_OPTIONS.extraRows))
    .option("--emit-blif <file>", "Write the circuit as read back from the chip")
    .option("--emit-vpr <folder>", "Write all the files that VPR needs to check and time the chip")
    .option(
      "--emit-route <file>",
      "Write the repaired route as VPR does, with its graph beside it",
    );
  addSettings(command, "Chips:", [...CHIP_KEYS, "vdd", "sigma", "delays", "orientation"]).action(
    async (path: string, flags: Flags) => {
      const session = new Session(flags);
      const input = session.open(path, flags.use);
      const mapPath = flags.chip === undefined ? input.settings.defects : undefined;
      if ((flags.chip ?? mapPath ?? input.settings.delays) === undefined)
        throw new UsageError("Say which chip: --chip N, --defects FILE or --delays FILE.");
      const map = mapPath === undefined ? undefined : valueOrThrow(session.files.text(mapPath));
      session.files.planOutputs(flags.emitBlif, flags.emitRoute);

      const built = await build(input, session.context);
      const { report, configuration, chip, bitstream } = loadChosenChip(
        built.bitstream,
        input.settings,
        map ?? flags.chip ?? 0,
        { ...flags, files: session.files },
        (warnings) => session.warn(warnings),
      );
      const written: string[] = [];
      if (report.loaded && flags.emitBlif !== undefined) {
        session.files.write(
          flags.emitBlif,
          netlistToBlif(readBack(bitstream, configuration, chip)),
        );
        written.push(flags.emitBlif);
      }
      if (report.loaded) {
        const loaded = { bitstream, fabric: built.fabric, configuration };
        written.push(...(await exportForVpr(session.files, flags, loaded)));
      }
      const name =
        flags.chip === undefined
          ? `The chip of ${mapPath ?? input.settings.delays}`
          : `Chip ${flags.chip}`;
      const lying = report.orientation
        ? `, with the design ${ORIENTATION_TITLES[report.orientation]},`
        : "";
      session.show(report, () => describeLoad(report, name + lying) + wroteLines(written));
      if (!report.loaded) process.exitCode = EXIT.notLoaded;
    },
  );
}

function listed(columns: readonly string[], rows: readonly (string | number)[][]): string[] {
  if (rows.length === 0) return [];
  const more = rows.length - ROWS_SHOWN;
  const shown = table([columns, ...rows.slice(0, ROWS_SHOWN)]);
  return more > 0 ? [shown, `  and ${more} more, which --json lists`] : [shown];
}

function describeLoad(report: LoadReport, chip: string): string {
  const { repairs, failure, loadMs, brokenConnections } = report;
  const outcome = failure
    ? `did not load, after ${count(repairs.length, "repair")}`
    : `loaded with ${count(repairs.length, "repair")}`;
  if (failure?.attempts.length === 0)
    return `${chip} did not load. For "${failure.net}", ${failure.reason}.`;
  const parts = [
    report.lutsMoved === undefined
      ? `${chip} ${outcome} (${count(report.pathsTried, "path")} tried).`
      : `${chip} loaded by --lut-repair ${report.lutRepair}, which moved ${count(report.lutsMoved, "function")} and routed the design again.`,
  ];
  if (brokenConnections > 0)
    parts.push(
      `It does not work: defects break ${count(brokenConnections, "connection")} that nothing tested.`,
    );
  else if (report.brokenLuts > 0)
    parts.push(
      `It does not work: defects break ${count(report.brokenLuts, "LUT")} that nothing tested.`,
    );
  parts.push(
    ...listed(
      ["Net", "To", "Alternative", "Why"],
      repairs.map((repair) => [
        repair.net,
        sinkText(repair),
        repair.alternative,
        repair.attempts[0].reason ?? "",
      ]),
    ),
    ...listed(
      ["Evicted", "From", "To", "For"],
      report.evictions.map(({ net, from, to, by }) => [net, from, to, by]),
    ),
    ...listed(
      ["In another form", "LUT", "Table", "Pins"],
      report.lutForms.map(({ net, site, table, inputs, inverted }) => [
        net,
        site,
        table,
        inputs
          .map(
            (input, pin) => (inverted.includes(pin) && input !== null ? "!" : "") + (input ?? "-"),
          )
          .join(" "),
      ]),
    ),
  );
  if (failure) {
    const rows = failure.attempts.map(({ alternative, reason }) => [
      alternative === 0 ? "base" : `alt ${alternative}`,
      reason ?? "",
    ]);
    parts.push(
      `"${failure.net}" cannot reach ${sinkText(failure)}:`,
      table([["Path", "Why it was rejected"], ...rows]),
    );
  } else {
    parts.push(
      report.criticalPathNs === null
        ? "It works at no speed."
        : `Critical path: ${report.criticalPathNs.toFixed(3)} ns`,
      `Load time: ${loadMs.randomAccess.toFixed(3)} ms with random access, ${loadMs.frames.toFixed(1)} ms by frames (conventional: ${loadMs.conventional.toFixed(3)} ms)`,
    );
  }
  return parts.join("\n");
}
