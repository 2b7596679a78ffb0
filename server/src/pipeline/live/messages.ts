/** What passes between a live design and the worker thread that analyses it. */
import type { Source } from "../../base/source";
import type { AlternativeLists, PathLists } from "../../cya/alternatives/alternatives";
import type { GivenSettings, Settings } from "../../formats/project/settings";
import type { StudyView } from "../../protocol/messages";
import type { DesignSummary, StageSeconds, YieldPointReport } from "../../protocol/reports";
import type { Stage } from "../context";
import type { RangedDiagnostic } from "../ranged-diagnostic";
import type { TimedDesign } from "../reports/net-report";
import type { Queries } from "./queries";

export interface AnalysisRequest {
  readonly revision: number;
  readonly path: string;
  /** The design's own file, and those that it names. */
  readonly sources: readonly string[];
  readonly unsaved: readonly Source[];
  /** Defect maps to load, besides the project's own. */
  readonly defectMaps: readonly string[];
  readonly fallbacks: GivenSettings;
  readonly usesCache: boolean;
  /** Starts over instead of repairing the last result. */
  readonly isRebuild: boolean;
  /** The results of these very files are on disk already. */
  readonly isRemembered?: boolean;
}

export interface RoutedResult extends Omit<TimedDesign, "budgets"> {
  readonly summary: DesignSummary;
  readonly isIncremental: boolean;
}

export interface YieldEstimate {
  /** With all the alternatives. */
  readonly point: YieldPointReport;
  /** By net: the share of those chips on which it needed repair. */
  readonly repairShares: readonly number[];
}

/** By connection, on the chip that was loaded last. */
export interface ChipDelays {
  readonly title: string;
  readonly delaysNs: readonly number[];
}

export interface Results extends RoutedResult {
  readonly settings: Settings;
  /** Any name of the source; -1 for one that clean-up removed. */
  readonly netOfName: ReadonlyMap<string, number>;
  readonly seconds: StageSeconds;
  /** These two come later than the routes. */
  readonly alternatives?: PathLists;
  readonly budgets?: Float64Array;
  /** By net: those that a hover has asked for before all were found. */
  readonly earlyAlternatives?: ReadonlyMap<number, AlternativeLists>;
  readonly estimate?: YieldEstimate;
  readonly chipDelays?: ChipDelays;
}

/** Each result replaces the one before it. A routing that has not changed is left out. */
export type AnalysisEvent =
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

export type QueryName = keyof Queries;
export type QueryArgument<Name extends QueryName> = Parameters<Queries[Name]>[0];
export type QueryResult<Name extends QueryName> = Awaited<ReturnType<Queries[Name]>>;

export type ToWorker =
  | { readonly type: "analyse"; readonly request: AnalysisRequest }
  | {
      readonly type: "query";
      readonly id: number;
      readonly name: QueryName;
      readonly argument: unknown;
    };

export type FromWorker =
  | { readonly type: "event"; readonly revision: number; readonly event: AnalysisEvent }
  | { readonly type: "study"; readonly view: StudyView }
  | {
      readonly type: "answer";
      readonly id: number;
      readonly result?: unknown;
      readonly problem?: string;
    };

/** Cells of the shared memory through which a busy worker learns that its work is no longer wanted. */
export const [LATEST_REVISION, LATEST_STUDY] = [0, 1];
