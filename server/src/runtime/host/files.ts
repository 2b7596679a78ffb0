import {
  closeSync,
  createReadStream,
  mkdirSync,
  openSync,
  readFileSync,
  readSync,
  realpathSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { resolve } from "node:path";
import { isMainThread } from "node:worker_threads";
import { type Checked, defineRules, diagnose, InputError, UsageError } from "../../base/diagnostic";
import { type Location, type Source, startOf } from "../../base/source";
import { LIMIT_RULES, megabytes } from "../../formats/limits";
import { decodeSource, decompress, sizeLimitOf } from "../../formats/text/decode";
import { distinctPaths, isSameFile } from "./paths";
import { replaceFile } from "./replace-file";
import type { Tools } from "./tools";

export const FILE_RULES = defineRules({
  "missing-file": ["error", "A file cannot be read."],
  "unknown-file-type": ["error", "A file's extension is not that of any format that fits here."],
  "cannot-write": ["error", "An output cannot be written, or would replace an input."],
});

const CHUNK_BYTES = 2 ** 18;

const CAUSES: Partial<Record<string, string>> = {
  ENOENT: "there is no such file or folder",
  ENOTDIR: "there is no such file or folder",
  EISDIR: "it is a folder",
  EACCES: "permission is denied",
  EPERM: "permission is denied",
  EBUSY: "another program is using it",
  EROFS: "the disk is read-only",
  ENOSPC: "the disk is full",
  EDQUOT: "the disk quota is used up",
  EFBIG: "the file is larger than the system allows",
};

export function causeOf(error: unknown): string {
  const { code = "", message } = error as NodeJS.ErrnoException;
  return CAUSES[code] ?? message;
}

function at(path: string): Location {
  return startOf({ path, text: "" });
}

/** The user's files: on disk, or as an editor holds them unsaved. */
export class Files {
  /** Every path that was asked for, so that outputs avoid them and watchers follow them. */
  readonly opened = new Set<string>();
  private readonly streamed = new Set<string>();

  constructor(
    readonly unsaved: readonly Source[] = [],
    readonly tools: Tools = {},
  ) {}

  /** `citedAt` is where another file names this one. */
  text(path: string, citedAt?: Location): Checked<Source> {
    this.opened.add(path);
    const source = this.unsaved.find((open) => isSameFile(open.path, path));
    if (source) return { value: source, diagnostics: [] };
    const { value, diagnostics } = this.bytes(path, citedAt);
    return value ? decodeSource(path, value) : { diagnostics };
  }

  bytes(path: string, citedAt = at(path)): Checked<Uint8Array> {
    this.opened.add(path);
    const refuse = (cause: string): Checked<Uint8Array> => ({
      diagnostics: [
        diagnose(FILE_RULES["missing-file"], citedAt, `Cannot read ${path}: ${cause}.`),
      ],
    });
    try {
      const status = statSync(path);
      if (status.isCharacterDevice() || status.isBlockDevice()) return refuse("it is a device");
      const limit = sizeLimitOf(path);
      if (status.size <= limit) {
        const bytes = status.isFIFO() ? readPipe(path, limit + 1) : readFileSync(path);
        if (bytes.length <= limit) return decompress(path, bytes);
      }
      const message = `${path} is larger than the limit of ${megabytes(limit)}.`;
      return { diagnostics: [diagnose(LIMIT_RULES["past-limit"], citedAt, message)] };
    } catch (error) {
      return refuse(causeOf(error));
    }
  }

  /** The bytes as they are. "-" is standard input. */
  async *stream(path: string): AsyncGenerator<Uint8Array> {
    if (path !== "-") this.opened.add(path);
    try {
      // A second reader would wait for ever, or take bytes from the first.
      if ((!isMainThread || this.streamed.has(path)) && path !== "-" && statSync(path).isFIFO())
        throw new Error(
          'it is a pipe, and is needed more than once. Give it on standard input, as "-"',
        );
      this.streamed.add(path);
      yield* path === "-" ? process.stdin : createReadStream(path, { highWaterMark: CHUNK_BYTES });
    } catch (error) {
      const message = `Cannot read ${path}: ${causeOf(error)}.`;
      throw new InputError([diagnose(FILE_RULES["missing-file"], at(path), message)]);
    }
  }

  /** Checks outputs before the work starts, so that a refusal costs no time. */
  planOutputs(...paths: readonly (string | undefined)[]): void {
    const given = paths.filter((path) => path !== undefined);
    if (distinctPaths(given.map((path) => resolve(path))).length < given.length)
      throw new UsageError("Two outputs have the same name.");
    for (const path of given) this.requireNotInput(path);
  }

  /** Refuses a path that is one of the inputs under any name. */
  requireNotInput(path: string): void {
    const identity = identityOf(path);
    const input = identity && [...this.opened].find((opened) => identityOf(opened) === identity);
    if (input) throw writeError(path, `it is the input ${input}`);
  }

  makeFolder(path: string): void {
    try {
      mkdirSync(path, { recursive: true });
    } catch (error) {
      throw writeError(path, causeOf(error));
    }
  }

  /** The old contents stay whole until the new ones are. */
  write(path: string, contents: string | Uint8Array): void {
    this.requireNotInput(path);
    try {
      // Renaming over a pipe or a device such as /dev/stdout would replace it.
      if (statSync(path, { throwIfNoEntry: false })?.isFile() === false)
        writeFileSync(path, contents);
      else replaceFile(path, contents);
    } catch (error) {
      throw writeError(path, causeOf(error));
    }
  }
}

/** A pipe does not tell its size, and may never end. */
function readPipe(path: string, most: number): Uint8Array {
  const bytes = Buffer.alloc(most);
  const pipe = openSync(path, "r");
  try {
    let length = 0;
    for (let got = 1; got > 0 && length < most; length += got)
      got = readSync(pipe, bytes, length, most - length, null);
    return bytes.subarray(0, length);
  } finally {
    closeSync(pipe);
  }
}

function writeError(path: string, cause: string): InputError {
  return new InputError([
    diagnose(FILE_RULES["cannot-write"], at(path), `Cannot write ${path}: ${cause}.`),
  ]);
}

function identityOf(path: string): string | undefined {
  try {
    const { dev, ino } = statSync(path, { bigint: true });
    return ino === 0n ? realpathSync(path) : `${dev}:${ino}`;
  } catch {
    return undefined;
  }
}
