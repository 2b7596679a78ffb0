import { choicesOption, listOf, switchOption } from "../../formats/options";
import { SETTINGS } from "../../formats/project/settings";
import {
  type Method,
  METHOD_TITLES,
  ORIENTING_METHODS,
  TABLE_METHODS,
} from "../../protocol/methods";
import { A_DESIGN, declareAnalysis } from "../analysis";
import { VARIATION_OPTIONS } from "../methods";

const OFFERED = (Object.keys(METHOD_TITLES) as Method[]).filter(
  (method) => !ORIENTING_METHODS.some((orienting) => orienting === method),
);

export const ENERGY = declareAnalysis({
  name: "energy",
  summary: "Find each chip's lowest energy per operation, by each way of loading",
  step: "repair",
  on: A_DESIGN,
  options: {
    methods: {
      ...choicesOption(
        'The ways of loading to compare, of which "all" is the first seven',
        OFFERED,
      ),
      all: TABLE_METHODS,
      default: TABLE_METHODS.slice(0, TABLE_METHODS.indexOf("cya") + 1),
    },
    gating: switchOption("Unused LUTs and multiplexers leak nothing"),
    supplies: {
      ...listOf({ ...SETTINGS.vdd, help: "The voltages to try" }),
      defaultText: "from 0.8 down in steps of 0.05, until energy stops falling",
    },
    ...VARIATION_OPTIONS,
  },
  examples: [
    ["Two chips of a small design", "cya energy counter.blif --arch k6-n8-spares --chips 2"],
    [
      "Loaders that see only pass or fail, against a fabric without spares",
      "cya energy uart.blif --arch k6-n8-spares --reserved 4 --chips 10 --methods spareFree,oblivious,relaxed,pathwise --gating",
    ],
    [
      "The seven methods of the dissertation",
      "cya energy uart.blif --arch k6-n8-spares --reserved 16 --chips 10 --methods all",
    ],
  ],
  shardChips: 5,
  dimensions: ["method"],
  measure: { column: "medianPj", title: "Median pJ per operation", scale: "linear" },
  methods: METHOD_TITLES,
});
