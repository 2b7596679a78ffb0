import { resolve } from "node:path";
import { type Diagnostic, InputError } from "../../base/diagnostic";
import { routedTiming } from "../../engine/cad/timing/routed-timing";
import type { Bitstream } from "../../engine/cya/bitstream";
import { fileKind, isDesign } from "../../formats/file-kinds";
import type { GivenSettings } from "../../formats/project/settings";
import { build } from "../build/build";
import type { Context } from "../host/context";
import type { Files } from "../host/files";
import { isSameFile, pathKey } from "../host/paths";
import { type DesignInput, openDesign, settingLocation } from "../open/design-input";
import { checkFile } from "./check-file";
import { delayMapFindings } from "./delay-maps";
import {
  alternativeDiagnostics,
  defectMapDiagnostics,
  timingDiagnostics,
  yieldDiagnostics,
} from "./routed-diagnostics";

const isMap = (path: string, of: "defects" | "delays"): boolean => fileKind(path) === of;

/**
 * Checks each file. A project is also built and held against its targets, and so is a netlist if
 * `analyse` is set or a map of a chip is among the files.
 */
export async function check(
  paths: readonly string[],
  flags: GivenSettings,
  analyse: boolean,
  files: Files,
  context: Context,
): Promise<Diagnostic[]> {
  const maps = paths.filter((path) => isMap(path, "defects") || isMap(path, "delays"));
  const diagnostics: (readonly Diagnostic[])[] = [];
  for (const path of paths) {
    const kind = fileKind(path);
    const isAnalysed = kind === "project" || ((analyse || maps.length > 0) && isDesign(kind));
    if (!isAnalysed) diagnostics.push(await checkFile(path, flags, files));
    else {
      const opened = openDesign(path, flags, files);
      diagnostics.push(
        opened.diagnostics,
        opened.value ? await analyseDesign(opened.value, maps, files, context) : [],
      );
    }
  }
  return withoutRepeats(diagnostics.flat());
}

async function analyseDesign(
  input: DesignInput,
  maps: readonly string[],
  files: Files,
  context: Context,
): Promise<readonly Diagnostic[]> {
  const { settings } = input;
  try {
    const built = await build(input, context);
    const { bitstream } = built;
    const found = [
      ...timingDiagnostics(input, bitstream, routedTiming(bitstream)),
      ...alternativeDiagnostics(input, bitstream),
    ];
    if (settings.targetYield !== undefined) {
      const { designYield } = await import("../run/design-yield");
      found.push(...yieldDiagnostics(input, await designYield({ ...built, settings }, context)));
    }
    return [
      ...found,
      ...defectMapFindings(
        input,
        [settings.defects ?? [], maps.filter((path) => isMap(path, "defects"))].flat(),
        bitstream,
        files,
      ),
      ...delayMapFindings(
        input,
        maps.filter((path) => isMap(path, "delays")),
        bitstream,
        files,
      ),
    ];
  } catch (error) {
    if (error instanceof InputError) return error.diagnostics;
    throw error;
  }
}

export function defectMapFindings(
  input: DesignInput,
  maps: readonly string[],
  bitstream: Bitstream,
  files: Files,
): Diagnostic[] {
  return maps.flatMap((path) => {
    const isOwn = input.kind === "netlist" && isSameFile(path, input.settings.defects);
    const { value: source, diagnostics } = files.text(
      path,
      isOwn ? settingLocation(input.project, "defects") : undefined,
    );
    return [...diagnostics, ...(source ? defectMapDiagnostics(source, bitstream) : [])];
  });
}

/** A file that two designs share is read for each of them. */
function withoutRepeats(diagnostics: readonly Diagnostic[]): Diagnostic[] {
  const keyOf = ({ source, span, code, message }: Diagnostic): string =>
    JSON.stringify([pathKey(resolve(source.path)), span.start, code, message]);
  return [...new Map(diagnostics.map((diagnostic) => [keyOf(diagnostic), diagnostic])).values()];
}
