import { LIMITS } from "../../formats/limits";
import { LUT_REPAIR_OPTIONS } from "../../formats/lut-options";
import { choiceOption, listOf, switchOption, wholeOption } from "../../formats/options";
import { settingRows, SETTINGS } from "../../formats/project/settings";
import { A_DESIGN, declareAnalysis } from "../analysis";

export const YIELD = declareAnalysis({
  name: "yield",
  summary: "Load a design onto many chips, and count those that work",
  step: "repair",
  on: A_DESIGN,
  options: {
    rate: listOf(SETTINGS.rate),
    density: listOf(SETTINGS.density),
    use: {
      ...listOf(wholeOption("How many alternatives the loader may try", 0, LIMITS.alternatives)),
      defaultText: "0, 1, 2, 4… up to all",
    },
    ...settingRows("chips", "kinds", "clustering", "clusterTiles", "process", "chipSeed"),
    loader: {
      ...choiceOption("Load by the stored paths, or route each chip with all its defects known", [
        "cya",
        "fullKnowledge",
      ]),
      defaultText: "cya",
    },
    ...LUT_REPAIR_OPTIONS,
    ...settingRows("lutInputs"),
    survival: switchOption("Also find the highest rate or density that each chip survives"),
  },
  examples: [
    [
      "Two defect rates, with none, one and eight alternatives",
      "cya yield uart.blif --chips 1000 --rate 1e-4,1e-3 --use 0,1,8",
    ],
    [
      "Every kind of defect, by area",
      "cya yield uart.blif --density 800 --kinds all --survival --chips 100",
    ],
    [
      "Failed multiplexers inside LUTs, with three stored forms of each function",
      "cya yield uart.blif --arch k4-n4-spare --lut-forms 3 --kinds lut-mux --rate 1e-3,1e-2",
    ],
    [
      "The same, with functions matched to the LUTs of their cluster",
      "cya yield uart.blif --kinds lut-mux --rate 1e-3,1e-2 --lut-repair match --lut-inputs both",
    ],
  ],
  shardChips: 500,
  dimensions: ["rate", "density", "alternatives"],
  measure: { column: "yield", title: "Chips that load", scale: "percent" },
});
