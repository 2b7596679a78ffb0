import type { Diagnostic } from "../../base/diagnostic";
import type { RoutedDesign } from "../../engine/cad/design";
import { measuredChips } from "../../engine/chip/measured-chips";
import { parseDelays } from "../../formats/delays/delays";
import { Findings } from "../../formats/findings";
import type { Files } from "../host/files";
import { type DesignInput, settingLocation } from "../open/design-input";

/** Holds a design's own delay map, and others, against its fabric. */
export function delayMapFindings(
  input: DesignInput,
  others: readonly string[],
  design: RoutedDesign,
  files: Files,
): Diagnostic[] {
  const { delays } = input.settings;
  const citedAt = settingLocation(input.kind === "netlist" ? input.project : undefined, "delays");
  return [delays ?? [], others].flat().flatMap((path) => {
    const { value: source, diagnostics } = files.text(path, path === delays ? citedAt : undefined);
    if (!source) return diagnostics;
    const findings = new Findings(source, diagnostics);
    measuredChips(findings, design, parseDelays(findings).readings);
    return findings.diagnostics;
  });
}
