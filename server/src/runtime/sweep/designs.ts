/** Finds the files that a study names, so that a missing one stops it before any work. */
import { existsSync } from "node:fs";
import { basename, dirname, isAbsolute, join, resolve } from "node:path";
import glob from "fast-glob";
import { diagnose, type Diagnostic, InputError } from "../../base/diagnostic";
import { groupBy } from "../../base/group";
import { BUILTIN_FABRICS } from "../../engine/fabric/builtin";
import { fileKind } from "../../formats/file-kind";
import { PATH_KEYS } from "../../formats/project/settings";
import type { Study } from "../../formats/study/study";
import { quoted } from "../../formats/suggest";
import { isDesign } from "../check/check-file";
import { FILE_RULES, type Files } from "../host/files";
import { besideFile, openFabric } from "../open/design-input";

export interface NamedDesign {
  /** The file's name without its extension or, if another design shares that, its path. */
  readonly name: string;
  readonly path: string;
}

/** `folder` stands in for the study file's own. */
export function findDesigns(study: Study, folder = dirname(study.source.path)): NamedDesign[] {
  const pathOf = (written: string): string =>
    isAbsolute(written) ? written : join(folder, written);
  const problems: Diagnostic[] = [];
  const found = new Map<string, string>();
  for (const span of study.designs) {
    const written = span.text.replaceAll("\\", "/");
    const at = { source: study.source, span };
    const matches = existsSync(pathOf(written)) ? [written] : matchesOf(written, folder);
    if (matches.length === 0) {
      const message = `No design matches ${pathOf(written)}. If the designs are in another folder, name it with --designs.`;
      problems.push(diagnose(FILE_RULES["missing-file"], at, message));
    }
    for (const match of matches) {
      if (isDesign(fileKind(match))) found.set(resolve(pathOf(match)), match);
      else {
        const message = `${quoted(match)} is no netlist, project or bitstream, by its extension.`;
        problems.push(diagnose(FILE_RULES["unknown-file-type"], at, message));
      }
    }
  }
  if (problems.length > 0) throw new InputError(problems);
  const byStem = groupBy([...found.values()], stemOf);
  return [...found.values()].map((written) => ({
    name: byStem.get(stemOf(written))?.length === 1 ? stemOf(written) : written,
    path: pathOf(written),
  }));
}

function matchesOf(pattern: string, cwd: string): string[] {
  return glob.isDynamicPattern(pattern)
    ? glob.sync(pattern, { cwd, caseSensitiveMatch: false, suppressErrors: true }).sort()
    : [];
}

export function stemOf(path: string): string {
  return basename(path).replace(/(\.cya|\.study)?\.\w+(\.gz)?$/i, "");
}

/** Checks the architectures and imports that the study's flags name. */
export function requireFlagFiles(study: Study, files: Files): void {
  const problems = study.written.flatMap((span) => {
    if (!PATH_KEYS.some((key) => key === span.flag)) return [];
    const path = flagPath(study, span.flag, span.text);
    const at = { source: study.source, span };
    if (span.flag === "arch") {
      const { value, diagnostics } = openFabric(files, path, at);
      return value ? [] : diagnostics;
    }
    return existsSync(path) ? [] : files.bytes(path, at).diagnostics;
  });
  if (problems.length > 0) throw new InputError(problems);
}

export function flagPath({ source }: Study, flag: string, written: string): string {
  const isBuiltIn = flag === "arch" && BUILTIN_FABRICS.has(written);
  return isBuiltIn ? written : resolve(besideFile(source.path, written));
}
