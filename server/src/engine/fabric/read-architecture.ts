import type { Checked, Diagnostic } from "../../base/diagnostic";
import type { Source } from "../../base/source";
import type { Architecture } from "./architecture";
import { architectureFromArch } from "./from-arch";
import { architectureFromXml } from "./from-xml";

/** By its text, or by its name while it has none. */
export function isXml({ path, text }: Source): boolean {
  return /^\s*</.test(text) || /\.xml(\.gz)?$/i.test(path);
}

export function readArchitecture(source: Source): Checked<Architecture> {
  return isXml(source) ? architectureFromXml(source) : architectureFromArch(source);
}

/** For a file by itself, which need not be one that our own flow can build. */
export function checkArchitecture(source: Source): Diagnostic[] {
  return readArchitecture(source).diagnostics.map((diagnostic) =>
    diagnostic.code === "arch-unsupported" ? { ...diagnostic, severity: "warning" } : diagnostic,
  );
}
