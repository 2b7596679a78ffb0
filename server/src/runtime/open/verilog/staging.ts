/**
 * Copies of all that a design's Verilog reads, for Yosys to work on in a folder of its own.
 *
 * Invariant: Yosys never sees the name of a source or of an included file, so no name can be taken
 * for a command, an option or a pattern. The copies are also all that its result depends on.
 */
import { statSync } from "node:fs";
import { dirname, resolve } from "node:path";
import type { Location, Source } from "../../../base/source";
import type { Steps } from "../../../base/steps";
import type { Files } from "../../host/files";
import { PathMap } from "../../host/paths";

export interface StagedDesign {
  /** The names of the copies of the design's own files. */
  readonly roots: readonly string[];
  /** By the name of its copy. */
  readonly sources: ReadonlyMap<string, Source>;
  readonly contents: ReadonlyMap<string, string | Uint8Array>;
}

const COMMENT_OR_STRING = /\/\/[^\n]*|\/\*[^]*?(?:\*\/|$)|(`include\s*)?"([^"\n]*)"/g;
/** These take the name of a file from a string that may stand anywhere. */
const READS_BY_VALUE = /\$readmem[hb]|`include\s*`/;

/** Comments and strings as spaces, so that offsets stay. */
export function codeOf({ text }: Source): string {
  return text.replace(COMMENT_OR_STRING, (found) => found.replace(/[^\r\n]/g, " "));
}

export function stage(
  steps: Steps,
  files: Files,
  roots: readonly Source[],
  includeFolders: readonly string[],
): StagedDesign {
  const names = new PathMap<string>();
  const sources = new Map<string, Source>();
  const contents = new Map<string, string | Uint8Array>();
  const nameOf = (path: string, read: () => Source): string => {
    let name = names.get(resolve(path));
    if (name !== undefined) return name;
    names.set(
      resolve(path),
      (name = `cya-${names.size}.${/\.sv(\.gz)?$/i.test(path) ? "sv" : "v"}`),
    );
    sources.set(name, read());
    return name;
  };
  const candidates = (written: string, from: Source): string[] =>
    [dirname(from.path), ...includeFolders, dirname(roots[0].path)].map((folder) =>
      resolve(folder, written.replaceAll("\\", "/")),
    );
  const rootNames = [...new Set(roots.map((source) => nameOf(source.path, () => source)))];
  const strings: [string, Source][] = [];

  // It grows as included files are found.
  for (const [name, source] of sources) {
    const rewrite = (
      found: string,
      include: string | undefined,
      written: string | undefined,
      start: number,
    ): string => {
      if (written === undefined) return found;
      if (!include) return (strings.push([written, source]), found);
      const paths = candidates(written, source);
      const path = paths.find(isFile);
      // Yosys complains of a missing one, unless an `ifdef leaves it out.
      if (path === undefined) return (paths.forEach((missing) => files.opened.add(missing)), found);
      const citedAt: Location = { source, span: { start, end: start + found.length } };
      return `${include}"${nameOf(path, () => steps.need(files.text(path, citedAt)))}"`;
    };
    contents.set(name, source.text.replace(COMMENT_OR_STRING, rewrite).replace(/\r\n?/g, "\n"));
  }
  if ([...sources.values()].some(({ text }) => READS_BY_VALUE.test(text))) {
    for (const [written, source] of strings) {
      const path = candidates(written, source).find(isFile);
      if (path !== undefined && !contents.has(written))
        contents.set(written, steps.need(files.bytes(path)));
    }
  }
  return { roots: rootNames, sources, contents };
}

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}
