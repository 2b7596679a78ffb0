/** What it takes to open a file that an outside program must translate. */
import type { Cache } from "./cache";

export interface YosysJob {
  /** Changes with the program, and with any of the files. */
  readonly key: string;
  readonly program: string;
  readonly contents: ReadonlyMap<string, string | Uint8Array>;
}

export interface YosysOutcome {
  /** Its warnings and errors. */
  readonly log: string;
  /** As JSON. They are missing if it failed. */
  readonly results?: Readonly<Record<"netlist" | "softMemories" | "latches", string>>;
}

/** The part that can be sent to another thread. */
export interface ToolSettings {
  /** The program, if it is neither `CYA_YOSYS` nor on the PATH. */
  readonly yosys?: string;
  /** No program may run, as in an editor that does not trust its workspace. */
  readonly isRestricted?: boolean;
}

export interface Tools extends ToolSettings {
  readonly cache?: Cache;
  /** In place of running Yosys and waiting for it. */
  run?(job: YosysJob): YosysOutcome;
}
