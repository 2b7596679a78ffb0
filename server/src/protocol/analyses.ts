/** The analyses as an editor sees them. */
import type { Plot, Presentation } from "./presentation";
import type { ChipChoice } from "./scene";

/** The steps of a chip's life, under which help and menus list the commands. */
export const STEPS = {
  build: "Build",
  plan: "Plan",
  measure: "Measure",
  repair: "Repair",
  arrays: "Other arrays",
} as const;

export type Step = keyof typeof STEPS;

export interface OptionField {
  readonly key: string;
  readonly flag: string;
  readonly help: string;
  readonly defaultText?: string;
  readonly isSwitch: boolean;
  /** It changes the bitstream, rather than what is asked of it. */
  readonly isBuildSetting: boolean;
}

export interface AnalysisListing {
  readonly name: string;
  readonly summary: string;
  readonly step: Step;
  /** The kinds of file that it can be asked of, and whether it can do without. */
  readonly kinds: readonly string[];
  readonly isSubjectOptional: boolean;
  readonly fields: readonly OptionField[];
}

export interface AnalysisRequest {
  readonly name: string;
  /** Of the subject. For a design, any of its files. */
  readonly uri?: string;
  /** As values or as the text of flags. Paths are relative to the subject. */
  readonly options?: Readonly<Record<string, unknown>>;
  /** Comes back with each report of progress. */
  readonly run?: number;
}

export interface AnalysisProgress {
  readonly run?: number;
  readonly status: string;
  /** Of the chips so far. */
  readonly presentation?: Presentation;
}

export interface AnalysisResult {
  /** What the command prints with `--json`. */
  readonly report: unknown;
  readonly presentation: Presentation;
  readonly warnings: readonly string[];
  /** The options that the request left to the design's project or to their defaults, as flags spell them. */
  readonly assumed: Readonly<Record<string, string>>;
}

/** The answer to `cya/study`, the request that came before `cya/analyse`. */
export interface StudyView {
  readonly uri: string;
  readonly kind: string;
  readonly status: string;
  readonly plots: readonly Plot[];
  /** With its header. */
  readonly table: readonly (readonly string[])[];
  readonly failing: readonly (readonly ChipChoice[])[];
}
