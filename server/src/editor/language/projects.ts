/** Finds the design that a file belongs to. */
import { readdirSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { getNodeValue } from "jsonc-parser";
import { BUILTIN_FABRICS } from "../../engine/fabric/builtin";
import { certainKind, fileKind, stemOf } from "../../formats/file-kinds";
import { Findings } from "../../formats/findings";
import { parseJsonObject } from "../../formats/project/json";
import { PATH_KEYS } from "../../formats/project/settings";
import type { Files } from "../../runtime/host/files";
import { distinctPaths, includesPath } from "../../runtime/host/paths";
import { besideFile } from "../../runtime/open/design-input";

const SKIPPED_FOLDER = /^(\.|node_modules$)/;
const FOLDERS_SEARCHED = 2000;

export function isProjectPath(path: string): boolean {
  return certainKind(path) === "project";
}

function entriesOf(folder: string): { path: string; isFolder: boolean }[] {
  try {
    return readdirSync(folder, { withFileTypes: true }).map((entry) => ({
      path: join(folder, entry.name),
      isFolder: entry.isDirectory(),
    }));
  } catch {
    return [];
  }
}

/** The nearer to a root, the earlier. */
export function projectsUnder(roots: readonly string[]): string[] {
  const folders = [...roots];
  const projects: string[] = [];
  for (let at = 0; at < Math.min(folders.length, FOLDERS_SEARCHED); at++) {
    for (const { path, isFolder } of entriesOf(folders[at])) {
      if (isFolder && !SKIPPED_FOLDER.test(basename(path))) folders.push(path);
      else if (!isFolder && isProjectPath(path)) projects.push(path);
    }
  }
  return projects;
}

/** Lenient, so that a project with a wrong setting keeps its files. */
export function filesNamedBy(
  project: string,
  files: Files,
  keys = ["netlist", ...PATH_KEYS],
): string[] {
  const source = files.text(project).value;
  const root = source && parseJsonObject(new Findings(source));
  const values = root ? (getNodeValue(root) as Record<string, unknown>) : {};
  return keys
    .flatMap((key) => values[key])
    .flatMap((written) =>
      typeof written === "string" && !BUILTIN_FABRICS.has(written)
        ? besideFile(project, written)
        : [],
    );
}

/** Those of the same name come first. */
export function projectsNaming(path: string, known: readonly string[], files: Files): string[] {
  const beside = entriesOf(dirname(path))
    .map((entry) => entry.path)
    .filter(isProjectPath);
  return distinctPaths([...beside, ...known])
    .filter((project) => includesPath(filesNamedBy(project, files), path))
    .sort((a, b) => Number(stemOf(b) === stemOf(path)) - Number(stemOf(a) === stemOf(path)));
}

/** Whether a nanofabric project beside it names this file as its kernel. */
export function isKernelOfProject(path: string, files: Files): boolean {
  return entriesOf(dirname(path))
    .filter((entry) => certainKind(entry.path) === "nanoProject")
    .some((project) => includesPath(filesNamedBy(project.path, files, ["kernel"]), path));
}

/** For a file that no project names: a design beside it whose name starts its own, or the only one there. */
export function designBeside(path: string, kinds: readonly string[]): string | undefined {
  const beside = entriesOf(dirname(path)).map((entry) => entry.path);
  const byKind = kinds.map((kind) =>
    beside.filter((other) =>
      kind === "project" ? isProjectPath(other) : fileKind(other) === kind,
    ),
  );
  const namesake = byKind
    .flat()
    .filter((design) => basename(path).startsWith(stemOf(design)))
    .sort((a, b) => stemOf(b).length - stemOf(a).length);
  const others = byKind.find((designs) => designs.length > 0);
  return namesake.at(0) ?? (others?.length === 1 ? others[0] : undefined);
}
