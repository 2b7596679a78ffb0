import type { Command } from "commander";
import { sum } from "../../base/arrays";
import { UsageError } from "../../base/diagnostic";
import { count, kilobits, levelText, percent } from "../../base/wording";
import { bitstreamToPacked } from "../../engine/cya/stored/bitstream-file";
import { accepted } from "../../formats/accepted";
import type { BuildReport, TargetYieldReport } from "../../protocol/reports";
import { build, writeBitstream } from "../../runtime/build/build";
import { tuneOptimiser } from "../../runtime/host/warm-up";
import type { DesignInput } from "../../runtime/open/design-input";
import { buildReport } from "../../runtime/reports/build-report";
import { type ExportFlags, exportForVpr } from "../exports";
import { addSettings, CHIP_KEYS, type CommonFlags, designCommand, settingParser } from "../options";
import { Session } from "../session";
import { table, wroteLines } from "../terminal";

interface Flags extends CommonFlags, ExportFlags {
  readonly output?: string;
}

export function addBuild(program: Command): void {
  const command = designCommand(
    program,
    "build",
    "Pack, place and route a design, and find its alternatives",
    [
      ["Write a bitstream", "cya build uart.blif -o uart.cya"],
      [
        "At the minimum width, with 40 alternatives",
        "cya build uart.blif --width min --alternatives 40",
      ],
      [
        "Only as many as 99% of chips need",
        "cya build uart.blif --alternatives 40 --rate 1e-3 --target-yield 99%",
      ],
      ["Convert between the two forms of bitstream", "cya build uart.cya -o uart.cyab"],
    ],
  )
    .option("-o, --output <file>", "Write the bitstream: .cya as text, or .cyab packed")
    .option("--emit-route <file>", "Write the base route as VPR does, with its graph beside it")
    .option(
      "--emit-vpr <folder>",
      "Write all the files that VPR needs to check and time the design",
    )
    .option("--delays <file>", "Place and route around the slow regions of this delay map")
    .option(
      "--target-yield <y>",
      "Store only the alternatives that this yield needs at the defect rate, as in 99%",
      settingParser("targetYield"),
    );
  addSettings(command, "Chips:", CHIP_KEYS).action(async (path: string, flags: Flags) => {
    tuneOptimiser();
    const { output } = flags;
    const session = new Session(flags);
    const input = session.open(path);
    if (input.kind === "netlist") tuneOptimiser(input.read.netlist.luts.length);
    session.files.planOutputs(output, flags.emitRoute);
    if (output !== undefined && !/\.cyab?$/i.test(output))
      throw new UsageError("A bitstream's name ends in .cya or .cyab.");

    const whole = await build(withDelayMap(input, flags, session), session.context);
    // A project's own target is only checked, so that it builds the same here and in the editor.
    const { built, report: targetYield } =
      flags.targetYield === undefined
        ? { built: whole }
        : await (
            await import("../../runtime/run/target-yield")
          ).trimToYield(whole, input.settings, flags.targetYield, session.context);
    const packed = bitstreamToPacked(built);
    if (output !== undefined) writeBitstream(session.files, output, built, packed);
    const written = [output ?? [], await exportForVpr(session.files, flags, built)].flat();
    session.show(
      { ...buildReport(built, packed), targetYield },
      (report) => describeBuild(report) + wroteLines(written),
    );
  });
}

/** A project's own map only times the design, so that it builds the same here and in the editor. */
function withDelayMap(input: DesignInput, { delays }: Flags, session: Session): DesignInput {
  if (delays === undefined) return input;
  if (input.kind === "bitstream" || input.imports)
    throw new UsageError("--delays needs a design that is not yet placed.");
  return { ...input, delayMap: accepted(session.files.text(delays), session) };
}

function describeTarget({ target, storedBefore, met, validation }: TargetYieldReport): string {
  const measured = `${percent(validation.yield)} of ${count(validation.chips, "new chip")} at ${levelText(validation)}`;
  return met
    ? `${measured}, choosing from ${count(storedBefore, "path")}`
    : `${measured}, which MISSES the target of ${percent(target)}. Reserve more tracks or allow more alternatives.`;
}

function describeBuild(report: BuildReport): string {
  const { grid, tracks, alternatives, bits, seconds, loopCuts } = report;
  const minimum = tracks.min === null ? "" : ` (the minimum width is ${tracks.min})`;
  const links =
    alternatives.directLinks > 0
      ? `, ${alternatives.directLinks} of them direct links, which can have none`
      : "";
  const without =
    alternatives.limit > 0 && alternatives.connectionsWithout > 0
      ? `; ${alternatives.connectionsWithout} have none${links}`
      : "";
  const cuts = loopCuts.length > 0 ? `, with loops cut at ${loopCuts.slice(0, 10).join(", ")}` : "";
  const stages = Object.entries(seconds).filter(([, time]) => time > 0);
  const times = stages.map(
    ([stage, time]) => `${stage.replace("widthSearch", "width search")} ${time.toFixed(2)}`,
  );
  return `${report.design} on ${report.fabric}\n${table([
    [
      "Logic",
      `${count(report.luts, "LUT")} and ${count(report.latches, "flip-flop")} in ${count(report.clusters, "cluster")}`,
    ],
    [
      "Blocks",
      Object.entries(report.blocks)
        .map(([type, placed]) => `${placed} ${type}`)
        .join(", "),
    ],
    ["Grid", `${grid.width} by ${grid.height} tiles`],
    ["Tracks", `${tracks.base} base and ${tracks.reserved} reserved${minimum}`],
    [
      "Routing",
      `${count(report.connections, "connection")} over ${count(report.wirelength, "tile")} of wire`,
    ],
    ["Critical path", `${report.criticalPathNs.toFixed(3)} ns${cuts}`],
    [
      "Alternatives",
      `${count(alternatives.stored, "path")}, up to ${alternatives.limit} for each connection${without}`,
    ],
    ...(report.targetYield ? [["Yield", describeTarget(report.targetYield)]] : []),
    [
      "Size in Kbit",
      `${kilobits(bits.packed)} packed, ${kilobits(bits.estimate)} by Equation 4.2, ${kilobits(bits.conventional)} conventional`,
    ],
    ...(times.length > 0
      ? [["Seconds", `${sum(stages.map(([, time]) => time)).toFixed(2)} (${times.join(", ")})`]]
      : []),
  ])}`;
}
