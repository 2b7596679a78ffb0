/** What `cya timing --json` prints. */

export interface ClockReport {
  readonly name: string;
  /** For a clock that is to be as fast as possible: the target period, or else the one that it reaches. */
  readonly periodNs: number;
  /** Of the worst path that it captures, or else launches. Null if it has no timed path. */
  readonly slackNs: number | null;
}

export interface StageReport {
  readonly kind: "clock" | "outside" | "launch" | "routing" | "logic" | "capture";
  readonly name: string;
  readonly delayNs: number;
  readonly arrivalNs: number;
}

export interface TimingPathReport {
  readonly from: string;
  readonly to: string;
  readonly launchClock: string;
  readonly captureClock: string;
  /** The time that it has. Less the last arrival, it is the slack. */
  readonly requiredNs: number;
  readonly slackNs: number;
  readonly stages: readonly StageReport[];
}

export interface TimingReport {
  /** The delay of the path with the least slack. Null if a chip was asked for, and does not work. */
  readonly criticalPathNs: number | null;
  readonly clocks: readonly ClockReport[];
  /** The worst first, one for each end point. */
  readonly paths: readonly TimingPathReport[];
  /** If a chip was asked for. */
  readonly chip?: {
    readonly loaded: boolean;
    readonly repairs: number;
    readonly failure: string | null;
  };
}
