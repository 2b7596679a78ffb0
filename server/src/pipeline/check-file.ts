/** What can be said of one file without routing anything. */
import { type Diagnostic, diagnose } from "../base/diagnostic";
import { startOf } from "../base/source";
import { checkArchitecture } from "../fabric/read-architecture";
import { parseDefects } from "../formats/defects/defects";
import { fileKind } from "../formats/file-kind";
import { Findings } from "../formats/findings";
import type { GivenSettings } from "../formats/project/settings";
import { openDesign, Steps } from "./design-input";
import { FILE_RULES, type Files } from "./files";

export function checkFile(path: string, flags: GivenSettings, files: Files): readonly Diagnostic[] {
  const kind = fileKind(path);
  if (
    kind === "netlist" ||
    kind === "project" ||
    kind === "bitstream" ||
    kind === "packedBitstream"
  ) {
    return openDesign(path, flags, files).diagnostics;
  }
  return Steps.run((steps) => {
    const source = steps.need(files.text(path));
    if (kind === "architecture") return steps.note(checkArchitecture(source));
    if (kind === "defects") {
      const findings = new Findings(source);
      parseDefects(findings);
      return steps.note(findings.diagnostics);
    }
    const message =
      "Expected a netlist, an architecture, a project, a defect map or a bitstream, by its extension.";
    return steps.note([diagnose(FILE_RULES["unknown-file-type"], startOf(source), message)]);
  }).diagnostics;
}
