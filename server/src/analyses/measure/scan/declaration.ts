import { LIMITS } from "../../../formats/limits";
import { choiceOption, wholeOption } from "../../../formats/options";
import { settingRows } from "../../../formats/project/settings";
import { A_DESIGN, declareAnalysis } from "../../analysis";
import { INSTRUMENT_OPTIONS, MEASURE_FAMILY } from "../options";

export const USUAL_SEGMENTS = 16;

export const MEASURE_SCAN = declareAnalysis({
  name: "measure scan",
  summary: "Find a chip's slow regions with one chain of LUTs along a curve",
  family: MEASURE_FAMILY,
  step: "measure",
  on: A_DESIGN,
  options: {
    curve: {
      ...choiceOption("The order in which the chain visits the tiles", ["hilbert", "snake"]),
      default: "hilbert",
    },
    segments: {
      ...wholeOption("The parts that registers cut it into", 1, LIMITS.gridSide ** 2),
      defaultText: `${USUAL_SEGMENTS}, or one for each tile of a smaller die`,
    },
    ...INSTRUMENT_OPTIONS,
    ...settingRows("sigma"),
  },
  examples: [
    ["Where chip 7 is slow", "cya measure scan uart.blif --process slow-spot --chip 7"],
    [
      "As a map, for cya build --delays",
      "cya measure scan cpu.blif --process slow-spot --chip 7 --segments 64 -o scan.delays",
    ],
  ],
  needsAlternatives: () => false,
  dimensions: [],
  measure: { column: "logGain", title: "Logarithm of the detection gain", scale: "linear" },
});
