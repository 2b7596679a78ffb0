/**
 * What can be said of each kind of file from its text alone, as at a keystroke.
 *
 * This column of the table of file kinds stands here because it needs the engine. A reader is
 * loaded when a file of its kind is met, so that new kinds cost the others no time.
 */
import type { Checked, Diagnostic } from "../../base/diagnostic";
import type { Source } from "../../base/source";
import { checkArchitecture } from "../../engine/fabric/read-architecture";
import { blifFileOf } from "../../engine/netlist/read-netlist";
import { parseBitstreamText } from "../../formats/bitstream/parse";
import type { FileKind } from "../../formats/file-kinds";
import { Findings } from "../../formats/findings";
import { parseProject } from "../../formats/project/project";
import { parseSdc } from "../../formats/sdc/parse";
import { parseNet } from "../../formats/vpr/net";
import { parsePlace } from "../../formats/vpr/place";
import { parseRoute } from "../../formats/vpr/route";

export type Checker = (source: Source) => readonly Diagnostic[];

/** A larger bitstream is checked when its design is opened. */
const QUICK_BITSTREAM_LENGTH = 500_000;

/** For a reader that returns its diagnostics. */
function returning(read: (source: Source) => Pick<Checked<unknown>, "diagnostics">): Checker {
  return (source) => read(source).diagnostics;
}

/** For a reader that adds them to its findings. */
function adding(read: (findings: Findings) => unknown): Checker {
  return (source) => {
    const findings = new Findings(source);
    read(findings);
    return findings.diagnostics;
  };
}

const noText = async (): Promise<Checker> => () => [];

export const CHECKERS: Readonly<Record<FileKind, () => Promise<Checker>>> = {
  netlist: async () => returning(blifFileOf),
  verilog: noText,
  constraints: async () => returning(parseSdc),
  project: async () => returning(parseProject),
  bitstream: async () => (source) =>
    source.text.length < QUICK_BITSTREAM_LENGTH ? parseBitstreamText(source).diagnostics : [],
  packedBitstream: noText,
  routingGraph: noText,
  architecture: async () => checkArchitecture,
  defects: async () => adding((await import("../../formats/defects/defects")).parseDefects),
  delays: async () => adding((await import("../../formats/delays/delays")).parseDelays),
  cache: async () =>
    returning((await import("../../formats/memory/cache-description")).parseCacheDescription),
  faults: async () => adding((await import("../../formats/memory/fault-list")).parseFaultList),
  study: async () => returning((await import("../../analyses/studies")).readStudy),
  process: async () => returning((await import("../../formats/process/process")).parseProcess),
  wiring: async () => (await import("../../analyses/plan/wiring/check-wiring")).checkWiring,
  vprPacking: async () => adding(parseNet),
  vprPlacement: async () => adding(parsePlace),
  vprRouting: async () => adding(parseRoute),
  nanoProject: async () => returning((await import("../../formats/nano/project")).parseNanoProject),
  kernel: async () => returning((await import("../../formats/nano/kernel")).parseKernel),
  nanoGrid: async () => returning((await import("../../engine/nano/diode/read-back")).readGrid),
  nanoDefects: async () => returning((await import("../../formats/nano/defects")).parseNanoDefects),
};
