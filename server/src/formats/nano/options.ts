/** The options of both nanofabric flows. A `.nano.json` project and the command line share them. */
import * as z from "zod";
import { LIMITS } from "../limits";
import {
  choiceOption,
  choicesOption,
  inputOption,
  listOf,
  numberOption,
  type OptionRow,
  shareOption,
  switchOption,
  wholeOption,
} from "../options";
import { SETTINGS } from "../project/settings";
import { NANO_DEFECT_KINDS } from "./defects";
import { COMPLEMENTS } from "./grid";
import { MAX_FLOW_SIZE, NANO_LIMITS } from "./limits";

const DIODE_FLOWS = ["initial", "separate", "integrated"] as const;
export type DiodeFlow = (typeof DIODE_FLOWS)[number];

const chance = (help: string, takes = "0 to 1, as in 0.01 or 1%"): OptionRow<number> =>
  shareOption(help, z.number().min(0).max(1), takes);

const SHARED_OPTIONS = {
  chips: wholeOption(
    "Also configure so many simulated chips, and count those that work",
    1,
    LIMITS.chips,
  ),
  chipSeed: SETTINGS.chipSeed,
  seed: { ...SETTINGS.seed, help: "The seed of the search" },
} as const;

export const SYNTHESIS_OPTIONS = {
  failure: {
    ...shareOption(
      "The share of chips that may fail for lack of regions, and again for lack of tracks",
      z.number().gt(0).lt(1),
      "between 0 and 1, as in 1e-10",
    ),
    default: 1e-5,
  },
  regionFailure: {
    ...listOf(
      chance(
        "The chance that a region cannot hold a flow",
        `one from 0 to 1 for each flow size from 1 to ${MAX_FLOW_SIZE}`,
      ),
    ),
    defaultText: "the preset fitted to Table 2 of He and Jacome",
    excludes: "regime",
  },
  regime: {
    ...listOf(
      chance(
        "Simulate regions instead, from the chances that an element, an arbiter and a connection fail",
        "three from 0 to 1, as in 10%,5%,1%",
      ),
    ),
    excludes: "regionFailure",
  },
  trackRate: {
    ...shareOption("The chance that a track is bad", z.number().min(0).max(0.99), "0 to 0.99"),
    default: 0.01,
  },
  improve: switchOption("Stop after the greedy clustering", true),
  ...SHARED_OPTIONS,
} as const;

export const MAPPING_OPTIONS = {
  flow: {
    ...choiceOption("How far placement and routing are optimised", DIODE_FLOWS),
    default: "integrated",
  },
  grid: {
    ...wholeOption("Blocks along each edge of the fabric", 1, LIMITS.gridSide),
    defaultText: "one with room to spare",
  },
  rows: { ...wholeOption("Rows of each nanoblock", 1, NANO_LIMITS.wires), default: 100 },
  columns: { ...wholeOption("Columns of each nanoblock", 1, NANO_LIMITS.wires), default: 100 },
  complements: {
    ...choiceOption("Whether complements are built, or cost nothing as in the paper", COMPLEMENTS),
    default: "dual",
  },
  functionsPerBlock: {
    ...wholeOption("How many functions may share a nanoblock", 1, NANO_LIMITS.functionsPerBlock),
    default: 1,
  },
  effort: {
    ...numberOption("Scales the moves of annealing", z.number().min(0.01).max(100), "0.01 to 100"),
    default: 1,
  },
  chip: {
    ...wholeOption("Map around the defects of this simulated chip", 0, LIMITS.chips),
    excludes: "defects",
  },
  defects: { ...inputOption("Map around the defects in this map"), excludes: "chip" },
  rate: { ...chance("The chance that any one resource of a simulated chip is bad"), default: 0.01 },
  kinds: {
    ...choicesOption("The kinds of defect", NANO_DEFECT_KINDS),
    default: ["block", "crosspoint"],
  },
  ...SHARED_OPTIONS,
} as const;

/** What is wrong with a list whose values are each valid, if anything. */
export function listProblem(key: string, given: unknown): string | undefined {
  const values = given as readonly number[];
  if (key === "regime" && values.length !== 3)
    return `Expected three chances, of an element, an arbiter and a connection, not ${values.length}.`;
  if (key !== "regionFailure") return undefined;
  if (values.length !== MAX_FLOW_SIZE)
    return `Expected a chance for each flow size from 1 to ${MAX_FLOW_SIZE}, not ${values.length}. Give 1 for a size that no region holds.`;
  const falls = values.findIndex((value, at) => value < values[at - 1]);
  return falls < 0
    ? undefined
    : `A region that holds ${falls + 1} operations also holds ${falls}, so the chances must not fall.`;
}
