/** What the commands print with `--json`. Scripts rely on these fields: add, but never change. */
import type { LutLoadReport, LutYieldReport } from "./lut-reports";
import type { SinkPlace } from "./sinks";

export interface DiagnosticReport {
  readonly file: string;
  /** Counted from 1. */
  readonly line: number;
  readonly column: number;
  readonly severity: "error" | "warning" | "info";
  readonly code: string;
  readonly message: string;
  readonly related?: readonly Omit<DiagnosticReport, "severity" | "code" | "related">[];
}

export interface StageSeconds {
  pack: number;
  place: number;
  widthSearch: number;
  route: number;
  alternatives: number;
}

/** What is known once a design is routed. */
export interface DesignSummary {
  readonly design: string;
  readonly fabric: string;
  readonly luts: number;
  readonly latches: number;
  /** Logic blocks. For an import, all blocks but the pads. */
  readonly clusters: number;
  /** Placed blocks, pads included, by the architecture's names for their types. */
  readonly blocks: Readonly<Record<string, number>>;
  /** Without the pad ring. */
  readonly grid: { readonly width: number; readonly height: number };
  readonly tracks: {
    readonly min: number | null;
    readonly base: number;
    readonly reserved: number;
  };
  readonly connections: number;
  /** In tiles. */
  readonly wirelength: number;
  readonly criticalPathNs: number;
  /** The nets at which timing analysis cut a combinational loop. */
  readonly loopCuts: readonly string[];
}

export interface BuildReport extends DesignSummary {
  readonly alternatives: {
    readonly limit: number;
    readonly stored: number;
    readonly connectionsWithout: number;
    /** Those of them that can have none, as they run over a direct link between two blocks. */
    readonly directLinks: number;
  };
  /** Equation 4.1, Equation 4.2, and the real size of the `.cyab` file. */
  readonly bits: {
    readonly conventional: number;
    readonly estimate: number;
    readonly packed: number;
  };
  readonly seconds: StageSeconds;
  readonly targetYield?: TargetYieldReport;
}

export interface TargetYieldReport {
  readonly target: number;
  /** The alternatives that there were to choose from. */
  readonly storedBefore: number;
  readonly met: boolean;
  /** On chips that were not used to choose. */
  readonly validation: YieldPointReport;
}

export interface AlternativeReport {
  readonly delayNs: number;
  readonly path: readonly string[];
  /** How many of its pins and wires the base path has too. */
  readonly sharedWithBase: number;
}

export interface ConnectionReport extends SinkPlace {
  readonly sink: string;
  readonly delayNs: number;
  /** Null if no timed path uses it. */
  readonly slackNs: number | null;
  readonly budgetNs: number;
  readonly base: readonly string[];
  readonly alternatives: readonly AlternativeReport[];
}

export interface NetReport {
  readonly net: string;
  /** The block that drives it, and that block's tile. */
  readonly driver: { readonly block: string; readonly tile: string };
  /** Of the worst path through it, routed or not. Without one, `untimed` says why. */
  readonly slackNs?: number | null;
  readonly untimed?: string | null;
  readonly connections: readonly ConnectionReport[];
}

export interface AttemptReport {
  /** 0 is the base path. */
  readonly alternative: number;
  readonly path: readonly string[];
  /** Why it was rejected, and the resource to blame; null if it was kept. */
  readonly reason: string | null;
  readonly resource: string | null;
}

export interface RepairReport extends Partial<SinkPlace> {
  readonly net: string;
  readonly sink: string;
  /** Counted from 1. */
  readonly alternative: number;
  readonly attempts: readonly AttemptReport[];
}

export interface FailureReport extends Partial<SinkPlace> {
  readonly net: string;
  readonly sink: string;
  readonly reason: string;
  readonly attempts: readonly AttemptReport[];
}

export interface LoadMilliseconds {
  readonly conventional: number;
  readonly randomAccess: number;
  readonly frames: number;
}

export interface LoadReport extends LutLoadReport {
  /** In tiles, if it loaded. */
  readonly wirelength?: number;
  readonly loaded: boolean;
  readonly pathsTried: number;
  /** Null if the chip did not load. */
  readonly criticalPathNs: number | null;
  readonly repairs: readonly RepairReport[];
  readonly failure: FailureReport | null;
  /** Programmed paths that cross a defect. Only the conventional loader leaves any. */
  readonly brokenConnections: number;
  readonly loadMs: LoadMilliseconds;
}

export interface YieldPointReport {
  readonly rate?: number;
  readonly density?: number;
  readonly alternatives: number;
  readonly chips: number;
  readonly loaded: number;
  /** Fractions, with the 95% Clopper-Pearson interval. */
  readonly yield: number;
  readonly low: number;
  readonly high: number;
  /** By the kind of defect that could not be avoided. */
  readonly failuresByKind: Readonly<Partial<Record<string, number>>>;
  /** The first few. */
  readonly failedChips: readonly number[];
  /** Equation 4.2 for this many alternatives. */
  readonly bits: number;
  /** The mean over the chips that loaded; null if none did. */
  readonly loadMs: LoadMilliseconds | null;
}

/** The highest rate or density at which a chip still loads. */
export interface SurvivalReport {
  readonly unit: "rate" | "density";
  readonly lowest: number;
  readonly lowerQuartile: number;
  readonly median: number;
  readonly upperQuartile: number;
  readonly highest: number;
  readonly byChip: readonly number[];
}

export interface YieldReport extends LutYieldReport {
  /** Connections that can have no alternative, and by level the share of chips on which all of them work. */
  readonly directLinks?: {
    readonly count: number;
    readonly levels: readonly ({ readonly rate: number } | { readonly density: number })[];
    readonly yields: readonly number[];
  };
  /** The resources that the base configuration depends on, of the kinds that can fail. */
  readonly resourcesInUse: number;
  readonly points: readonly YieldPointReport[];
  readonly survival?: SurvivalReport;
}
