import * as z from "zod";
import { DRIVER_KINDS } from "../../engine/plan/switches/logical-effort";
import { LIMITS } from "../../formats/limits";
import {
  choiceOption,
  listOf,
  numberOption,
  outputOption,
  shareOption,
  switchOption,
  wholeOption,
} from "../../formats/options";
import { settingRows, SETTINGS } from "../../formats/project/settings";
import { LABEL_SCENARIOS, WIRING_LIMITS } from "../../formats/wiring/wiring-file";
import { A_DESIGN, aFile, declareAnalysis, orNothing } from "../analysis";

const PLAN = {
  family: "Plan an architecture's spares, switches and spare wiring",
  step: "plan",
} as const;

export const PLAN_SPARES = declareAnalysis({
  ...PLAN,
  name: "plan spares",
  summary: "Find the cheapest reserved tracks, spare pins and spare LUTs that reach a yield",
  on: orNothing(A_DESIGN),
  options: {
    ...settingRows("targetYield"),
    failure: {
      ...shareOption(
        "The chance of failure to allow, in place of a target yield",
        z.number().gt(0).lt(1),
        "a share between 0 and 1, as in 1e-10",
      ),
      excludes: "targetYield",
    },
    need: wholeOption("Without a design: how many good tracks one channel needs", 1, 100_000),
    ...settingRows(
      "rate",
      "density",
      "kinds",
      "clustering",
      "clusterTiles",
      "process",
      "chips",
      "chipSeed",
    ),
    cluster: {
      ...choiceOption(
        "Whether the plan may resize the cluster's spares, only grow them, or must keep them",
        ["resize", "grow", "keep"],
      ),
      default: "resize",
    },
    mostTracks: {
      ...wholeOption("The most reserved tracks to try", 0, LIMITS.tracks),
      defaultText: "as many as the base tracks",
    },
    candidates: { ...wholeOption("The most bitstreams to try", 1, 1000), default: 30 },
    writeArch: outputOption("Write the architecture with the plan's spare pins and LUTs"),
  },
  examples: [
    [
      "The spares for a yield of 95%",
      "cya plan spares uart.blif --arch k4-n4-sparse --target-yield 95% --rate 0.01 --kinds wire",
    ],
    [
      "The tracks of one channel that must have five good ones",
      "cya plan spares --need 5 --rate 0.01 --failure 1e-10",
    ],
  ],
  dimensions: ["rate", "density", "targetYield"],
  measure: { column: "spareTracks", title: "Reserved tracks", scale: "linear" },
});

export const PLAN_SWITCHES = declareAnalysis({
  ...PLAN,
  name: "plan switches",
  summary: "Size the drivers of wires by logical effort",
  on: orNothing(aFile("arch", "architecture")),
  options: {
    process: {
      ...SETTINGS.process,
      defaultText: "the architecture's transistors, or else tsmc180",
    },
    length: {
      ...wholeOption("The length of a wire in tiles", 1, LIMITS.gridSide),
      defaultText: "the architecture's, or else 4",
    },
    driver: {
      ...choiceOption("The kind of driver", DRIVER_KINDS),
      defaultText: "the architecture's, or else tristate",
    },
    size: {
      ...listOf(
        numberOption(
          "Sizes to compare with the best",
          z.number().min(1).max(1e6),
          "1 to 1e6 smallest inverters",
        ),
      ),
      defaultText: "1, 2, 4…",
    },
    writeArch: outputOption("Write the architecture with the best sizes"),
  },
  examples: [
    ["The drivers of a 22 nm fabric, from its transistors", "cya plan switches k6-n8-spares.xml"],
    [
      "A wire of four tiles at 0.18 µm",
      "cya plan switches --process tsmc180 --length 4 --driver tristate --plot sizes.svg",
    ],
  ],
  dimensions: ["length", "switch"],
  measure: { column: "bestSize", title: "Best size of the driver", scale: "linear" },
});

export const PLAN_WIRING = declareAnalysis({
  ...PLAN,
  name: "plan wiring",
  summary: "Find how many defects a sparse wiring of spares corrects, and how many edges it wastes",
  on: orNothing(aFile("wiring", "wiring")),
  options: {
    design: {
      type: z.string().min(1).max(1000),
      help: "A construction, in place of a file",
      takes:
        "hamming, subset:K:S, repetition:K, complete:K, trimmed:K or least:K:M; Nx copies one, + sets them side by side and / merges them",
      placeholder: "name",
    },
    labels: {
      ...wholeOption("The kinds of function", 1, WIRING_LIMITS.labels),
      defaultText: "the file's, or else 2",
    },
    t: wholeOption("How many defects it should correct", 0, WIRING_LIMITS.defects),
    scenario: {
      ...choiceOption(
        "Whether the nodes' labels are given (A), the spares' follow them (B) or come first (C)",
        LABEL_SCENARIOS,
      ),
      defaultText: "B",
    },
    labelling: listOf(
      wholeOption("For scenario A, the label of each node", 0, WIRING_LIMITS.labels - 1),
    ),
    rate: listOf(
      shareOption(
        "Also find the yield if each node and spare is bad with this chance",
        z.number().min(0).max(1),
        SETTINGS.rate.takes,
      ),
    ),
    ...settingRows("chips", "chipSeed"),
    budget: {
      ...numberOption(
        "How long to search before answering undecided",
        z.number().min(0).max(1e15),
        "a number of steps, such as 1e9",
      ),
      default: 2e8,
      defaultText: "2e8, a few seconds",
    },
    limit: switchOption("Give the limits for many defects, in place of checking a wiring"),
    meanSize: {
      ...listOf(
        numberOption(
          "With --limit, the mean number of nodes that a spare reaches",
          z.number().min(1).max(40),
          "1 to 40",
        ),
      ),
      defaultText: "2 to 8",
    },
    write: outputOption("Write the wiring as a .wiring.json file"),
  },
  examples: [
    [
      "Whether the Hamming block corrects two defects with three labels",
      "cya plan wiring --design hamming --labels 3 --t 2",
    ],
    [
      "The fewest edges for four nodes and three spares",
      "cya plan wiring --design least:4:3 --labels 3 --t 1 --write least.wiring.json",
    ],
    ["The limits for many defects", "cya plan wiring --limit --mean-size 2,3,4"],
  ],
  dimensions: ["meanSize", "rate"],
  measure: { column: "epsilonPerDefect", title: "Edges for each node and defect", scale: "linear" },
});
