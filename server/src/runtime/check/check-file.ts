/** What can be said of one file, with those that it names, without routing anything. */
import { diagnose, type Diagnostic } from "../../base/diagnostic";
import { startOf } from "../../base/source";
import { Steps } from "../../base/steps";
import { checkArchitecture } from "../../engine/fabric/read-architecture";
import {
  describeKinds,
  FILE_KINDS,
  fileKind,
  type FileKind,
  isDesign,
} from "../../formats/file-kinds";
import type { GivenSettings } from "../../formats/project/settings";
import { FILE_RULES, type Files } from "../host/files";
import { openDesign } from "../open/design-input";
import { readGraph } from "../open/imports";
import { CHECKERS } from "./checkers";

export async function checkFile(
  path: string,
  flags: GivenSettings,
  files: Files,
): Promise<readonly Diagnostic[]> {
  const kind = fileKind(path);
  if (isDesign(kind)) return openDesign(path, flags, files).diagnostics;
  if (kind === "routingGraph") return Steps.run(() => readGraph(path)).diagnostics;
  const { value: source, diagnostics } = files.text(path);
  if (!source) return diagnostics;
  if (kind === "architecture") return [...diagnostics, ...checkArchitecture(source, flags.device)];
  if (kind) return [...diagnostics, ...(await CHECKERS[kind]())(source)];
  const message = `Expected ${describeKinds(Object.keys(FILE_KINDS) as FileKind[])}, by its extension.`;
  return [...diagnostics, diagnose(FILE_RULES["unknown-file-type"], startOf(source), message)];
}
