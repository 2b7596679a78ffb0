/** What an editor asks to have built, and the results that come back one by one. */
import type { Source } from "../../base/source";
import { type Slacks, slacksOf } from "../../engine/cad/timing/slacks";
import type { AlternativeLists, PathLists } from "../../engine/cya/alternatives/alternatives";
import type { GivenSettings, Settings } from "../../formats/project/settings";
import type { DesignSummary, StageSeconds, YieldPointReport } from "../../protocol/reports";
import type { Stage } from "../host/context";
import type { ToolSettings } from "../host/tools";
import type { VerilogSignal } from "../open/verilog/signals";
import type { TimedDesign } from "../reports/net-report";
import type { RangedDiagnostic } from "../reports/ranged-diagnostic";

export interface LiveRequest {
  readonly revision: number;
  readonly path: string;
  /** The design's own file, and those that it names. */
  readonly sources: readonly string[];
  readonly unsaved: readonly Source[];
  /** Defect maps to load, besides the project's own. */
  readonly defectMaps: readonly string[];
  readonly fallbacks: GivenSettings;
  readonly usesCache: boolean;
  readonly tools?: ToolSettings;
  /** Starts over instead of updating the last result. */
  readonly isRebuild: boolean;
  /** The results of these very files are on disk already. */
  readonly isRemembered?: boolean;
}

export interface TargetSlacks extends Slacks {
  /** The target period that they are against, if any. */
  readonly targetNs?: number;
}

export function slacksAgainst(
  { design, timing }: Omit<TimedDesign, "budgets">,
  targetNs?: number,
): TargetSlacks {
  return { ...slacksOf(design, timing.delays, targetNs && targetNs * 1e-9), targetNs };
}

export interface RoutedResult extends Omit<TimedDesign, "budgets"> {
  readonly summary: DesignSummary;
  readonly slacks: TargetSlacks;
  readonly isIncremental: boolean;
}

export interface YieldEstimate {
  /** With all the alternatives. */
  readonly point: YieldPointReport;
  /** By net: the share of those chips on which it needed repair. */
  readonly repairShares: readonly number[];
}

/** By connection, on the chip that was loaded last. */
export interface LoadedDelays {
  readonly title: string;
  readonly delaysNs: readonly number[];
}

export interface LiveResults extends RoutedResult {
  readonly settings: Settings;
  /** Any name of the source; -1 for one that clean-up removed. */
  readonly netOfName: ReadonlyMap<string, number>;
  /** Of a design that came as Verilog. */
  readonly signals?: readonly VerilogSignal[];
  readonly seconds: StageSeconds;
  /** These two come later than the routes. */
  readonly alternatives?: PathLists;
  readonly budgets?: Float64Array;
  /** By net: those that a hover has asked for before all were found. */
  readonly earlyAlternatives?: ReadonlyMap<number, AlternativeLists>;
  readonly estimate?: YieldEstimate;
  readonly chipDelays?: LoadedDelays;
}

/** Each result replaces the one before it. A routing that has not changed is left out. */
export type LiveEvent =
  | {
      readonly type: "opened";
      readonly files: readonly string[];
      readonly diagnostics: readonly RangedDiagnostic[];
      readonly settings?: Settings;
    }
  | { readonly type: "progress"; readonly stage: Stage; readonly fraction: number }
  | { readonly type: "placed" }
  | {
      readonly type: "routed";
      readonly result?: RoutedResult;
      readonly netOfName: ReadonlyMap<string, number>;
      readonly signals?: readonly VerilogSignal[];
      readonly seconds: StageSeconds;
    }
  | {
      readonly type: "alternatives";
      readonly alternatives: PathLists;
      readonly budgets: Float64Array;
      readonly seconds: number;
    }
  | { readonly type: "diagnostics"; readonly diagnostics: readonly RangedDiagnostic[] }
  | { readonly type: "yield"; readonly estimate: YieldEstimate }
  | { readonly type: "finished"; readonly failure?: string };
