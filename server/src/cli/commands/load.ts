import { type Command, Option } from "commander";
import { UsageError, valueOrThrow } from "../../base/diagnostic";
import { count } from "../../base/wording";
import { readBack } from "../../engine/cya/read-back";
import { netlistToBlif } from "../../engine/netlist/write-blif";
import { ORIENTATION_TITLES } from "../../protocol/orientations";
import type { LoadReport } from "../../protocol/reports";
import { build } from "../../runtime/build/build";
import { exportRoute } from "../../runtime/build/export-route";
import { loadChosenChip } from "../../runtime/load/chip-view";
import type { LoadOptions } from "../../runtime/load/load";
import {
  addSettings,
  CHIP_KEYS,
  chipOption,
  type CommonFlags,
  designCommand,
  EXIT,
  settingOption,
  settingParser,
} from "../options";
import { Session } from "../session";
import { table } from "../terminal";

interface Flags extends CommonFlags, LoadOptions {
  readonly chip?: number;
  readonly emitBlif?: string;
  readonly emitRoute?: string;
}

const REPAIRS_SHOWN = 40;

export function addLoad(program: Command): void {
  const command = designCommand(
    program,
    "load",
    "Load a design onto one chip, and show its repairs",
    [
      ["A simulated chip", "cya load uart.blif --chip 7 --rate 1e-3"],
      [
        "A tested chip, and the circuit that it then computes",
        "cya load uart.cya --defects chip7.defects --emit-blif chip7.blif",
      ],
    ],
  )
    .addOption(chipOption().conflicts("defects"))
    .addOption(settingOption("defects"))
    .option("--use <k>", "Try only the first k alternatives", settingParser("alternatives"))
    .addOption(
      new Option(
        "--loader <name>",
        "A conventional loader programs the base paths without testing",
      ).choices(["cya", "conventional"]),
    )
    .option("--emit-blif <file>", "Write the circuit as read back from the chip")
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
      if (report.loaded && flags.emitBlif !== undefined) {
        session.files.write(
          flags.emitBlif,
          netlistToBlif(readBack(bitstream, configuration, chip)),
        );
      }
      if (report.loaded && flags.emitRoute !== undefined)
        exportRoute(session.files, flags.emitRoute, bitstream, configuration.paths());
      const name =
        flags.chip === undefined
          ? `The chip of ${mapPath ?? input.settings.delays}`
          : `Chip ${flags.chip}`;
      const lying = report.orientation
        ? `, with the design ${ORIENTATION_TITLES[report.orientation]},`
        : "";
      session.show(report, () => describeLoad(report, name + lying));
      if (!report.loaded) process.exitCode = EXIT.notLoaded;
    },
  );
}

function describeLoad(report: LoadReport, chip: string): string {
  const { repairs, failure, loadMs, brokenConnections } = report;
  const outcome = failure
    ? `did not load, after ${count(repairs.length, "repair")}`
    : `loaded with ${count(repairs.length, "repair")}`;
  const parts = [`${chip} ${outcome} (${count(report.pathsTried, "path")} tried).`];
  if (brokenConnections > 0)
    parts.push(
      `It does not work: defects break ${count(brokenConnections, "connection")} that nothing tested.`,
    );
  if (repairs.length > 0) {
    const rows = repairs
      .slice(0, REPAIRS_SHOWN)
      .map(({ net, sink, alternative, attempts }) => [
        net,
        sink,
        alternative,
        attempts[0].reason ?? "",
      ]);
    parts.push(table([["Net", "Sink", "Alternative", "Why"], ...rows]));
    if (repairs.length > REPAIRS_SHOWN)
      parts.push(`  and ${repairs.length - REPAIRS_SHOWN} more, which --json lists`);
  }
  if (failure) {
    const rows = failure.attempts.map(({ alternative, reason }) => [
      alternative === 0 ? "base" : `alt ${alternative}`,
      reason ?? "",
    ]);
    parts.push(
      `"${failure.net}" cannot reach "${failure.sink}":`,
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
