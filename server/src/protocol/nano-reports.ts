/** What the `nano` commands print with `--json`. docs/nanofabrics.md explains the fields. */

/** How many simulated chips work, with the 95% interval of their share. */
export interface NanoYield {
  readonly chips: number;
  readonly working: number;
  readonly yield: number;
  readonly low: number;
  readonly high: number;
}

export interface SynthesisedFlow {
  readonly nodes: readonly string[];
  readonly unit: number;
  /** By node: the cycle in which it starts. */
  readonly starts: readonly number[];
}

interface SynthesisQuestionReport {
  readonly kernel: string;
  readonly operations: number;
  /** The latency if transfers took no time. */
  readonly lowerBound: number;
  readonly targetFailure: number;
  readonly regionFailures: readonly number[];
  readonly regionFailuresFrom: "fitted preset" | "given" | "simulation";
}

export interface MetSynthesisReport extends SynthesisQuestionReport {
  readonly met: true;
  readonly maxFlowSize: number;
  readonly flowsPerUnit: number;
  readonly units: number;
  readonly regionsPerUnit: number;
  readonly flows: readonly SynthesisedFlow[];
  readonly latency: number;
  readonly failure: number;
  readonly phases: readonly {
    readonly phase: string;
    readonly latency: number;
    readonly units: number;
    readonly failure: number;
  }[];
  readonly tracks: {
    readonly required: number;
    readonly total: number;
    readonly placements: readonly { readonly placement: string; readonly tracks: number }[];
  };
  readonly simulated?: NanoYield;
}

export type SynthesisReport =
  | MetSynthesisReport
  | (SynthesisQuestionReport & { readonly met: false; readonly leastFailure: number });

export interface GridCounts {
  readonly diodes: number;
  readonly switches: number;
  readonly devices: number;
  /** The most that one nanoblock uses. */
  readonly maxRows: number;
  readonly maxColumns: number;
}

export interface GridReport extends GridCounts {
  readonly design: string;
  readonly grid: number;
  readonly complements: string;
  readonly inputs: number;
  readonly outputs: number;
  readonly latches: number;
}

/** The counts are null unless it is routed. */
export type MappingReport = { readonly [Key in keyof GridCounts]: number | null } & {
  readonly design: string;
  readonly flow: string;
  readonly complements: string;
  readonly grid: number;
  /** Pads, and functions with their latches. */
  readonly blocks: number;
  readonly routed: boolean;
  readonly outcome: "routed" | "does not fit" | "undecided";
  /** Why it is not routed. */
  readonly reason?: string;
  readonly stages: readonly {
    readonly name: string;
    readonly devices: number;
    readonly overuse: number;
  }[];
  /** The number of a simulated chip, or the name of a defect map. */
  readonly chip?: number | string;
  readonly simulated?: NanoYield & {
    readonly rate: number;
    /** Chips on which the grid for a perfect fabric works as it is. */
    readonly unchanged: number;
    /** Chips that failed without a proof that they must. */
    readonly undecided: number;
    readonly meanDevices: number | null;
    /** The first few that do not work. */
    readonly failing: readonly number[];
  };
};
