import type { Command } from "commander";
import { yieldPlots, yieldTable } from "../../analyses/yield/figures";
import { largest } from "../../base/arrays";
import { count } from "../../base/wording";
import type { DefectLevel } from "../../engine/chip/chip";
import { plotsToSvg } from "../../picture/plot";
import type { SurvivalReport, YieldReport } from "../../protocol/reports";
import { build } from "../../runtime/build/build";
import { defaultUses, yieldStudy } from "../../runtime/load/chips";
import { runSurvival, runYield } from "../../runtime/run/yield";
import {
  addSettings,
  type CommonFlags,
  designCommand,
  listOption,
  listParser,
  settingParser,
} from "../options";
import { Session } from "../session";
import { table } from "../terminal";

interface Flags extends Omit<CommonFlags, "rate" | "density"> {
  readonly rate?: number[];
  readonly density?: number[];
  readonly use?: number[];
  readonly plot?: string;
  readonly survival?: boolean;
}

export function addYield(program: Command): void {
  const command = designCommand(
    program,
    "yield",
    "Load a design onto many chips, and count those that work",
    [
      [
        "Two defect rates, with none, one and eight alternatives",
        "cya yield uart.blif --chips 1000 --rate 1e-4,1e-3 --use 0,1,8",
      ],
      [
        "Every kind of defect, by area",
        "cya yield uart.blif --density 800 --kinds all --survival --chips 100",
      ],
    ],
  )
    .addOption(
      listOption("rate", "The chances that any one resource is bad (default: 1e-4)").helpGroup(
        "Chips:",
      ),
    )
    .addOption(
      listOption("density", "Defects per mm², in place of rates")
        .conflicts("rate")
        .helpGroup("Chips:"),
    )
    .option(
      "--use <k,k…>",
      "The numbers of alternatives to try (default: 0, 1, 2, 4… up to all)",
      listParser(settingParser("alternatives")),
    )
    .option("--plot <file>", "Write the curves as SVG")
    .option("--survival", "Also find the highest rate or density that each chip survives");
  addSettings(command, "Chips:", ["chips", "kinds", "chipSeed"]).action(
    async (path: string, flags: Flags) => {
      const session = new Session(flags as CommonFlags);
      const input = session.open(path, largest(flags.use ?? []));
      session.planOutputs(flags.plot);
      const { settings } = input;
      const { bitstream } = await build(input, session.context);
      const levels: DefectLevel[] | undefined =
        flags.rate?.map((rate) => ({ rate })) ?? flags.density?.map((density) => ({ density }));
      const study = yieldStudy(settings, flags.use ?? defaultUses(bitstream.limit), levels);
      const report = await runYield(bitstream, study, settings.chips, session.context);
      const survival = flags.survival
        ? await runSurvival(bitstream, study, settings.chips, session.context)
        : undefined;
      if (flags.plot !== undefined)
        session.files.write(flags.plot, plotsToSvg(yieldPlots(report.points)));
      session.show({ ...report, survival }, describeYield);
    },
  );
}

function describeYield({ points, resourcesInUse, survival }: YieldReport): string {
  const heading = `Yield of ${count(points[0].chips, "chip")}. The base route depends on ${count(resourcesInUse, "resource")}.`;
  return [heading, table(yieldTable(points)), ...(survival ? describeSurvival(survival) : [])].join(
    "\n",
  );
}

function describeSurvival({
  unit,
  lowest,
  lowerQuartile,
  median,
  upperQuartile,
  highest,
}: SurvivalReport): string[] {
  const values = [lowest, lowerQuartile, median, upperQuartile, highest].map((value) =>
    Number(value.toPrecision(3)),
  );
  return [
    `The highest ${unit} that a chip survives:`,
    table([["Lowest", "25%", "Median", "75%", "Highest"], values]),
  ];
}
