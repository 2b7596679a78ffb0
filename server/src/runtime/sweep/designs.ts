/** Finds the files that a study names, so that a missing one stops it before any work. */
import { existsSync } from "node:fs";
import { dirname, isAbsolute, join, resolve } from "node:path";
import glob from "fast-glob";
import { allOptionsOf } from "../../analyses/analysis";
import { analysisNamed } from "../../analyses/registry";
import { diagnose, type Diagnostic, InputError } from "../../base/diagnostic";
import { groupBy } from "../../base/group";
import { BUILTIN_FABRICS } from "../../engine/fabric/builtin";
import { describeKinds, fileKind, stemOf } from "../../formats/file-kinds";
import type { Study } from "../../formats/study/study";
import { quoted } from "../../formats/suggest";
import { FILE_RULES, type Files } from "../host/files";
import { PathMap } from "../host/paths";
import { besideFile, openFabric } from "../open/design-input";
import { isPath } from "../run/options";

export interface NamedDesign {
  /** The file's name without its extension or, if another design shares that, its path. */
  readonly name: string;
  /** Missing if the analysis is asked of nothing. */
  readonly path?: string;
}

/** `folder` stands in for the study file's own. */
export function findDesigns(study: Study, folder = dirname(study.source.path)): NamedDesign[] {
  if (study.designs.length === 0) return [{ name: study.analysis }];
  const { kinds, isDesign } = analysisNamed(study.analysis).on;
  const isBuiltIn = (written: string): boolean =>
    !isDesign && kinds.includes("architecture") && BUILTIN_FABRICS.has(written);
  const pathOf = (written: string): string =>
    isAbsolute(written) || isBuiltIn(written) ? written : join(folder, written);
  const problems: Diagnostic[] = [];
  const found = new PathMap<string>();
  for (const span of study.designs) {
    const written = span.text.replaceAll("\\", "/");
    const at = { source: study.source, span };
    const matches =
      isBuiltIn(written) || existsSync(pathOf(written)) ? [written] : matchesOf(written, folder);
    if (matches.length === 0) {
      const message = `No design matches ${pathOf(written)}. If the designs are in another folder, name it with --designs.`;
      problems.push(diagnose(FILE_RULES["missing-file"], at, message));
    }
    for (const match of matches) {
      if (isBuiltIn(match) || kinds.some((kind) => kind === fileKind(match)))
        found.set(resolve(pathOf(match)), match);
      else {
        const message = `${quoted(match)} is not ${describeKinds(kinds)}, by its extension.`;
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

/** Checks the files that the study's flags name. */
export function requireFlagFiles(study: Study, files: Files): void {
  const table = allOptionsOf(analysisNamed(study.analysis));
  const problems = study.written.flatMap((span) => {
    const row = table[span.flag];
    if (row.file === "folders" || !isPath(span.flag, row, span.text)) return [];
    const path = resolve(besideFile(study.source.path, span.text));
    const at = { source: study.source, span };
    if (span.flag === "arch") {
      const { value, diagnostics } = openFabric(files, path, at);
      return value ? [] : diagnostics;
    }
    if (!existsSync(path)) return files.bytes(path, at).diagnostics;
    files.opened.add(path);
    return [];
  });
  if (problems.length > 0) throw new InputError(problems);
}
