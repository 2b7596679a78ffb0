/** A `*.process.json` file: what is known of a manufacturing process, in sections that are all optional. */
import type * as z from "zod";
import type { Checked } from "../../base/diagnostic";
import type { Source } from "../../base/source";
import { Findings } from "../findings";
import { readShaped, versioned } from "../json-shape";
import { EFFORT_SECTION, TSMC_180, TSMC_180_DOUBLE } from "./effort-section";

export const PROCESS_SHAPE = versioned(1, {
  logicalEffort: EFFORT_SECTION.optional(),
});

export type ProcessSections = Omit<z.output<typeof PROCESS_SHAPE>, "$schema" | "version">;

/** By the name that `--process` takes. */
export const PROCESS_PRESETS: ReadonlyMap<string, ProcessSections> = new Map([
  ["tsmc180", { logicalEffort: TSMC_180 }],
  ["tsmc180-2x", { logicalEffort: TSMC_180_DOUBLE }],
]);

export function parseProcess(source: Source): Checked<ProcessSections> {
  const findings = new Findings(source);
  return findings.checked(readShaped(findings, PROCESS_SHAPE)?.value);
}
