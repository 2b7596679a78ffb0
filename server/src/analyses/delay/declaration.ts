import { choicesOption } from "../../formats/options";
import { settingRows } from "../../formats/project/settings";
import { LOADING_METHODS, METHOD_TITLES } from "../../protocol/methods";
import { A_DESIGN, declareAnalysis } from "../analysis";
import { VARIATION_OPTIONS } from "../methods";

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
  ],
  shardChips: 25,
  dimensions: ["vdd", "method"],
  measure: { column: "medianNs", title: "Median period (ns)", scale: "linear" },
  methods: METHOD_TITLES,
});
