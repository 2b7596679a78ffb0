/** The settings of a `*.cache.json` file. Each one's error text says what it takes. */
import * as z from "zod";
import { parseDecimal, parseShare } from "../numbers";
import { MEMORY_LIMITS } from "./limits";
import { isPowerOfTwo, parseBytes } from "./sizes";

export const CACHE_VERSION = 1;

/** A number, which may stand in quotes. */
function numeric(
  takes: string,
  isValid: (value: number) => boolean,
  parse: (text: string) => number | undefined = parseDecimal,
): z.ZodType<number, number | string> {
  return z
    .union([z.number(), z.string()], { error: takes })
    .transform((value) => (typeof value === "string" ? (parse(value) ?? NaN) : value))
    .refine(isValid, { error: takes });
}

type Numeric = ReturnType<typeof numeric>;

const whole = (least: number, most: number): Numeric =>
  numeric(
    `a whole number from ${least} to ${most}`,
    (value) => Number.isInteger(value) && value >= least && value <= most,
  );
const powerOfTwo = (least: number, most: number, parse = parseDecimal): Numeric =>
  numeric(
    `a power of two from ${least} to ${most}`,
    (value) => isPowerOfTwo(value) && value >= least && value <= most,
    parse,
  );
const amount = numeric("a number from 0 to 1e9", (value) => value >= 0 && value <= 1e9);
const share = numeric(
  'a number from 0 to 1, as in 1e-3 or "0.1%"',
  (value) => value >= 0 && value <= 1,
  parseShare,
);
const choice = <const T extends readonly string[]>(
  choices: T,
): z.ZodEnum<{ [K in T[number]]: K }> =>
  z.enum(choices, { error: `one of ${choices.map((name) => `"${name}"`).join(", ")}` });
const flag = z.boolean({ error: "true or false" }).default(false);
const section = <T extends z.ZodRawShape>(shape: T): z.ZodObject<T, z.core.$strict> =>
  z.strictObject(shape, { error: "settings in { and }" });

const replacement = choice(["lru", "fifo", "random"]);

const shape = {
  size: numeric(
    'a number of bytes, or a size such as "32KB"',
    (value) => Number.isSafeInteger(value) && value > 0,
    parseBytes,
  ).describe('The data that the cache holds: bytes, or a size such as "32KB".'),
  ways: whole(1, MEMORY_LIMITS.ways).describe("Blocks in a set; 1 is a direct-mapped cache."),
  blockBytes: powerOfTwo(4, MEMORY_LIMITS.blockBytes, parseBytes).describe("Bytes in a block."),
};

const schemes = section({
  salvage: section({
    divisions: powerOfTwo(1, 32).default(8).describe("The parts of a block that a victim lends."),
  })
    .prefault({})
    .describe("For salvage, salvage-optimal and permute+salvage."),
  "page-cover": section({
    pageBytes: powerOfTwo(64, 2 ** 30, parseBytes)
      .default(4096)
      .describe("The size of a memory page."),
  })
    .prefault({})
    .describe("For page-cover."),
  "way-disable": section({
    ways: whole(1, MEMORY_LIMITS.ways).default(4).describe("Ways that are switched off together."),
  })
    .prefault({})
    .describe("For way-disable."),
  pad: section({
    levels: whole(0, 22)
      .optional()
      .describe("The last decoder levels that can be programmed. By default, all."),
    order: choice(["reverse", "normal"])
      .default("reverse")
      .describe('"reverse" decodes the top index bit last, and "normal" the lowest.'),
    decoders: whole(1, MEMORY_LIMITS.ways)
      .optional()
      .describe("Decoders that the ways share. By default each way has its own."),
    dropLoneSurvivors: flag.describe("Gives up the only good block among four neighbours."),
    pairFlags: flag.describe("One fault flag serves two neighbouring blocks."),
    replacement: replacement.optional().describe("In place of the cache's own rule."),
    flagGateArea: amount
      .default(1)
      .describe("A NAND gate and an inverter, in memory cells. Six transistors make 1."),
    selectGateArea: amount
      .default(8 / 6)
      .describe("An AND-OR-invert gate and an inverter, in memory cells. Eight transistors."),
    flagArea: amount.default(16 / 6).describe("A flip-flop, in memory cells. Sixteen transistors."),
  })
    .prefault({})
    .describe("For pad."),
  footprint: section({
    entries: whole(1, 4096).default(64).describe("Entries of the predictor's table."),
    pcBits: whole(1, 30).default(8).describe("The low bits of the PC that name an entry."),
    sampling: powerOfTwo(1, 4096)
      .default(16)
      .describe("The predictor learns from way 0 of one set in so many."),
  })
    .prefault({})
    .describe("For footprint."),
  permute: section({
    dataGroups: powerOfTwo(1, 4096)
      .default(4)
      .describe("Groups of sets in the data array, each with registers of its own."),
    tagGroups: powerOfTwo(1, 4096).default(2).describe("The same, in the tag array."),
    subblocks: powerOfTwo(1, 32).default(4).describe("The parts of a block that move apart."),
  })
    .prefault({})
    .describe("For permute and permute+salvage."),
});

const layout = section({
  preset: choice(["ideal", "hsuing-fitted"])
    .default("ideal")
    .describe(
      '"ideal" has perfect wires and pays only for cells. "hsuing-fitted" is fitted to the tables of Hsuing and others.',
    ),
  wireYield: z
    .union([share, z.record(z.string().regex(/^[1-9]\d{0,6}$/), share)], {
      error: 'a number from 0 to 1, or one for each number of sub-arrays, as in { "12": 0.9 }',
    })
    .optional()
    .describe("The share of chips whose wires are sound, or that share by sub-arrays."),
  areaPerSubarray: amount.optional().describe("The share by which each sub-array adds area."),
  areaPerSpare: amount
    .optional()
    .describe("The share by which each spare row or column after the first adds area."),
});

const costs = section({
  baseCpi: numeric("a number above 0", (value) => value > 0 && value <= 1e9)
    .default(1)
    .describe("Cycles per instruction when every access hits."),
  missCycles: amount.describe("The cycles that a miss adds."),
  accessPj: amount.default(0).describe("The energy of an access, in pJ."),
  missPj: amount.default(0).describe("The energy that a miss adds, in pJ."),
  cyclePj: amount.default(0).describe("The energy of the rest of the chip in a cycle, in pJ."),
});

export const CACHE_SETTINGS = section({
  $schema: z.string({ error: "a path" }).optional(),
  version: z
    .union([z.literal(CACHE_VERSION), z.literal(String(CACHE_VERSION))])
    .optional()
    .describe("The version of this format."),
  ...shape,
  tagBits: whole(0, 64)
    .optional()
    .describe("Cells of a tag. By default, what a 32-bit address needs; 0 makes tags sound."),
  rate: share.default(0).describe("The chance that any one data or tag cell is faulty."),
  replacement: replacement.default("lru").describe("Which block of a set a miss evicts."),
  subarrays: whole(1, 65_536).default(1).describe("The sub-arrays that the cells are laid out in."),
  subarrayWays: whole(1, MEMORY_LIMITS.ways)
    .optional()
    .describe("Ways in one sub-array. By default four where that fits, or else as many as fit."),
  spareRows: whole(0, MEMORY_LIMITS.spareLines).default(0).describe("Of each sub-array."),
  spareColumns: whole(0, MEMORY_LIMITS.spareLines).default(0).describe("Of each sub-array."),
  spareSets: whole(0, MEMORY_LIMITS.spareSets)
    .default(0)
    .describe("Further sets, which stand in for the worst ones."),
  firstLevel: section({
    instruction: section(shape).optional().describe("Fetches that hit here go no further."),
    data: section(shape).optional().describe("Reads and writes that hit here go no further."),
  })
    .prefault({})
    .describe("Sound LRU caches between the program and this one."),
  layout: layout.prefault({}).describe("What wires and spares cost in yield and area."),
  costs: costs.optional().describe("Latencies and energies, for CPI and energy-delay."),
  schemes: schemes.prefault({}).describe("The options of each repair scheme."),
});

export type CacheSettings = z.output<typeof CACHE_SETTINGS>;
