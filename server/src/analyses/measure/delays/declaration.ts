import * as z from "zod";
import { LIMITS } from "../../../formats/limits";
import { choiceOption, listOf, switchOption, wholeOption } from "../../../formats/options";
import { settingRows } from "../../../formats/project/settings";
import { A_DESIGN, declareAnalysis } from "../../analysis";
import { INSTRUMENT_OPTIONS, MEASURE_FAMILY } from "../options";

export const MEASURE_DELAYS = declareAnalysis({
  name: "measure delays",
  summary: "Extract the delays inside a chip's clusters, and of a design's stored paths",
  family: MEASURE_FAMILY,
  step: "measure",
  on: A_DESIGN,
  options: {
    siblings: switchOption("Also tell apart the pairs of cells within each LUT"),
    routing: switchOption("Also time the design's base paths and alternatives"),
    clusters: {
      ...listOf({
        type: z.string().regex(/^x\d{1,3}y\d{1,3}$/),
        help: "The clusters to measure",
        takes: "tiles such as x3y4",
        placeholder: "tile",
      }),
      defaultText: "all",
    },
    through: listOf(
      wholeOption("A path to predict in the slowest of them, by its logic elements", 0, 255),
    ),
    edge: { ...choiceOption("The edge whose units to report", ["rise", "fall"]), default: "rise" },
    inputSets: {
      ...wholeOption("The groups of LUT inputs that each reach all elements", 1, LIMITS.lutSize),
      default: 1,
    },
    leastLength: {
      ...wholeOption("The fewest LUTs in a path that the clock can time", 1, 128),
      defaultText: "6, or as many as the cluster allows",
    },
    repeats: {
      ...wholeOption("Further extractions of each child, with other prefixes", 0, 200),
      default: 0,
    },
    ...INSTRUMENT_OPTIONS,
    ...settingRows("sigma"),
  },
  examples: [
    ["The units of every cluster of chip 7", "cya measure delays uart.blif --chip 7"],
    [
      "With cells and routing, as a delay map",
      "cya measure delays uart.blif --chip 7 --siblings --routing -o chip7.delays",
    ],
    ["The paths for a real tester", "cya measure delays uart.blif --plan plan.csv"],
    [
      "What it read. Here awk stands in for it, with every path 5% slow",
      "awk -F, -v OFS=, '/^[0-9]/ { $5 = $6 = 1.05 * $4 } 1' plan.csv > timed.csv\ncya measure delays uart.blif --timings timed.csv -o real.delays",
    ],
  ],
  needsAlternatives: ({ routing }) => routing === true,
  dimensions: ["vdd"],
  measure: { column: "sigmaOverMean", title: "Sigma over mean of a child", scale: "percent" },
});
