import { choicesOption, switchOption } from "../../formats/options";
import { settingRows } from "../../formats/project/settings";
import { LOADING_METHODS, METHOD_TITLES } from "../../protocol/methods";
import { A_DESIGN, declareAnalysis } from "../analysis";
import { VARIATION_OPTIONS } from "../methods";
import { SPATIAL_OPTIONS } from "../spatial/options";

export const DELAY = declareAnalysis({
  name: "delay",
  summary: "Find each chip's fastest clock under threshold variation, with and without CYA",
  step: "repair",
  on: A_DESIGN,
  options: {
    methods: {
      ...choicesOption("The ways of loading to compare with oblivious loading", LOADING_METHODS),
      default: ["oblivious", "cya"],
    },
    ...settingRows("vdd"),
    ...VARIATION_OPTIONS,
    ...SPATIAL_OPTIONS,
    bounds: switchOption("Also bound the longest path of any chip, by affine arithmetic"),
  },
  examples: [
    [
      "A few chips at 0.6 V",
      "cya delay uart.blif --arch k6-n8-spares --reserved 16 --chips 4 --vdd 0.6",
    ],
    [
      "A hundred, with their curves",
      "cya delay cpu.blif --arch k6-n8-spares --reserved 16 --chips 100 --vdd 0.6 --plot delay.svg",
    ],
    [
      "Chips that vary across the die, each in its fastest orientation",
      "cya delay uart.blif --arch k4-n8-symmetric --process ptm16-field10 --chips 50 --methods orient,swap",
    ],
    ["Timing by location", "cya delay uart.blif --process bowl --chips 4 --locations"],
  ],
  shardChips: 25,
  dimensions: ["vdd", "method"],
  measure: { column: "medianNs", title: "Median period (ns)", scale: "linear" },
  methods: METHOD_TITLES,
});
