/** What the `memory` commands print with `--json`, and the names that their options take. */

/** Each paper's baselines stand before its scheme. */
export const SCHEME_NAMES = [
  "none",
  "block-disable",
  "word-disable",
  "bit-fix",
  "salvage",
  "salvage-optimal",
  "spares",
  "way-disable",
  "page-cover",
  "pad",
  "subblock-disable",
  "flip",
  "footprint",
  "one-hot",
  "permute",
  "permute+salvage",
] as const;
export type SchemeName = (typeof SCHEME_NAMES)[number];

export const TRACE_FORMATS = ["lackey", "dinero", "champsim", "cloudsuite"] as const;
export type TraceFormat = (typeof TRACE_FORMATS)[number];

export const ACCESS_STREAMS = ["data", "instruction", "both"] as const;
export type AccessStream = (typeof ACCESS_STREAMS)[number];

/** Blocks are neighbours in one set, in sets that follow each other, or at a decoder's last levels. */
export const NEIGHBOURHOODS = ["ways", "sets", "decoder"] as const;
export type Neighbourhood = (typeof NEIGHBOURHOODS)[number];

export interface TraceSummary {
  readonly format: TraceFormat;
  readonly instructions: number;
  readonly dataAccesses: number;
  /** Why the trace may be incomplete. */
  readonly warning?: string;
}

export interface SkippedScheme {
  readonly scheme: SchemeName;
  readonly reason: string;
}

/** One scheme at one level of faults. Means are over all chips, whether or not they work. */
export interface SchemePoint {
  readonly scheme: SchemeName;
  /** Null for bad blocks, and for a list of faults. */
  readonly rate: number | null;
  readonly badBlocks?: number;
  readonly chips: number;
  readonly working: number;
  readonly yield: number;
  readonly low: number;
  readonly high: number;
  readonly meanWays: number;
  /** The share of the blocks that can hold data. */
  readonly capacity: number;
  /** The same, where a chip that does not work counts for nothing. */
  readonly expectedCapacity: number;
  readonly overheadBits: number;
  readonly overhead: Readonly<Record<string, number>>;
  /** Against the plain cache. */
  readonly area: number;
  readonly capacityPerArea: number;
  /** Of the yield. */
  readonly closedForm: number | null;
  readonly closedFormIsOptimistic?: boolean;
  readonly closedFormCapacity?: number;
  /** The share of chips that lose each number of page covers or groups of ways. */
  readonly grades?: readonly {
    readonly lost: number;
    readonly share: number;
    readonly closedForm?: number;
  }[];
}

/** A choice of sub-arrays and spares, by the closed form. */
export interface ArrayDesign {
  readonly scheme: SchemeName;
  readonly rate: number;
  readonly subarrays: number;
  readonly spareRows: number;
  readonly spareColumns: number;
  readonly yield: number;
  readonly capacity: number;
  readonly area: number;
  readonly capacityPerArea: number;
}

export interface MemoryYieldReport {
  readonly points: readonly SchemePoint[];
  readonly skipped: readonly SkippedScheme[];
  /** For each scheme and rate, the best first. */
  readonly search?: readonly ArrayDesign[];
}

export interface SimulatedPoint extends SchemePoint {
  readonly accesses: number;
  readonly fetches: number;
  readonly writes: number;
  readonly misses: number;
  /** Fetches count as reads. */
  readonly readMisses: number;
  readonly writeMisses: number;
  readonly fetchMisses: number;
  /** One for each block that an access misses. */
  readonly lineMisses: number;
  readonly faultFreeMisses: number;
  readonly leastMisses: number;
  readonly mostMisses: number;
  /** Of a predictor: the share of fills that it spoke on, and of those, the share that it got right. */
  readonly coverage?: number;
  readonly accuracy?: number;
  /** These need the description's costs, and a trace with fetches. */
  readonly cpi?: number;
  /** Against a plain, sound cache. A chip that does not work has no speed. */
  readonly speed?: number;
  readonly speedPerArea?: number;
  readonly energyDelay?: number;
}

export interface MemorySimulationReport {
  readonly trace: TraceSummary;
  readonly stream: AccessStream;
  readonly results: readonly SimulatedPoint[];
  readonly skipped: readonly SkippedScheme[];
}

/** In line misses. */
export interface LayoutMisses {
  /** On a sound cache, in the best order for one. */
  readonly faultFree: number;
  /** On the chip: as linked, in that order, and in the order for the chip. */
  readonly before: number;
  readonly conventional: number;
  readonly after: number;
}

/** For several chips the misses are means, and `met` says whether it holds for all. */
export interface CodePlacementReport extends LayoutMisses {
  readonly order: readonly string[];
  readonly met: boolean;
  readonly bound: number;
  readonly align: number;
  /** The share of chips that meet the bound. */
  readonly recovered: number;
  readonly chips: readonly (LayoutMisses & {
    readonly chip: number | null;
    readonly badLines: number;
    readonly met: boolean;
    readonly layout: number;
  })[];
  /** The fewest that serve all chips which meet the bound, and then the best for each other chip. */
  readonly layouts: readonly (readonly string[])[];
  /** The conventional order's misses, with so many bad lines wherever they may lie. */
  readonly positions: {
    readonly badLines: number;
    readonly best: number;
    readonly average: number;
    readonly worst: number;
  };
  readonly secondTrace?: LayoutMisses;
}

export interface CacheFaultsReport {
  readonly faults: readonly string[];
  readonly badBlocks: number;
}

/** What an access to a set finds in one way. */
export type FrameState = "sound" | "mended" | "redirected" | "half" | "lends" | "off";

export interface CacheViewReport extends CacheFaultsReport {
  /** Of the sets that are shown. */
  readonly firstSet: number;
  readonly schemes: readonly {
    readonly scheme: SchemeName;
    readonly works: boolean;
    readonly capacity: number;
    /** By set, and then by way. */
    readonly frames: readonly (readonly FrameState[])[];
    readonly misses?: number;
    /** Line misses, by set. */
    readonly setMisses?: readonly number[];
  }[];
  readonly skipped: readonly SkippedScheme[];
}

export interface ReservedPagesReport {
  readonly pageBytes: number;
  readonly covers: number;
  /** A page frame is reserved if its number modulo `covers` is among these. */
  readonly badCovers: readonly number[];
  readonly memoryBytes: number;
  readonly reservedFrames: number;
  readonly lostBytes: number;
  readonly longestRunBytes: number;
}
