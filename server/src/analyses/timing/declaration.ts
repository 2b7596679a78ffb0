import { wholeOption } from "../../formats/options";
import { settingRows, SETTINGS } from "../../formats/project/settings";
import { A_DESIGN, declareAnalysis } from "../analysis";

export const TIMING = declareAnalysis({
  name: "timing",
  summary: "Show each clock's slack and the worst paths, of the design or of one loaded chip",
  step: "build",
  on: A_DESIGN,
  options: {
    paths: { ...wholeOption("How many paths to show", 0, 10_000), default: 3 },
    ...settingRows("targetPeriodNs"),
    chip: { ...wholeOption("The simulated chip to load", 0, 2 ** 32 - 1), excludes: "defects" },
    // A project's maps are no reason to leave its base design.
    defects: { ...SETTINGS.defects, excludes: "chip", isNotInherited: true },
    delays: { ...SETTINGS.delays, isNotInherited: true },
    ...settingRows("rate", "density", "kinds", "chipSeed", "vdd", "sigma", "process"),
  },
  examples: [
    ["The three worst paths", "cya timing uart.blif"],
    ["Under constraints", "cya timing uart.blif --sdc uart.sdc --paths 10"],
    ["After the repair of one chip", "cya timing uart.blif --chip 4 --rate 2e-3"],
  ],
  needsAlternatives: ({ chip, defects, delays }) => (chip ?? defects ?? delays) !== undefined,
  dimensions: ["clock"],
  measure: { column: "slackNs", title: "Slack (ns)", scale: "linear" },
});
