import * as z from "zod";
import { inputOption, numberOption, outputOption, wholeOption } from "../../formats/options";
import { settingRows, SETTINGS } from "../../formats/project/settings";

export const MEASURE_FAMILY = "Test a simulated chip as hardware would be tested";

/** What the three testers of delay share: the instrument, its files, and the simulated chip. */
export const INSTRUMENT_OPTIONS = {
  chip: {
    ...wholeOption("The simulated chip, or the number to give a real one", 0, 2 ** 32 - 1),
    takes: "a whole number",
    default: 0,
  },
  step: {
    ...numberOption("The clock's finest step", z.number().min(0.1).max(100), "0.1 to 100 ps"),
    placeholder: "ps",
    default: 1.6,
  },
  jitter: {
    ...numberOption("The sigma of the clock's period", z.number().min(0).max(20), "0 to 20 ps"),
    placeholder: "ps",
    default: 0,
  },
  plan: outputOption("Write the paths to time, as a table for a real tester to fill in"),
  timings: inputOption("That table with a real tester's readings, in place of a simulated chip"),
  output: { ...outputOption("Write what was measured as a delay map"), short: "o" },
  ...settingRows("vdd", "process", "chipSeed"),
  rate: { ...SETTINGS.rate, defaultText: "no defects" },
  ...settingRows("density", "kinds", "clustering", "clusterTiles"),
};
