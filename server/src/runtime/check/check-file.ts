/** What can be said of one file without routing anything. */
import { diagnose, type Diagnostic } from "../../base/diagnostic";
import { type Source, startOf } from "../../base/source";
import { Steps } from "../../base/steps";
import { checkArchitecture } from "../../engine/fabric/read-architecture";
import { parseDefects } from "../../formats/defects/defects";
import { type FileKind, fileKind } from "../../formats/file-kind";
import { Findings } from "../../formats/findings";
import type { GivenSettings } from "../../formats/project/settings";
import { parseStudy } from "../../formats/study/study";
import { parseNet } from "../../formats/vpr/net";
import { parsePlace } from "../../formats/vpr/place";
import { parseRoute } from "../../formats/vpr/route";
import { FILE_RULES, type Files } from "../host/files";
import { openDesign } from "../open/design-input";
import { readGraph } from "../open/imports";

export function isDesign(kind: FileKind | undefined): boolean {
  return (
    kind === "netlist" || kind === "project" || kind === "bitstream" || kind === "packedBitstream"
  );
}

export function isStudyPath(path: string): boolean {
  return /\.study\.json$/i.test(path);
}

export function checkFile(path: string, flags: GivenSettings, files: Files): readonly Diagnostic[] {
  const kind = fileKind(path);
  if (isStudyPath(path))
    return Steps.run((steps) => steps.need(parseStudy(steps.need(files.text(path))))).diagnostics;
  if (isDesign(kind)) return openDesign(path, flags, files).diagnostics;
  if (/rr_graph[^/]*\.xml(\.gz)?$/i.test(path)) return Steps.run(() => readGraph(path)).diagnostics;
  const { value: source, diagnostics } = files.text(path);
  return source ? [...diagnostics, ...checkSource(source, kind)] : diagnostics;
}

/** For the files that are no design by themselves. */
export function checkSource(source: Source, kind: FileKind | undefined): readonly Diagnostic[] {
  if (kind === "architecture") return checkArchitecture(source);
  const findings = new Findings(source);
  if (kind === "defects") parseDefects(findings);
  else if (kind === "vprResult")
    (/\.net\b[^/]*$/i.test(source.path)
      ? parseNet
      : /\.place\b[^/]*$/i.test(source.path)
        ? parsePlace
        : parseRoute)(findings);
  else {
    const message =
      "Expected a netlist, an architecture, a project, a defect map, a bitstream or a result of VPR, by its extension.";
    return [diagnose(FILE_RULES["unknown-file-type"], startOf(source), message)];
  }
  return findings.diagnostics;
}
