/** Paths as the names of files. On Windows, `C:/x` and `c:\x` name one. */
import { normalize, sep } from "node:path";

/** Equal for two spellings of one path. It is for comparing, never for showing or opening. */
export function pathKey(path: string): string {
  return sep === "/" ? normalize(path) : normalize(path).toLowerCase();
}

export function isSameFile(a: string, b: string | undefined): boolean {
  return b !== undefined && pathKey(a) === pathKey(b);
}

export function includesPath(paths: readonly string[], path: string): boolean {
  return paths.some((other) => isSameFile(other, path));
}

/** Each in its first spelling. */
export function distinctPaths(paths: Iterable<string>): string[] {
  return [...new PathMap([...paths].map((path) => [path, null])).keys()];
}

/** A map that finds a file by any spelling, and lists it by its first. */
export class PathMap<Value> extends Map<string, Value> {
  private readonly spellings = new Map<string, string>();

  constructor(entries: Iterable<readonly [string, Value]> = []) {
    super();
    for (const [path, value] of entries) this.set(path, value);
  }

  override get(path: string): Value | undefined {
    return super.get(this.spellingOf(path));
  }

  override has(path: string): boolean {
    return super.has(this.spellingOf(path));
  }

  override set(path: string, value: Value): this {
    const spelling = this.spellingOf(path);
    this.spellings.set(pathKey(path), spelling);
    return super.set(spelling, value);
  }

  override delete(path: string): boolean {
    const spelling = this.spellingOf(path);
    this.spellings.delete(pathKey(path));
    return super.delete(spelling);
  }

  override clear(): void {
    this.spellings.clear();
    super.clear();
  }

  private spellingOf(path: string): string {
    return this.spellings.get(pathKey(path)) ?? path;
  }
}
