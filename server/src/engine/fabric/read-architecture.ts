import type { Checked, Diagnostic } from "../../base/diagnostic";
import { type Source, startOf } from "../../base/source";
import { Findings } from "../../formats/findings";
import type { Architecture } from "./architecture";
import { architectureFromArch } from "./from-arch";
import { architectureFromXml, type ArchitectureOptions } from "./from-xml";
import { AUTO, refuseDevice } from "./xml/devices";

/** By its text, or by its name while it has none. */
export function isXml({ path, text }: Source): boolean {
  return /^\s*</.test(text) || /\.xml(\.gz)?$/i.test(path);
}

export function readArchitecture(
  source: Source,
  options: ArchitectureOptions = {},
): Checked<Architecture> {
  if (isXml(source)) return architectureFromXml(source, options);
  const { device = AUTO } = options;
  if (device === AUTO) return architectureFromArch(source);
  const findings = new Findings(source);
  refuseDevice(startOf(source).span, device, [], findings);
  return findings.checked<Architecture>(undefined);
}

/** For a file by itself, which need not be one that our own flow can build. */
export function checkArchitecture(source: Source, device?: string): Diagnostic[] {
  return readArchitecture(source, { device }).diagnostics.map((diagnostic) =>
    diagnostic.code === "arch-unsupported" ? { ...diagnostic, severity: "warning" } : diagnostic,
  );
}
