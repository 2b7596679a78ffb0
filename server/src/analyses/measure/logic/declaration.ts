import * as z from "zod";
import { LIMITS } from "../../../formats/limits";
import { choiceOption, outputOption, shareOption, wholeOption } from "../../../formats/options";
import { settingRows } from "../../../formats/project/settings";
import { A_DESIGN, declareAnalysis, orNothing } from "../../analysis";

export const MEASURE_LOGIC = declareAnalysis({
  name: "measure logic",
  summary: "Diagnose the faults inside a chip's LUTs, or rate a method of diagnosis",
  family: "Test a simulated chip as hardware would be tested",
  step: "measure",
  on: orNothing(A_DESIGN),
  options: {
    method: {
      ...choiceOption("LUTs as function generators, or as shift registers in one phase or two", [
        "fg",
        "sr",
        "sr2",
      ]),
      default: "fg",
    },
    cell: {
      ...choiceOption("Our logic element, or without a design a Virtex-II Pro slice", [
        "element",
        "slice",
      ]),
      default: "element",
    },
    lutSize: {
      ...wholeOption("The inputs of an element's LUT, without a design", 2, LIMITS.lutSize),
      defaultText: "4",
    },
    faulty: {
      ...shareOption(
        "The chance that a cell has a fault, for accuracy and latency",
        z.number().min(0).max(1),
        "0 to 1",
      ),
      default: 1,
    },
    frame: {
      ...wholeOption("The cells that share a reconfiguration, for latency", 1, 100_000),
      default: 1,
    },
    chip: {
      ...wholeOption("The simulated chip, counted from 0", 0, 2 ** 32 - 1),
      takes: "a whole number",
      defaultText: "0",
    },
    ...settingRows("rate", "density", "kinds", "clustering", "clusterTiles", "process", "chipSeed"),
    ...settingRows("vdd", "sigma"),
    output: { ...outputOption("Write what was found as a defect map"), short: "o" },
  },
  examples: [
    [
      "The defects inside the LUTs of chip 7",
      "cya measure logic uart.blif --chip 7 --kinds lut-mux,lut-cell --rate 5e-3",
    ],
    [
      "The same as a defect map, for cya load --defects",
      "cya measure logic uart.blif --chip 7 --kinds lut-mux,lut-cell --rate 5e-3 -o chip7.defects",
    ],
    [
      "Accuracy, resolution and latency on the published slice",
      "cya measure logic --cell slice --method sr2",
    ],
  ],
  dimensions: [],
  measure: { column: "latencyNs", title: "Mean latency, ns", scale: "linear" },
});
