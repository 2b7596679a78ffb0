import type { Diagnostic } from "../../../base/diagnostic";
import { blifFileOf } from "../../../engine/netlist/read-netlist";
import { parseBitstreamText } from "../../../formats/bitstream/parse";
import { parseProject } from "../../../formats/project/project";
import { checkSource } from "../../../runtime/check/check-file";
import type { Document } from "../document";

/** A larger bitstream is left to its worker. */
const QUICK_BITSTREAM_LENGTH = 500_000;

/** What can be said at each keystroke, from this file alone. The design's worker adds the rest. */
export function syntaxDiagnostics({ source, kind }: Document): readonly Diagnostic[] {
  switch (kind) {
    case "netlist":
      return blifFileOf(source).diagnostics;
    case "project":
      return parseProject(source).diagnostics;
    case "bitstream":
      return source.text.length < QUICK_BITSTREAM_LENGTH
        ? parseBitstreamText(source).diagnostics
        : [];
    case "packedBitstream":
      return [];
    default:
      return checkSource(source, kind);
  }
}
