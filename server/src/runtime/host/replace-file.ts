import { randomBytes } from "node:crypto";
import { chmodSync, realpathSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { sharedArray } from "../../base/arrays";

/** What Windows answers while a virus scanner or an indexer has one of the two files open. */
const HELD_UP = ["EPERM", "EACCES", "EBUSY"];
/** Five seconds in all. */
const PAUSES_MS = [10, 20, 40, 80, 160, 320, 640, 1250, 2500];

/**
 * Writes beside the file and then renames, so that a reader sees the old contents or the new.
 *
 * The synchronous form of write-file-atomic will not do: it takes a write that a full disk has cut
 * short for a whole one.
 */
export function replaceFile(
  path: string,
  contents: string | Uint8Array,
  { flush = true } = {},
): void {
  const old = statSync(path, { throwIfNoEntry: false });
  const target = old ? realpathSync(path) : path;
  const draft = `${target}.${randomBytes(4).toString("hex")}.tmp`;
  try {
    writeFileSync(draft, contents, { flag: "wx", flush });
    if (old) chmodSync(draft, old.mode);
    renamePatiently(draft, target);
  } catch (error) {
    rmSync(draft, { force: true });
    throw error;
  }
}

function renamePatiently(from: string, to: string): void {
  for (const pause of process.platform === "win32" ? PAUSES_MS : []) {
    try {
      return renameSync(from, to);
    } catch (error) {
      if (!HELD_UP.includes((error as NodeJS.ErrnoException).code ?? "")) throw error;
      Atomics.wait(sharedArray(Int32Array, 1), 0, 0, pause);
    }
  }
  renameSync(from, to);
}
