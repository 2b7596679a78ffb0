import * as z from "zod";
import { LIMITS } from "../../formats/limits";
import { MEMORY_LIMITS } from "../../formats/memory/limits";
import { parseBytes } from "../../formats/memory/sizes";
import {
  choiceOption,
  choicesOption,
  inputOption,
  listOf,
  numberOption,
  type OptionRow,
  outputOption,
  switchOption,
  wholeOption,
} from "../../formats/options";
import { SETTINGS } from "../../formats/project/settings";
import { ACCESS_STREAMS, NEIGHBOURHOODS, SCHEME_NAMES, TRACE_FORMATS } from "../../protocol/memory";
import { aFile, declareAnalysis } from "../analysis";

const FAMILY = {
  family: "Compare schemes that repair a faulty cache",
  step: "arrays",
  on: aFile("cache", "cache"),
} as const;

const RATE = {
  ...SETTINGS.rate,
  help: "The chance that any one cell is faulty",
  defaultText: "the description's",
  excludes: "badBlocks",
};
const BAD_BLOCKS = {
  ...wholeOption("So many whole blocks are bad, in place of a rate", 0, MEMORY_LIMITS.blocks),
  excludes: "rate",
};

export const ONE_CHIP = {
  rate: RATE,
  badBlocks: BAD_BLOCKS,
  adjacent: wholeOption("So many neighbouring blocks are bad together", 1, MEMORY_LIMITS.blocks),
  along: { ...choiceOption("Where such neighbours lie", NEIGHBOURHOODS), defaultText: "ways" },
  chip: { ...wholeOption("One simulated chip, counted from 0", 0, 2 ** 32 - 1), excludes: "chips" },
  faults: { ...inputOption("The faults of one chip", "a .faults file"), excludes: "chips" },
  chipSeed: SETTINGS.chipSeed,
};

const SCHEMES = { ...choicesOption("The schemes", SCHEME_NAMES), defaultText: "all that apply" };

const COMPARISON = {
  scheme: SCHEMES,
  ...ONE_CHIP,
  rate: listOf(RATE),
  badBlocks: listOf(BAD_BLOCKS),
};

const TRACE = {
  ...inputOption(
    "The trace",
    'lackey, Dinero or ChampSim, also as .gz or .xz; "-" is standard input',
  ),
  builtIn: ["-"],
};
const FORMAT = {
  ...choiceOption("The trace's format", TRACE_FORMATS),
  defaultText: "by its contents",
};
const STREAM = {
  ...choiceOption("The accesses that go to this cache", ACCESS_STREAMS),
  defaultText: "data, or behind a first level, both",
};

const MEMORY: OptionRow<number> = {
  type: z
    .int()
    .min(1)
    .max(2 ** 42),
  help: "The size of main memory",
  takes: "bytes, or a size such as 16GB, up to 4TB",
  placeholder: "size",
  fromText: parseBytes,
  textType: z.string(),
};

export const MEMORY_YIELD = declareAnalysis({
  ...FAMILY,
  name: "memory yield",
  summary: "Find each scheme's yield, usable capacity and overhead",
  options: {
    ...COMPARISON,
    chips: SETTINGS.chips,
    search: switchOption("Also rank numbers of sub-arrays and spares, by capacity per area"),
  },
  examples: [
    [
      "Every scheme that applies, at three rates",
      "cya memory yield l1.cache.json --rate 1e-4,1e-3,3e-3 --chips 200",
    ],
    [
      "How many spares to build",
      "cya memory yield l3.cache.json --scheme spares,page-cover --search",
    ],
  ],
  shardChips: 500,
  dimensions: ["rate", "badBlocks", "scheme"],
  measure: { column: "yield", title: "Chips that work", scale: "percent" },
});

export const MEMORY_SIMULATE = declareAnalysis({
  ...FAMILY,
  name: "memory simulate",
  summary: "Run a trace under each scheme, and compare yield, capacity, overhead and misses",
  options: {
    trace: { ...TRACE, isRequired: true as const },
    format: FORMAT,
    stream: STREAM,
    ...COMPARISON,
    chips: { ...wholeOption(SETTINGS.chips.help, 1, 100_000), default: 10 },
  },
  examples: [
    [
      "Every scheme that applies, on ten chips",
      "cya memory simulate l1.cache.json --trace program.trace.xz",
    ],
    [
      "One measured chip, and a trace from a pipe",
      "xzcat program.trace.xz | cya memory simulate l1.cache.json --trace - --faults chip.faults",
    ],
  ],
  shardChips: 50,
  dimensions: ["rate", "badBlocks", "scheme"],
  measure: { column: "missRate", title: "Accesses that miss", scale: "percent" },
});

export const MEMORY_PLACE_CODE = declareAnalysis({
  ...FAMILY,
  name: "memory place-code",
  summary: "Find an order of functions that suits a faulty instruction cache",
  options: {
    trace: { ...TRACE, isRequired: true as const },
    symbols: {
      ...inputOption("The program's functions", "what nm -S prints"),
      isRequired: true as const,
    },
    output: { ...outputOption("Write the order as a script for GNU ld"), short: "o" },
    bound: {
      ...numberOption(
        "Stop at this many times a sound cache's misses",
        z.number().min(0).max(1000),
        "0 to 1000",
      ),
      default: 1.1,
    },
    align: {
      ...numberOption(
        "The alignment of functions",
        z.int().min(1).max(4096),
        "a power of two up to 4096",
      ),
      defaultText: "what they have now, up to 16",
    },
    secondTrace: inputOption(
      "Judge the order on this trace too",
      "another run of the same program",
    ),
    layout: wholeOption("Which of a batch's layouts to write, counted from 0", 0, LIMITS.chips),
    format: FORMAT,
    ...ONE_CHIP,
    chips: { ...wholeOption("How many chips to serve with few layouts", 1, 10_000), default: 1 },
  },
  examples: [
    [
      "An order for a chip with two bad lines",
      "cya memory place-code code.cache.json --trace program.trace.xz --symbols program.nm --bad-blocks 2 --chip 5 -o order.ld",
    ],
  ],
  dimensions: ["rate", "badBlocks"],
  measure: { column: "recovered", title: "Chips within the bound", scale: "percent" },
});

export const MEMORY_PAGES = declareAnalysis({
  ...FAMILY,
  name: "memory pages",
  summary: "List the page frames that one chip's operating system must withhold",
  options: {
    ...ONE_CHIP,
    memory: { ...MEMORY, default: 2 ** 30, defaultText: "1GB" },
    output: { ...outputOption("Write the ranges of reserved page frames"), short: "o" },
  },
  examples: [
    [
      "Chip 3, with 4 GB of memory",
      "cya memory pages l3.cache.json --chip 3 --memory 4GB -o reserved.txt",
    ],
  ],
  dimensions: ["chip"],
  measure: { column: "lost", title: "Memory lost", scale: "percent" },
});

export const MEMORY_FAULTS = declareAnalysis({
  ...FAMILY,
  name: "memory faults",
  summary: "List the faults of one simulated chip",
  options: { ...ONE_CHIP, output: { ...outputOption("Write the list to a file"), short: "o" } },
  examples: [
    [
      "Chip 3, as a file that --faults reads",
      "cya memory faults l1.cache.json --chip 3 -o 3.faults",
    ],
  ],
  dimensions: ["chip"],
  measure: { column: "badBlocks", title: "Bad blocks", scale: "linear" },
});

export const MEMORY_VIEW = declareAnalysis({
  ...FAMILY,
  name: "memory view",
  summary: "Draw one chip's sets and ways, with its faults, repairs and misses",
  options: {
    scheme: SCHEMES,
    ...ONE_CHIP,
    trace: TRACE,
    format: FORMAT,
    stream: STREAM,
    firstSet: {
      ...wholeOption("The first set to show, of a large cache", 0, MEMORY_LIMITS.blocks),
      default: 0,
    },
    output: {
      ...outputOption("Write the picture as SVG; without it, a terminal shows only the table"),
      short: "o",
    },
  },
  examples: [
    [
      "Chip 3 under three schemes, with each set's misses",
      "cya memory view l1.cache.json --chip 3 --scheme block-disable,salvage,pad --trace program.trace.xz -o chip.svg",
    ],
  ],
  dimensions: ["scheme"],
  measure: { column: "capacity", title: "Usable capacity", scale: "percent" },
});
