/** What `cya measure logic` prints with `--json`. */

export interface FaultClassReport {
  /** No response tells these apart. */
  readonly faults: readonly string[];
  /** Those of all its faults. */
  readonly restrictions: readonly string[];
  readonly cycles: number;
  readonly reconfigurations: number;
}

export interface FoundLutReport {
  readonly site: string;
  /** As a defect map names them. */
  readonly defects: readonly string[];
  /** By the method's tree, or by the further tables. If by neither, the whole LUT is given up. */
  readonly explained: "tree" | "tables" | "no";
}

export interface LogicDiagnosisReport {
  readonly cell: string;
  readonly method: string;
  /** In the model of one cell. The next three figures assume at most one in a cell. */
  readonly faults: number;
  readonly accuracy: number;
  readonly resolution: number;
  readonly latencyNs: number;
  /** Of a sound cell. On a chip they include the further tables. */
  readonly cycles: number;
  readonly reconfigurations: number;
  readonly classes: readonly FaultClassReport[];
  /** The faults that the method cannot see. */
  readonly missed: readonly string[];
  /** Only with a design. */
  readonly chip?: number;
  readonly lutsTested?: number;
  readonly found: readonly FoundLutReport[];
}
