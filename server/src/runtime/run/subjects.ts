/** Opens what an analysis is asked of. */
import type { Analysis } from "../../analyses/analysis";
import { type Checked, diagnose } from "../../base/diagnostic";
import { type Source, startOf } from "../../base/source";
import { BUILTIN_FABRICS } from "../../engine/fabric/builtin";
import { accepted } from "../../formats/accepted";
import { describeKinds, fileKind } from "../../formats/file-kinds";
import { withDashes } from "../../formats/options";
import { BUILD_SETTINGS, type GivenSettings } from "../../formats/project/settings";
import { FILE_RULES, type Files } from "../host/files";
import { type DesignInput, openDesign, openFabric } from "../open/design-input";
import type { FrontEnd } from "./front-end";

/** Stores as many alternatives as will be `tried`, unless the flags or a bitstream settle that. */
export function openToTry(
  path: string,
  flags: GivenSettings,
  tried: number,
  frontEnd: FrontEnd,
  fallbacks?: GivenSettings,
): DesignInput {
  const input = accepted(openDesign(path, flags, frontEnd.files, fallbacks), frontEnd);
  const stored =
    input.kind === "bitstream" ? input.opened.bitstream.limit : input.settings.alternatives;
  if (input.kind === "bitstream") {
    const ignored = BUILD_SETTINGS.filter(
      (key) => key !== "arch" && key !== "lutInputs" && flags[key] !== undefined,
    );
    const names = ignored.map((key) => `--${withDashes(key)}`).join(", ");
    if (names) frontEnd.note(`A bitstream is already built, so this has no effect: ${names}.`);
  } else if (tried > stored && flags.alternatives === undefined) {
    return { ...input, settings: { ...input.settings, alternatives: tried } };
  }
  if (tried > stored)
    frontEnd.note(
      `Only ${stored} alternatives are stored for each connection, so --use ${tried} tries no more than those.`,
    );
  return input;
}

/** Where an architecture is wanted, the name of a built-in fabric will do. */
export function openSubjectFile(path: string, { on }: Analysis, files: Files): Checked<Source> {
  const takesFabric = on.kinds.includes("architecture");
  const kind = takesFabric && BUILTIN_FABRICS.has(path) ? "architecture" : fileKind(path);
  const opened = takesFabric ? openFabric(files, path) : files.text(path);
  if (!opened.value || on.takesAnyName || (kind && on.kinds.includes(kind))) return opened;
  const message = `Expected ${describeKinds(on.kinds)}, by its extension.`;
  return {
    diagnostics: [diagnose(FILE_RULES["unknown-file-type"], startOf(opened.value), message)],
  };
}
