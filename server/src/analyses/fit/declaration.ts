import {
  choiceOption,
  inputOption,
  listOf,
  outputOption,
  switchOption,
  wholeOption,
} from "../../formats/options";
import { TEMPLATE_CHOICES } from "../../formats/process/template-names";
import { SETTINGS } from "../../formats/project/settings";
import { aFile, declareAnalysis } from "../analysis";

export const FIT = declareAnalysis({
  name: "fit",
  summary:
    "Split the variation of measured chips into its sources, and write a process like theirs",
  step: "measure",
  on: { ...aFile("map", "delays", "defects"), takesAnyName: true, restOption: "with" },
  options: {
    with: listOf(
      inputOption("Further maps to fit together with the first", "delay maps or defect maps"),
    ),
    templates: { ...choiceOption("The patterns to look for", TEMPLATE_CHOICES), default: "dct" },
    outliers: switchOption("Keep every reading; none and quadratic always do", true),
    clusterTiles: {
      ...SETTINGS.clusterTiles,
      help: "The side of the blocks in which defects are counted",
    },
    show: { ...wholeOption("The map to plot, counted from 0", 0, 10_000_000), default: 0 },
    output: { ...outputOption("Write the fitted process, as NAME.process.json"), short: "o" },
  },
  examples: [
    [
      "Ring oscillators on six chips",
      "cya fit oscillators.delays -o fab.process.json --plot fit.svg",
    ],
    [
      "The clustering of defects, on two chips",
      "cya defects uart.blif --chip 0 --rate 0.01 --clustering 0.5 > a.defects\ncya defects uart.blif --chip 1 --rate 0.01 --clustering 0.5 > b.defects\ncya fit a.defects b.defects --cluster-tiles 4",
    ],
  ],
  dimensions: ["source"],
  measure: { column: "share", title: "Share of the variance", scale: "percent" },
});
