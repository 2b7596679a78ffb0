import * as z from "zod";
import { choiceOption, outputOption, shareOption, wholeOption } from "../../../formats/options";
import { SETTINGS } from "../../../formats/project/settings";
import { A_DESIGN, declareAnalysis } from "../../analysis";
import { INSTRUMENT_OPTIONS, MEASURE_FAMILY } from "../options";

export const PATH_SELECTIONS = ["ilp", "count", "slowest"] as const;
export const CALIBRATION_PROCESS = "ifroc";

export const MEASURE_PATHS = declareAnalysis({
  name: "measure paths",
  summary: "Choose the paths that show each chip's real clock, and tell the risk that is left",
  family: MEASURE_FAMILY,
  step: "measure",
  on: A_DESIGN,
  options: {
    bitstreams: { ...wholeOption("How many test configurations to load", 1, 16), default: 1 },
    select: {
      ...choiceOption("The integer program, or one of its baselines", PATH_SELECTIONS),
      default: "ilp",
    },
    above: {
      ...shareOption(
        "The least delay of a candidate, as a share of the critical one",
        z.number().min(0).max(1),
        "0 to 1, as in 0.9 or 90%",
      ),
      default: 0.9,
    },
    maxCandidates: { ...wholeOption("The cap on candidates", 1, 200_000), default: 20_000 },
    samples: {
      ...wholeOption("Timing passes to choose by, and as many again for the risk", 1, 1_000_000),
      default: 10_000,
    },
    nodes: { ...wholeOption("The solver's limit on branch nodes", 1, 1_000_000), default: 100 },
    trials: {
      ...wholeOption("Simulated chips to calibrate, as a check of the risk", 0, 100_000),
      default: 0,
    },
    configurations: outputOption("Write the test configurations and their phases as JSON"),
    ...INSTRUMENT_OPTIONS,
    process: { ...SETTINGS.process, defaultText: CALIBRATION_PROCESS },
  },
  examples: [
    ["One configuration, and the clock of chip 7", "cya measure paths uart.blif --chip 7"],
    [
      "Three, with the risk checked on 500 chips",
      "cya measure paths uart.blif --bitstreams 3 --trials 500",
    ],
    ["A chip as CYA repaired it", "cya measure paths uart.blif --chip 7 --rate 1e-3"],
    [
      "What a real tester needs",
      "cya measure paths uart.blif --configurations tests.json --plan plan.csv",
    ],
  ],
  needsAlternatives: ({ rate, density }) => (rate ?? density) !== undefined,
  dimensions: [],
  measure: { column: "risk", title: "Risk of an optimistic clock", scale: "percent" },
});
