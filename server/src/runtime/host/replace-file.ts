import { randomBytes } from "node:crypto";
import { chmodSync, realpathSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";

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
    renameSync(draft, target);
  } catch (error) {
    rmSync(draft, { force: true });
    throw error;
  }
}
