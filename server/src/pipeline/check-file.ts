/** What can be said of one file without routing anything. */
import { type Diagnostic, diagnose } from "../base/diagnostic";
import { type Source, startOf } from "../base/source";
import { checkArchitecture } from "../fabric/read-architecture";
import { parseDefects } from "../formats/defects/defects";
import { type FileKind, fileKind } from "../formats/file-kind";
import { Findings } from "../formats/findings";
import type { GivenSettings } from "../formats/project/settings";
import { openDesign } from "./design-input";
import { FILE_RULES, type Files } from "./files";

export function isDesign(kind: FileKind | undefined): boolean {
  return (
    kind === "netlist" || kind === "project" || kind === "bitstream" || kind === "packedBitstream"
  );
}

export function checkFile(path: string, flags: GivenSettings, files: Files): readonly Diagnostic[] {
  const kind = fileKind(path);
  if (isDesign(kind)) return openDesign(path, flags, files).diagnostics;
  const { value: source, diagnostics } = files.text(path);
  return source ? [...diagnostics, ...checkSource(source, kind)] : diagnostics;
}

/** For the files that are no design by themselves. */
export function checkSource(source: Source, kind: FileKind | undefined): readonly Diagnostic[] {
  if (kind === "architecture") return checkArchitecture(source);
  const findings = new Findings(source);
  if (kind === "defects") parseDefects(findings);
  else {
    const message =
      "Expected a netlist, an architecture, a project, a defect map, a bitstream or a result of VPR, by its extension.";
    return [diagnose(FILE_RULES["unknown-file-type"], startOf(source), message)];
  }
  return findings.diagnostics;
}
