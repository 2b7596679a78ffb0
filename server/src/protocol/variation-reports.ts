import type { LoadingMethod, Method } from "./methods";

export interface VariationReport {
  readonly chips: number;
  readonly sigma: number;
  /** With one of these, the chips have defects as well. */
  readonly rate?: number;
  readonly density?: number;
  /** The fabric gives only delays, which were scaled by an assumed 22 nm process. */
  readonly scaledDelays: boolean;
  /** The tests of one load in which every base path passes. No load runs fewer. */
  readonly testsPerLoad: number;
}

/** A chip that works at no speed counts as infinitely slow, so a median is null if most do. */
export interface MethodEffort {
  readonly failed: number;
  /** Medians over the chips. For energy, they cover every voltage that was tried. */
  readonly pathsTested: number;
  readonly loadMs: number;
}

export interface DelayMethodReport extends MethodEffort {
  readonly medianNs: number | null;
  /** The median without what this method would gain on a chip with no variation. */
  readonly correctedNs: number | null;
  /** The share of the delay lost to variation that it gets back, after and before that correction. */
  readonly recovered: number | null;
  readonly recoveredUncorrected: number | null;
  /** By chip. */
  readonly periodsNs: readonly (number | null)[];
}

export interface DelayReport extends VariationReport {
  readonly vdd: number;
  readonly nominalNs: number;
  /** Without congestion: Appendix A.1. */
  readonly lowerBoundNs: number;
  /** `cya` is there unless the option `methods` leaves it out. */
  readonly methods: Record<"oblivious" | "cya", DelayMethodReport> &
    Partial<Record<LoadingMethod, DelayMethodReport>>;
  /** The `correctedNs` and `recovered` of `cya`. */
  readonly correctedCyaNs: number | null;
  readonly recovered: number | null;
}

export interface EnergyMethodReport extends MethodEffort {
  /** Each chip at its own best voltage. */
  readonly medianPj: number | null;
  readonly p95Pj: number | null;
  readonly medianVdd: number | null;
  /** What that energy is made of: the dynamic part, and the leakage for one period. */
  readonly medianDynamicPj: number;
  readonly medianLeakageMw: number;
  readonly medianPeriodNs: number | null;
  /** Against conventional loading. */
  readonly saving: number | null;
  /** Against `spareFree`, where that was run. Below 0, the spares cost more than they save. */
  readonly savingOverSpareFree: number | null;
  /** Of what conventional loading uses beyond a chip without variation. */
  readonly recovered: number | null;
  /** Of what full knowledge saves over oblivious loading, where both were run. */
  readonly shareOfPossible: number | null;
  /** Where at least half of the chips were tried and work. */
  readonly curve: readonly {
    readonly vdd: number;
    readonly medianPj: number;
    readonly medianPeriodNs: number;
  }[];
  /** By chip. */
  readonly energiesPj: readonly (number | null)[];
  readonly leakagesMw: readonly number[];
}

export interface EnergyReport extends VariationReport {
  /** Unused LUTs and multiplexers leak nothing. */
  readonly gating: boolean;
  readonly methods: Partial<Record<Method, EnergyMethodReport>>;
}
