import { choicesOption } from "../../formats/options";
import { METHOD_TITLES } from "../../protocol/methods";
import { METHODS } from "../../protocol/reports";
import { A_DESIGN, declareAnalysis } from "../analysis";
import { VARIATION_OPTIONS } from "../methods";

export const ENERGY = declareAnalysis({
  name: "energy",
  summary: "Find each chip's lowest energy per operation, by up to seven methods",
  step: "repair",
  on: A_DESIGN,
  options: {
    methods: {
      ...choicesOption("The ways of loading to compare", METHODS),
      default: METHODS.slice(0, METHODS.indexOf("cya") + 1),
    },
    ...VARIATION_OPTIONS,
  },
  examples: [
    ["Two chips of a small design", "cya energy counter.blif --arch k6-n8-spares --chips 2"],
    [
      "All methods on a few chips",
      "cya energy uart.blif --arch k6-n8-spares --reserved 16 --chips 10 --methods all",
    ],
  ],
  shardChips: 5,
  dimensions: ["method"],
  measure: { column: "medianPj", title: "Median pJ per operation", scale: "linear" },
  methods: METHOD_TITLES,
});
